/** What finishing must know of the file that is to be saved. */

/**
 * @typedef {object} Storing
 * @property {boolean} isLossy
 * @property {import("../files/read/open.js").Depth} depth
 * @property {boolean} isEncoded whether a library writes it, whose encoders would clip without a word
 */

/**
 * @param {Storing} storing
 * @param {number} speakers
 * @returns {import("../generated/dpfs.js").Destination}
 */
export function destinationOf({ isLossy, depth, isEncoded }, speakers) {
  const lossless = depth === "float32" ? "float" : "integer";
  return { storage: isLossy ? "lossy" : lossless, neverClip: isEncoded, speakers };
}

/**
 * WAV's mask, or 0 for the usual speakers. Asking may load the codecs, which mono and stereo can do without.
 * @param {import("../files/read/open.js").Recording} recording
 */
export const speakersOf = async (recording) =>
  recording.channels > 2 ? (await recording.describe()).labels.speakers : 0;
