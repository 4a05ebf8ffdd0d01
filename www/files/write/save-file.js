/**
 * Hands a file to the browser's downloads.
 * @param {Blob} blob
 * @param {string} name
 */
export function saveFile(blob, name) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(blob);
  link.download = name;
  link.click();
  // The browser may first ask where to save it, so the address must outlive the click.
  setTimeout(() => URL.revokeObjectURL(link.href), 10 * 60_000);
}

/** @param {string} name */
export const withoutExtension = (name) => name.replace(/(?<=.)\.[^.]{1,5}$/, "");
