/** Draws the spectrograms on either side of the divider, with their axes and colour scale. */

import { formatFrequency, formatTime } from "../../util/format.js";
import { colourAt } from "../widgets/colour-map.js";
import { colour, sharpContext } from "../widgets/dom.js";

/** @import { Picture } from "../../engine/solver.worker.js" */

/** Room for the axes, in CSS pixels. denoise.css leaves the same. */
const [LEFT, RIGHT, BOTTOM] = [36, 42, 20];
/** A picture's rows are on the mel scale with this corner, and its levels span this many dB. */
const [MEL_CORNER, PICTURE_DB] = [700, 120];
/** The colours run between these levels, in dB from the peak. */
const [DARKEST, BRIGHTEST] = [-100, -10];
const TIME_STEPS = [
  0.0002, 0.0005, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 30, 60,
];

const PALETTE = new Uint32Array(
  Uint8Array.from(
    Array.from({ length: 256 }, (_, level) => {
      const decibels = (level / 255 - 1) * PICTURE_DB;
      return [...colourAt((decibels - DARKEST) / (BRIGHTEST - DARKEST)), 255];
    }).flat(),
  ).buffer,
);

/**
 * How far up the picture a frequency lies, from 0 to 1.
 * @type {(hertz: number, rate: number) => number}
 */
export const heightOf = (hertz, rate) =>
  Math.log1p(hertz / MEL_CORNER) / Math.log1p(rate / 2 / MEL_CORNER);

/** @type {(height: number, rate: number) => number} */
export const hertzAt = (height, rate) =>
  MEL_CORNER * Math.expm1(height * Math.log1p(rate / 2 / MEL_CORNER));

/** @type {WeakMap<Picture, { image: HTMLCanvasElement, drop: number }>} */
const images = new WeakMap();

/**
 * @param {Picture} picture
 * @param {number} peak the amplitude of 0 dB, which is no less than the picture's own
 */
function imageOf(picture, peak) {
  const drop = Math.round((255 / PICTURE_DB) * 20 * Math.log10(peak / picture.peak)) || 0;
  const known = images.get(picture);
  if (known?.drop === drop) return known.image;

  const { columns, levels } = picture;
  const palette = PALETTE.map((_, level) => PALETTE[Math.max(level - drop, 0)]);
  const data = new ImageData(columns, levels.length / columns);
  const pixels = new Uint32Array(data.data.buffer);
  for (let i = 0; i < levels.length; i++) pixels[i] = palette[levels[i]];
  const size = { width: data.width, height: data.height };
  const image = known?.image ?? Object.assign(document.createElement("canvas"), size);
  image.getContext("2d")?.putImageData(data, 0, 0);
  images.set(picture, { image, drop });
  return image;
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {object} content
 * @param {import("./visible-segments.js").VisibleSegment[]} content.segments
 * @param {number} content.peak the recording's, as far as it is known
 * @param {number} content.divider as a share of the width
 * @param {number[]} content.seconds the times at the left and right edges
 * @param {number} content.rate
 */
export function drawSpectrogram(canvas, { segments, peak, divider, seconds, rate }) {
  const { context, ...size } = sharpContext(canvas);
  const [width, height] = [size.width - LEFT - RIGHT, size.height - BOTTOM];
  if (width <= 0) return;
  context.translate(LEFT, 0);
  context.fillStyle = "#000004";
  context.fillRect(0, 0, width, height);

  const top = Math.max(peak, ...segments.map(({ before }) => before.picture?.peak ?? 0));
  /** Segments meet on a pixel of the screen, or a dark line would show between them. */
  const xAt = (/** @type {number} */ share) =>
    Math.round(share * width * devicePixelRatio) / devicePixelRatio;
  for (const { left, right, window, before, after } of segments) {
    /** @type {(picture: Picture | undefined, start: number, end: number) => void} */
    const draw = (picture, start, end) => {
      if (!picture || end <= start) return;
      const image = imageOf(picture, Math.max(top, picture.peak));
      const stretch = (window.to - window.from) / (right - left);
      const [from, to] = [start, end].map(
        (s) => image.width * (window.from + (s - left) * stretch),
      );
      const [x, w] = [xAt(start), xAt(end) - xAt(start)];
      context.drawImage(image, from, 0, to - from, image.height, x, 0, w, height);
    };
    draw(before.picture, left, Math.min(right, divider));
    draw(after.picture ?? before.picture, Math.max(left, divider), right);
  }

  context.font = "11px system-ui, sans-serif";
  context.textBaseline = "middle";
  drawColourScale(context, width + 5, height);
  context.fillStyle = colour("--muted");
  drawFrequencies(context, height, rate);
  drawTimes(context, width, height, seconds);
}

/** @type {(context: CanvasRenderingContext2D, x: number, height: number) => void} */
function drawColourScale(context, x, height) {
  for (let y = 0; y < height; y++) {
    context.fillStyle = `rgb(${colourAt(1 - y / height).join()})`;
    context.fillRect(x, y, 7, Math.min(2, height - y));
  }
  context.fillStyle = colour("--muted");
  context.fillText("dB", x + 11, 6);
  for (const level of [-30, -50, -70, -90]) {
    context.fillText(`−${-level}`, x + 11, (height * (BRIGHTEST - level)) / (BRIGHTEST - DARKEST));
  }
}

/** @type {(context: CanvasRenderingContext2D, height: number, rate: number) => void} */
function drawFrequencies(context, height, rate) {
  context.textAlign = "right";
  context.fillText("Hz", -7, 6);
  let below = Infinity;
  for (const hertz of [100, 500, 1e3, 2e3, 4e3, 8e3, 16e3, 32e3, 64e3]) {
    const y = height * (1 - heightOf(hertz, rate));
    if (y < 18 || below - y < 14) continue;
    context.fillText(formatFrequency(hertz), -7, y);
    context.fillRect(-4, y, 4, 1);
    below = y;
  }
}

/** @type {(context: CanvasRenderingContext2D, width: number, y: number, seconds: number[]) => void} */
function drawTimes(context, width, y, [start, end]) {
  const least = ((end - start) * 70) / width;
  const step = TIME_STEPS.find((seconds) => seconds >= least) ?? 120;
  context.textAlign = "center";
  for (let tick = Math.ceil(start / step); tick * step <= end; tick++) {
    const x = (width * (tick * step - start)) / (end - start);
    context.fillRect(x, y, 1, 4);
    context.fillText(
      formatTime(tick * step, Math.max(0, Math.ceil(-Math.log10(step) - 1e-9))),
      x,
      y + 13,
    );
  }
}
