/** Draws the waveform: the original in grey, and the result over it to the right of the divider. */

import { outlineOf } from "../../engine/outline.js";
import { peakOf } from "../../util/peak.js";
import { colour, sharpContext } from "../widgets/dom.js";

/** @import { Drawable, VisibleSegment } from "./visible-segments.js" */

/** Samples that lie this many pixels apart each get a dot. */
const DOTTED_PIXELS = 6;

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
  const scale = (0.47 * height) / Math.max(peakOf(before), peakOf(after), 1e-30);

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
  const frames = segments.reduce(
    (sum, { window, before: { signal, channels } }) =>
      sum + ((signal?.length ?? Infinity) / channels) * (window.to - window.from),
    0,
  );
  if (frames > width || segments.some(({ before }) => !before.isExact)) {
    draw(before, 0, "--edge");
    draw(after, Math.round(divider * columns), "--accent");
    return;
  }

  // With a pixel or more for each sample, the two are lines, which can be compared at every one.
  context.lineWidth = 1.5;
  context.lineJoin = "round";
  for (const [side, name] of /** @type {const} */ ([
    ["before", "--muted"],
    ["after", "--accent"],
  ])) {
    context.strokeStyle = context.fillStyle = colour(name);
    for (const segment of segments)
      drawSamples(context, segment, segment[side], { width, height, scale });
  }
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {VisibleSegment} segment
 * @param {Drawable} drawable
 * @param {{ width: number, height: number, scale: number }} size
 */
function drawSamples(context, { left, right, window }, { signal, channels, isExact }, size) {
  if (!signal || !isExact) return;
  const frames = signal.length / channels;
  const [from, to] = [window.from * frames, window.to * frames];
  const spacing = (size.width * (right - left)) / (to - from);
  for (let offset = 0; offset < signal.length; offset += frames) {
    context.beginPath();
    for (let n = Math.floor(from); n <= Math.min(Math.ceil(to), frames - 1); n++) {
      const x = size.width * left + (n + 0.5 - from) * spacing;
      const y = size.height / 2 - signal[offset + n] * size.scale;
      context.lineTo(x, y);
      if (spacing >= DOTTED_PIXELS) context.fillRect(x - 2, y - 2, 4, 4);
    }
    context.stroke();
  }
}
