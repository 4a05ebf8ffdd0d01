/** A new Reduction mostly scales what has been removed, so a moment of it needs no solver. */

import { parameters } from "../generated/dpfs.js";

/** @import { Settings, Span } from "../generated/dpfs.js" */

/** Repair is not subject to Reduction, so it is scaled wrongly. This keeps any overshoot faint. */
const MOST_FACTOR = 1.15;

/**
 * The share of the noise's amplitude that is removed.
 * @param {Settings} settings
 */
function shareRemoved({ model, reduction }) {
  const limit =
    reduction ?? parameters({ model }).find(({ spec }) => spec.name === "reduction")?.preset;
  return typeof limit === "number" ? 1 - 10 ** (-limit / 20) : 1;
}

/**
 * By how much more `wanted` removes than `solved`, if only Reduction differs and that can be trusted.
 * @param {Settings} solved
 * @param {Settings} wanted
 */
export function remixFactor(solved, wanted) {
  const names = /** @type {(keyof Settings)[]} */ (Object.keys({ ...solved, ...wanted }));
  const changed = names.filter((name) => solved[name] !== wanted[name]);
  if (changed.join() !== "reduction") return undefined;
  const factor = shareRemoved(wanted) / shareRemoved(solved);
  return factor <= MOST_FACTOR ? factor : undefined;
}

/**
 * @param {Float32Array} noisy planar, like `denoised` and the result
 * @param {Float32Array} denoised
 * @param {number} channels
 * @param {Span} span the frames to give
 * @param {number} factor
 */
export function remix(noisy, denoised, channels, { start, end }, factor) {
  const [frames, length] = [noisy.length / channels, end - start];
  const result = new Float32Array(channels * length);
  for (let channel = 0; channel < channels; channel++) {
    for (let n = 0, from = channel * frames + start; n < length; n++, from++) {
      result[channel * length + n] = noisy[from] + factor * (denoised[from] - noisy[from]);
    }
  }
  return result;
}
