/** A page that holds only the modules of www/files. */

/** Gives the page `openRecording`, `createOutput`, `openBytes(base64)` and `toBase64(array)`. */
export async function openFilesPage(page, site) {
  // Any document of the site will do.
  await page.goto(`${site.url}files/open.js`);
  await page.evaluate(async () => {
    Object.assign(window, await import("/files/open.js"), await import("/files/save.js"));
    window.openBytes = (text) => window.openRecording(new File([Uint8Array.fromBase64(text)], "a"));
    window.toBase64 = (array) => new Uint8Array(array.buffer).toBase64();
  });
  return page;
}
