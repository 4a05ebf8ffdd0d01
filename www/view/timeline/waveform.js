/** Draws the waveform: the original in grey, and the result over it to the right of the divider. */

import { outlineOf } from "../../engine/outline.js";
import { colour, sharpContext } from "../widgets/dom.js";

/** @import { Drawable, VisibleSegment } from "./visible-segments.js" */

/** @type {WeakMap<Float32Array, { key: string, outline: Float32Array }>} */
const outlines = new WeakMap();

/** @type {(drawable: Drawable, columns: number, window: VisibleSegment["window"]) => Float32Array} */
function cachedOutline({ signal, channels }, columns, window) {
  if (!signal) return new Float32Array();
  const key = [window.from, window.to, columns].join();
  const known = outlines.get(signal);
  const outline = known?.key === key ? known.outline : outlineOf(signal, channels, columns, window);
  outlines.set(signal, { key, outline });
  return outline;
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {VisibleSegment[]} segments
 * @param {number} divider as a share of the width
 */
export function drawWaveform(canvas, segments, divider) {
  const { context, width, height } = sharpContext(canvas);
  const columns = canvas.width;
  const [before, after] = /** @type {const} */ (["before", "after"]).map((side) => {
    const whole = new Float32Array(2 * columns);
    for (const segment of segments) {
      const [first, end] = [segment.left, segment.right].map((share) =>
        Math.round(share * columns),
      );
      whole.set(cachedOutline(segment[side], end - first, segment.window), 2 * first);
    }
    return whole;
  });
  const scale = (0.47 * height) / before.reduce((peak, v) => Math.max(peak, Math.abs(v)), 1e-30);

  /** @type {(outline: Float32Array, first: number, name: string) => void} */
  const draw = (outline, first, name) => {
    context.fillStyle = colour(name);
    // One outline, out along the top and back along the bottom, is far cheaper than a bar a column.
    context.beginPath();
    for (let n = first; n < columns; n++) {
      context.lineTo((n * width) / columns, height / 2 - outline[2 * n + 1] * scale - 0.5);
    }
    for (let n = columns - 1; n >= first; n--) {
      context.lineTo((n * width) / columns, height / 2 - outline[2 * n] * scale + 0.5);
    }
    context.fill();
  };
  draw(before, 0, "--edge");
  draw(after, Math.round(divider * columns), "--accent");
}
