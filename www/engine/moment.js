/** The next moment of playback, which is made ready first when a setting changes. */

import { remix } from "../generated/dpfs.js";
import { clamp } from "../util/clamp.js";

/** @import { Settings, Span } from "../generated/dpfs.js" */

/** A moment lasts until the whole segment has been solved, on all but a slow machine. */
const MOMENT_S = 0.4;

/**
 * The frames of the moment from `playhead` on, in the recording and in its segment.
 * @param {import("./source.js").Source} source
 * @param {number} index
 * @param {number} playhead
 */
export function momentAt(source, index, playhead) {
  const { read } = source.segments[index];
  const start = clamp(playhead, read.start, read.end - 1);
  const end = Math.min(start + Math.round(MOMENT_S * source.recording.rate), read.end);
  return { span: { start, end }, local: { start: start - read.start, end: end - read.start } };
}

/**
 * A moment of the result for the `wanted` settings, if they differ from the `solved` ones in Reduction
 * alone. It needs no solver, so it need not wait for the worker.
 * @param {{ unreduced: Float32Array, denoised: Float32Array, channels: number }} segment planar
 * @param {Span} span the frames to give
 * @param {Settings} solved
 * @param {Settings} wanted
 */
export function remixMoment({ unreduced, denoised, channels }, { start, end }, solved, wanted) {
  const [frames, length] = [denoised.length / channels, end - start];
  /** @param {Float32Array} planar */
  const excerpt = (planar) => {
    const part = new Float32Array(channels * length);
    for (let channel = 0; channel < channels; channel++) {
      part.set(planar.subarray(channel * frames + start, channel * frames + end), channel * length);
    }
    return part;
  };
  return remix(excerpt(unreduced), excerpt(denoised), solved, wanted);
}
