/** Draws the waveform: the original in grey, and the result over it to the right of the divider. */

import { colour, sharpContext } from "./dom.js";

/**
 * Part of a segment, as shares of its length.
 * @typedef {{ from: number, to: number }} Window
 */

/** @type {WeakMap<Float32Array, { key: string, outline: Outline }>} */
const outlines = new WeakMap();

/** @typedef {{ low: Float32Array, high: Float32Array }} Outline */

/**
 * The extremes over all channels in each column.
 * @param {Float32Array} planar
 * @param {number} channels
 * @param {Window} window
 * @param {number} columns
 */
function outlineOf(planar, channels, { from, to }, columns) {
  const key = [from, to, columns].join();
  const known = outlines.get(planar);
  if (known?.key === key) return known.outline;

  const frames = planar.length / channels;
  const outline = { low: new Float32Array(columns), high: new Float32Array(columns) };
  /** @param {number} column */
  const frameAt = (column) => Math.floor(frames * (from + ((to - from) * column) / columns));
  for (let column = 0; column < columns; column++) {
    const [first, last] = [frameAt(column), Math.min(frameAt(column + 1), frames - 1)];
    let low = Infinity;
    let high = -Infinity;
    for (let offset = 0; offset < planar.length; offset += frames) {
      for (let n = offset + first; n <= offset + last; n++) {
        if (planar[n] < low) low = planar[n];
        if (planar[n] > high) high = planar[n];
      }
    }
    outline.low[column] = low;
    outline.high[column] = high;
  }
  outlines.set(planar, { key, outline });
  return outline;
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {{ noisy: Float32Array, denoised?: Float32Array } | undefined} take
 * @param {number} channels
 * @param {Window} window
 * @param {number} divider as a share of the width
 */
export function drawWaveform(canvas, take, channels, window, divider) {
  const { context, width, height } = sharpContext(canvas);
  if (!take || width === 0) return;
  const columns = canvas.width;
  const before = outlineOf(take.noisy, channels, window, columns);
  const peak = Math.max(...before.high, -Math.min(...before.low), 1e-30);
  const scale = (0.47 * height) / peak;

  /** @type {(outline: Outline, first: number, name: string) => void} */
  const draw = ({ low, high }, first, name) => {
    context.fillStyle = colour(name);
    // One outline, out along the top and back along the bottom, is far cheaper than a bar a column.
    context.beginPath();
    for (let column = first; column < columns; column++) {
      context.lineTo((column * width) / columns, height / 2 - high[column] * scale - 0.5);
    }
    for (let column = columns - 1; column >= first; column--) {
      context.lineTo((column * width) / columns, height / 2 - low[column] * scale + 0.5);
    }
    context.fill();
  };
  draw(before, 0, "--edge");
  if (!take.denoised) return;
  draw(
    outlineOf(take.denoised, channels, window, columns),
    Math.round(divider * columns),
    "--accent",
  );
}
