/** Opens an audio file of any length for reading. */

import { describe, openStreamed } from "./streamed.js";
import { openShort } from "./web-audio.js";

/** @typedef {import("../../generated/codec.js").Depth} Depth */
/** @typedef {import("../../generated/codec.js").Info} Info */
/** @typedef {import("../../generated/codec.js").Origin} Origin */

/**
 * @typedef {object} Recording
 * @property {string} name
 * @property {File} file
 * @property {Origin} [origin] What kind of file that is. A short WAV or FLAC file has none.
 * @property {string} same The extension of the format that is the same as the original.
 * @property {number} rate
 * @property {number} channels
 * @property {number} frames The exact length.
 * @property {Depth} depth The depth to save at by default.
 * @property {string[]} warnings Sentences for the user. Reading a damaged stretch adds one.
 * @property {(start: number, count: number) => Promise<Float32Array<ArrayBuffer>>} read
 *   As many of these frames as the recording has, one channel after another, in a fresh buffer.
 * @property {(columns: number, onProgress: (peaks: Float32Array) => void) => Promise<Overview>} overview
 *   Scans the whole recording in the background.
 * @property {() => Promise<Info>} describe What a saved copy must know.
 * @property {() => void} close Calls that are still pending reject with an `AbortError`.
 */

/**
 * @typedef {object} Overview
 * @property {Float32Array} peaks The largest magnitude in each column.
 * @property {number} rms
 */

/**
 * Rejects with an error whose message is for the user.
 *
 * @param {File} file
 * @param {number} [track] which sound track, from 0
 * @returns {Promise<Recording>}
 */
export async function openRecording(file, track) {
  return (await openShort(file, () => describe(file))) ?? openStreamed(file, track);
}
