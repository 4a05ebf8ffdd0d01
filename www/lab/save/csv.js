/** @typedef {(string | number | null | undefined)[][]} Rows */

/** @param {Rows[number][number]} value */
function field(value) {
  if (typeof value !== "string") return Number.isFinite(value) ? String(value) : "";
  // A spreadsheet would run a file name such as "=1+1.wav" as a formula, even in quotes.
  const text = /^(\s*[=+\-@]|[\t\r\n])/.test(value) ? `'${value}` : value;
  return `"${text.replaceAll('"', '""')}"`;
}

/**
 * Text is always quoted, and a missing number is an empty field.
 * @param {Rows} rows
 */
export function csvOf(rows) {
  const lines = rows.map((row) => `${row.map(field).join(",")}\r\n`);
  return new Blob(lines, { type: "text/csv;charset=utf-8" });
}
