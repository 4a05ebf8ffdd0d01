/** The stretch of a recording that the timeline shows, in frames. */

import { clamp } from "../util/clamp.js";

const [FEWEST_FRAMES, OPENING_S] = [64, 40];
/** Each segment in view must be solved to be drawn, so there is a limit. It is usually five minutes. */
const MOST_SEGMENTS = 30;

export class Viewport {
  start = 0;
  #frames;
  #least;
  #most;

  /**
   * @param {{ frames: number, rate: number }} recording
   * @param {import("../generated/dpfs.js").Segment[]} segments
   */
  constructor({ frames, rate }, segments) {
    this.#frames = frames;
    this.#most = Math.min(frames, MOST_SEGMENTS * segments[0].own.end);
    this.#least = Math.min(FEWEST_FRAMES, frames / 4);
    this.length = Math.min(OPENING_S * rate, this.#most);
  }

  get end() {
    return this.start + this.length;
  }

  /** Whether any of the recording is out of view. */
  get canPan() {
    return this.length < this.#frames;
  }

  /**
   * Whether `zoom` would change anything.
   * @param {number} factor
   */
  canZoom(factor) {
    return factor > 1 ? this.length > this.#least : this.length < this.#most;
  }

  /**
   * @param {number} factor over 1 to zoom in
   * @param {number} about the frame that stays where it is
   */
  zoom(factor, about) {
    const share = clamp(this.shareAt(about), 0, 1);
    const anchor = this.frameAt(share);
    this.length = clamp(this.length / factor, this.#least, this.#most);
    this.moveTo(anchor - share * this.length);
  }

  /** @param {number} start */
  moveTo(start) {
    this.start = clamp(start, 0, this.#frames - this.length);
  }

  /** @param {number} frame */
  shareAt(frame) {
    return (frame - this.start) / this.length;
  }

  /** @param {number} share of the width */
  frameAt(share) {
    return this.start + share * this.length;
  }
}
