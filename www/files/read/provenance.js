/**
 * The part of a `Recording` that tells where it came from.
 * @param {File} file
 * @param {Pick<import("./open.js").Info, "origin" | "advice">} info
 */
export const provenance = (file, { origin, advice }) => ({
  name: file.name,
  file,
  origin,
  same: advice?.same ?? "wav",
});
