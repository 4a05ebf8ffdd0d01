/** Draws the counterexample: the disc S, contours of F, and the two paths, with a close-up. */

import { colour, el, onThemeChange, sharpContext } from "../../view/widgets/dom.js";
import { METHODS } from "./chart.js";

/** @import { Waypoint } from "../../generated/dpfs.js" */
/** @typedef {{ plain: Waypoint[], adaptive: Waypoint[] }} Paths */

const RADIUS = 200;
const TITLE = "Paths of x";

export class Plane {
  #canvas = el("canvas", {
    class: "plot-box",
    role: "img",
    "aria-label": "The paths of both methods in the disc S, and a close-up of their start",
  });
  /** @type {Paths} */
  #paths = { plain: [], adaptive: [] };

  /** @param {HTMLElement} parent */
  constructor(parent) {
    const key = el("div", { class: "readout" }, "Thin lines are contours of F");
    const caption = el("figcaption", {}, el("strong", {}, TITLE), key);
    parent.append(el("figure", { class: "plot" }, caption, this.#canvas));
    new ResizeObserver(() => this.#draw()).observe(this.#canvas);
    onThemeChange(() => this.#draw());
  }

  get drawing() {
    return { title: TITLE, canvas: this.#canvas };
  }

  /** @param {Paths} paths */
  show(paths) {
    this.#paths = paths;
    this.#draw();
  }

  #draw() {
    const { context, width, height } = sharpContext(this.#canvas);
    if (width === 0) return;
    context.font = "11px system-ui, sans-serif";
    const side = Math.min(height - 8, 0.6 * width);
    const inset = Math.min(side, width - side - 12) * 0.95;
    const left = (width - side - inset - 10) / 2;

    const whole = view(context, left, (height - side) / 2, side, -1.05 * RADIUS, 1.05 * RADIUS);
    const disc = new Path2D();
    disc.arc(...whole.at([0, 0]), RADIUS * whole.scale, 0, 2 * Math.PI);
    this.#drawRegion(whole, disc, 40);
    whole.label("S", [-0.8 * RADIUS, 0.8 * RADIUS], "center");
    whole.label("start", [0, -30], "center");
    const end = this.#paths.adaptive.at(-1);
    if (end) whole.label(METHODS.adaptive.label, [end.x[0] - 24, end.x[1] - 8], "right");

    const near = view(context, left + side + 10, (height - inset) / 2, inset, -1, 6);
    const square = new Path2D();
    square.rect(...near.at([-1, 6]), inset, inset);
    this.#drawRegion(near, square, 1);
    near.label("Close-up: −1 to 6", [2.5, 6.2], "center");
    const stall = this.#paths.plain.at(-1);
    if (stall) near.label(METHODS.plain.label, [5.8, stall.x[1] - 1.5], "right");
  }

  /**
   * @param {ReturnType<typeof view>} view
   * @param {Path2D} outline
   * @param {number} spacing between contours
   */
  #drawRegion({ context, at, scale, high }, outline, spacing) {
    context.save();
    context.lineWidth = 1;
    context.strokeStyle = colour("--muted");
    context.stroke(outline);
    context.clip(outline);
    context.strokeStyle = colour("--line");
    // In the quadrant of signs s, F = ½‖c‖² − ½‖x − c‖² with c = s − (2, 2), so contours are arcs.
    for (const signs of [
      [1, 1],
      [1, -1],
      [-1, 1],
      [-1, -1],
    ]) {
      const centre = signs.map((sign) => sign - 2);
      context.save();
      context.beginPath();
      context.rect(...at([0, 0]), 1e4 * signs[0], -1e4 * signs[1]);
      context.clip();
      for (let level = 1; level <= 9; level++) {
        context.beginPath();
        context.arc(...at(centre), scale * Math.hypot(level * spacing, ...centre), 0, 2 * Math.PI);
        context.stroke();
      }
      context.restore();
    }
    context.restore();

    for (const name of /** @type {const} */ (["adaptive", "plain"])) {
      const points = this.#paths[name].map(({ x }) => at(x));
      const end = points.at(-1);
      if (!end) continue;
      context.save();
      context.strokeStyle = context.fillStyle = colour(METHODS[name].colour);
      context.lineWidth = name === "plain" ? 4 : 2;
      context.beginPath();
      context.arc(...end, 4.5, 0, 2 * Math.PI);
      // A path may end on the outline, where its dot should still be whole.
      if (this.#paths[name].at(-1)?.x.every((value) => value < high)) context.fill();
      context.clip(outline);
      context.beginPath();
      for (const point of [at([0, 0]), ...points]) context.lineTo(...point);
      context.stroke();
      context.restore();
    }
  }
}

/**
 * Maps the square from `low` to `high` on both axes onto a square of the canvas.
 * @param {CanvasRenderingContext2D} context
 * @param {number} left
 * @param {number} top
 * @param {number} side
 * @param {number} low
 * @param {number} high
 */
function view(context, left, top, side, low, high) {
  const scale = side / (high - low);
  /** @type {(x: number[]) => [number, number]} */
  const at = ([a, b]) => [left + (a - low) * scale, top + (high - b) * scale];
  /** @type {(text: string, x: number[], textAlign: CanvasTextAlign) => void} */
  const label = (text, x, textAlign) => {
    Object.assign(context, { textAlign, fillStyle: colour("--text") });
    context.fillText(text, ...at(x));
  };
  return { context, scale, at, label, high };
}
