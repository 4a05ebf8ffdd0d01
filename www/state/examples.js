/** The recordings that ship with the page. Credits are in www/examples/credits.txt. */

import { NO_EDITS } from "./edits.js";
import { isHarm } from "./store.js";

/**
 * The files are clean: each example says what noise or damage the page adds, and may ask for a model.
 * @typedef {object} Example
 * @property {string} label
 * @property {"noise" | "voice" | "damage" | "solver"} topic where the welcome screen offers it
 * @property {string} fileName what the file is called once it is open
 * @property {string} [clip] the example whose file it shares
 * @property {{ kind: import("./store.js").Experiment["add"], snr: number }} noise
 * @property {import("../generated/dpfs.js").Model} [model]
 */

/** @type {Record<string, Example>} */
export const EXAMPLES = {
  speech: {
    label: "Speech",
    topic: "voice",
    fileName: "speech.flac",
    noise: { kind: "pink", snr: 12 },
  },
  wind: {
    label: "Speech in wind",
    topic: "voice",
    fileName: "speech in wind.flac",
    clip: "speech",
    noise: { kind: "wind", snr: 3 },
  },
  hall: {
    label: "Speech in a hall",
    topic: "voice",
    fileName: "speech in a hall.flac",
    clip: "speech",
    noise: { kind: "room", snr: 3 },
  },
  guitar: {
    label: "Guitar",
    topic: "noise",
    fileName: "guitar.flac",
    noise: { kind: "white", snr: 18 },
  },
  changing: {
    label: "Changing noise",
    topic: "noise",
    fileName: "changing noise.flac",
    clip: "guitar",
    noise: { kind: "changing", snr: 15 },
  },
  whine: {
    label: "Hum and whine",
    topic: "noise",
    fileName: "hum and whine.flac",
    clip: "speech",
    noise: { kind: "whine", snr: 12 },
  },
  harmonics: {
    label: "Guitar harmonics",
    topic: "solver",
    fileName: "guitar harmonics.flac",
    noise: { kind: "white", snr: 26 },
    model: "paper",
  },
  clipped: {
    label: "Clipped guitar",
    topic: "damage",
    fileName: "clipped guitar.flac",
    clip: "guitar",
    noise: { kind: "clipping", snr: 12 },
  },
  crackle: {
    label: "Crackling guitar",
    topic: "damage",
    fileName: "crackling guitar.flac",
    clip: "guitar",
    noise: { kind: "clicks", snr: 18 },
  },
  dropouts: {
    label: "Guitar with dropouts",
    topic: "damage",
    fileName: "guitar with dropouts.flac",
    clip: "guitar",
    noise: { kind: "gaps", snr: 15 },
  },
};

/** The examples that have a file of their own. */
export const CLIPS = Object.keys(EXAMPLES).filter((id) => !EXAMPLES[id].clip);

/**
 * The noise or damage that an example is meant to be heard with.
 * @param {string} id a key of `EXAMPLES`
 * @returns {import("./edits.js").Edits}
 */
export function editsForExample(id) {
  const { kind, snr } = EXAMPLES[id].noise;
  return {
    ...NO_EDITS,
    experiment: { ...NO_EDITS.experiment, add: kind, snr },
    // The clean file's own hum would count against the result if it were removed.
    switches:
      isHarm(kind) && kind !== "room" ? { keepNoise: true, keepTones: true, keepOffset: true } : {},
  };
}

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
