/**
 * Restored peaks pass full scale. For any file but one of floats the whole result waits, until it is known how
 * far it must be turned down. It waits in blobs, which a browser moves to disk when they grow large.
 */

import { peakOf } from "../util/peak.js";

/** The largest peak that 16 bits can hold, with room for dither. */
const HIGHEST = 1 - 2 / 32_768;
/** A lossy codec moves peaks, so it gets the 1 dB of room that broadcasters leave it (EBU R 128). */
const HIGHEST_LOSSY = 10 ** (-1 / 20);

export class Spool {
  /** @type {Blob[]} */
  #pieces = [];
  #peak = 0;

  /** @param {Float32Array} planar it is copied */
  push(planar) {
    this.#peak = Math.max(this.#peak, peakOf(planar));
    this.#pieces.push(new Blob([/** @type {Float32Array<ArrayBuffer>} */ (planar)]));
  }

  /**
   * Writes all of it, turned down just enough.
   * @param {(planar: Float32Array) => Promise<void>} write
   * @param {boolean} lossy
   * @returns {Promise<number>} by how many decibels
   */
  async drain(write, lossy) {
    const gain = this.#peak > 1 ? (lossy ? HIGHEST_LOSSY : HIGHEST) / this.#peak : 1;
    for (let piece; (piece = this.#pieces.shift());) {
      const planar = new Float32Array(await piece.arrayBuffer());
      for (let n = 0; n < planar.length; n++) planar[n] *= gain;
      await write(planar);
    }
    return 20 * Math.log10(1 / gain);
  }
}
