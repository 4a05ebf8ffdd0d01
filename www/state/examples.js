/** The recordings that ship with the page. Credits are in www/examples/credits.txt. */

/**
 * The files are clean: each example says what noise or damage the page adds, and may ask for a model.
 * @typedef {object} Example
 * @property {string} label
 * @property {string} fileName what the file is called once it is open
 * @property {string} [clip] the example whose file it shares
 * @property {{ kind: import("./store.js").AddedKind, snr: number }} noise
 * @property {import("../generated/dpfs.js").Model} [model]
 */

/** @type {Record<string, Example>} */
export const EXAMPLES = {
  speech: {
    label: "Speech",
    fileName: "speech.flac",
    noise: { kind: "pink", snr: 12 },
  },
  guitar: { label: "Guitar", fileName: "guitar.flac", noise: { kind: "white", snr: 18 } },
  harmonics: {
    label: "Guitar harmonics",
    fileName: "guitar harmonics.flac",
    noise: { kind: "white", snr: 26 },
    model: "paper",
  },
  clipped: {
    label: "Clipped guitar",
    fileName: "clipped guitar.flac",
    clip: "guitar",
    noise: { kind: "clipping", snr: 12 },
  },
  crackle: {
    label: "Crackling guitar",
    fileName: "crackling guitar.flac",
    clip: "guitar",
    noise: { kind: "clicks", snr: 18 },
  },
};

/** The examples that have a file of their own. */
export const CLIPS = Object.keys(EXAMPLES).filter((id) => !EXAMPLES[id].clip);

/**
 * @param {string} id a key of `EXAMPLES`
 * @returns {Promise<File>}
 */
export async function fetchExample(id) {
  const response = await fetch(
    new URL(`../examples/${EXAMPLES[id].clip ?? id}.flac`, import.meta.url),
  ).catch(() => null);
  if (!response?.ok) throw new Error("The example could not be fetched. Check your connection.");
  return new File([await response.blob()], EXAMPLES[id].fileName);
}
