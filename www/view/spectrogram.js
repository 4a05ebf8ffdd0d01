/** Draws the spectrograms on either side of the divider, with their axes and colour scale. */

import { colourAt } from "./colour-map.js";
import { colour, sharpContext } from "./dom.js";
import { formatFrequency, formatTime } from "./format.js";

/** @import { Picture } from "../engine/solver.worker.js" */

/** Room for the axes, in CSS pixels. denoise.css leaves the same. */
const [LEFT, RIGHT, BOTTOM] = [36, 42, 20];
/** A picture's rows are on the mel scale with this corner, and its levels span this many dB. */
const [MEL_CORNER, PICTURE_DB] = [700, 120];
/** The colours run between these levels, in dB from the peak. */
const [DARKEST, BRIGHTEST] = [-100, -10];

const PALETTE = new Uint32Array(
  Uint8Array.from(
    Array.from({ length: 256 }, (_, level) => {
      const decibels = (level / 255 - 1) * PICTURE_DB;
      return [...colourAt((decibels - DARKEST) / (BRIGHTEST - DARKEST)), 255];
    }).flat(),
  ).buffer,
);

/** @type {WeakMap<Picture, HTMLCanvasElement>} */
const images = new WeakMap();

/** @param {Picture} picture */
function imageOf(picture) {
  let image = images.get(picture);
  if (!image) {
    const { columns, levels } = picture;
    const data = new ImageData(columns, levels.length / columns);
    const pixels = new Uint32Array(data.data.buffer);
    for (let i = 0; i < levels.length; i++) pixels[i] = PALETTE[levels[i]];
    image = Object.assign(document.createElement("canvas"), {
      width: data.width,
      height: data.height,
    });
    image.getContext("2d")?.putImageData(data, 0, 0);
    images.set(picture, image);
  }
  return image;
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {object} scene
 * @param {{ before?: Picture, after?: Picture } | undefined} scene.take
 * @param {import("./waveform.js").Window} scene.window
 * @param {number} scene.divider as a share of the width
 * @param {number[]} scene.seconds the times at the left and right edges
 * @param {number} scene.rate
 */
export function drawSpectrogram(canvas, { take, window, divider, seconds, rate }) {
  const { context, ...size } = sharpContext(canvas);
  const [width, height] = [size.width - LEFT - RIGHT, size.height - BOTTOM];
  if (width <= 0) return;
  context.translate(LEFT, 0);
  context.fillStyle = "#000004";
  context.fillRect(0, 0, width, height);

  /** @type {(picture: Picture | undefined, left: number, right: number) => void} */
  const draw = (picture, left, right) => {
    if (!picture || right <= left) return;
    const image = imageOf(picture);
    /** @param {number} share */
    const column = (share) => image.width * (window.from + share * (window.to - window.from));
    const [from, to] = [column(left), column(right)];
    const [x, w] = [left * width, (right - left) * width];
    context.drawImage(image, from, 0, to - from, image.height, x, 0, w, height);
  };
  draw(take?.before, 0, divider);
  draw(take?.after ?? take?.before, divider, 1);

  context.font = "11px system-ui, sans-serif";
  context.textBaseline = "middle";
  drawColourScale(context, width + 5, height);
  context.fillStyle = colour("--muted");
  drawFrequencies(context, height, rate / 2);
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

/** @type {(context: CanvasRenderingContext2D, height: number, highest: number) => void} */
function drawFrequencies(context, height, highest) {
  context.textAlign = "right";
  context.fillText("Hz", -7, 6);
  let below = Infinity;
  for (const hertz of [100, 500, 1e3, 2e3, 4e3, 8e3, 16e3, 32e3, 64e3]) {
    const y = height * (1 - Math.log1p(hertz / MEL_CORNER) / Math.log1p(highest / MEL_CORNER));
    if (y < 18 || below - y < 14) continue;
    context.fillText(formatFrequency(hertz), -7, y);
    context.fillRect(-4, y, 4, 1);
    below = y;
  }
}

/** @type {(context: CanvasRenderingContext2D, width: number, y: number, seconds: number[]) => void} */
function drawTimes(context, width, y, [start, end]) {
  const least = ((end - start) * 70) / width;
  const step = [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5].find((s) => s >= least) ?? 10;
  context.textAlign = "center";
  for (let tick = Math.ceil(start / step); tick * step <= end; tick++) {
    const x = (width * (tick * step - start)) / (end - start);
    context.fillRect(x, y, 1, 4);
    context.fillText(formatTime(tick * step, step < 0.1 ? 2 : step < 1 ? 1 : 0), x, y + 13);
  }
}
