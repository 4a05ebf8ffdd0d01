import { release } from "../../workers/release.js";

/**
 * @typedef {object} Decoder
 * @property {import("./open.js").Info} info
 * @property {boolean} [uncompressed] Whether decoding again is quicker than keeping a copy.
 * @property {number} blockFrames How many frames are best decoded at once.
 * @property {(start: number, end: number) => Promise<Float32Array<ArrayBuffer>>} decode
 *   Planar samples of a stretch inside the recording, in a buffer of their own.
 */

/** 32 MB, which is a minute and a half of stereo. */
const KEPT_SAMPLES = 1 << 23;
/** A read of no more frames, such as a probe of the survey, is not worth a whole block. */
const BRIEF_FRAMES = 2048;

/** Keeps the latest blocks, so that reads which overlap still only move the decoder forward. */
export class BlockCache {
  #decoder;
  /** By first frame, the least recently used first. @type {Map<number, Float32Array>} */
  #blocks = new Map();

  /** @param {Decoder} decoder */
  constructor(decoder) {
    this.#decoder = decoder;
  }

  /**
   * @param {number} from
   * @param {number} count
   */
  async read(from, count) {
    const { info, blockFrames, uncompressed, decode } = this.#decoder;
    const [start, end] = within(info.frames, from, count);
    // WebAssembly never gives memory back, so a very long read goes block by block.
    if (uncompressed && (end - start) * info.channels <= KEPT_SAMPLES / 2)
      return decode(start, end);
    const isKept = this.#blocks.has(start - (start % blockFrames));
    if (end > start && end - start <= BRIEF_FRAMES && !isKept) return decode(start, end);
    const samples = new Float32Array((end - start) * info.channels);
    for (let position = start; position < end;) {
      const first = position - (position % blockFrames);
      const block = await this.#block(first);
      const frames = block.length / info.channels;
      const stop = Math.min(end, first + frames);
      for (let channel = 0; channel < info.channels; channel++) {
        const offset = channel * frames - first;
        const part = block.subarray(offset + position, offset + stop);
        samples.set(part, channel * (end - start) + position - start);
      }
      position = stop;
    }
    return samples;
  }

  /** @param {number} first */
  async #block(first) {
    const { info, blockFrames, decode } = this.#decoder;
    const block =
      this.#blocks.get(first) ?? (await decode(first, Math.min(first + blockFrames, info.frames)));
    this.#blocks.delete(first);
    this.#blocks.set(first, block);
    for (const oldest of this.#blocks.keys()) {
      if ((this.#blocks.size - 2) * blockFrames * info.channels <= KEPT_SAMPLES) break;
      release(this.#blocks.get(oldest));
      this.#blocks.delete(oldest);
    }
    return block;
  }
}

/**
 * The start and end of as much of a stretch as lies inside a recording.
 *
 * @param {number} frames
 * @param {number} start
 * @param {number} count
 */
export function within(frames, start, count) {
  if (![start, count].every((value) => Number.isInteger(value) && value >= 0)) {
    throw new RangeError(`Cannot read ${count} frames from frame ${start}.`);
  }
  return [Math.min(start, frames), Math.min(start + count, frames)];
}
