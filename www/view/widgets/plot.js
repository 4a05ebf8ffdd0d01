/** A line plot on uPlot that follows its box and the theme, with a read-out under the pointer. */

import uPlot from "../../generated/uplot.js";
import { formatNumber } from "../../util/format.js";
import { colour, el, onThemeChange } from "./dom.js";

/**
 * @typedef {object} Axis
 * @property {string} label with its unit
 * @property {boolean} [log]
 * @property {boolean} [whole] whether only whole numbers make sense
 * @property {boolean} [inParts] whether it is marked with the names of its parts, and not with numbers
 * @property {(value: number) => string} [format]
 */

/**
 * @typedef {object} Line
 * @property {string} label
 * @property {string} colour a colour's name in style.css
 * @property {boolean} [faint] drawn thin and pale, and left out of the read-out
 * @property {number[]} [dash]
 * @property {boolean} [spansGaps]
 */

/** @typedef {{ x: number, label: string }} Mark a labelled vertical line */
/** @typedef {{ start: number, end: number, label: string }} Part of the x axis */

const FONT = "11px system-ui, sans-serif";

export class Plot {
  #chart;
  #box;
  #readout;
  #options;
  /** @type {Mark | undefined} */
  #mark;
  /** @type {Part[]} */
  #parts = [];
  /** @type {(number | null)[][]} the data for the read-out, which can show a 0 that a log axis cannot */
  #values = [];

  /**
   * Appends a figure of class `plot` to `parent`. The style sheet sets its height.
   * @param {HTMLElement} parent
   * @param {{ title: string, x: Axis, y: Axis, lines: Line[] }} options
   */
  constructor(parent, options) {
    const { title, x, y, lines } = (this.#options = options);
    this.#readout = el("div", { class: "readout" });
    this.#box = el("div", { class: "plot-box", role: "img", "aria-label": `Plot: ${title}` });
    const caption = el("figcaption", {}, el("strong", {}, title), this.#readout);
    this.figure = el("figure", { class: "plot" }, caption, this.#box);
    parent.append(this.figure);

    this.#chart = new uPlot(
      {
        width: 300,
        height: 150,
        padding: [8, 14, 0, 0],
        legend: { show: false },
        cursor: { y: false, drag: { x: false, y: false }, points: { show: false } },
        scales: { x: { time: false, ...scale(x, false) }, y: scale(y, true) },
        axes: [{ ...axis(x, false), ...(x.inParts && this.#axisOfParts()) }, axis(y, true)],
        series: [{}, ...lines.map(series)],
        hooks: {
          drawClear: [() => this.#shadeParts()],
          draw: [() => this.#drawMark()],
          setCursor: [() => this.#showValues()],
        },
      },
      [[], ...lines.map(() => [])],
      this.#box,
    );
    new ResizeObserver(() => {
      const { clientWidth: width, clientHeight: height } = this.#box;
      if (width > 0) this.#chart.setSize({ width, height });
    }).observe(this.#box);
    onThemeChange(() => this.#chart.redraw(false, true));
  }

  /** The drawing, without its caption. */
  get canvas() {
    return this.#chart.ctx.canvas;
  }

  /**
   * Values that an axis cannot show become gaps.
   * @param {number[]} xs rising
   * @param {(number | null | undefined)[][]} columns one for each line
   * @param {Mark} [mark]
   */
  setData(xs, columns, mark) {
    const least = this.#options.y.log ? 0 : -Infinity;
    this.#values = columns.map((column) =>
      xs.map((_, i) => (Number.isFinite(column[i]) ? Number(column[i]) : null)),
    );
    /** @param {number | null} value */
    const shown = (value) => (value !== null && value > least ? value : null);
    this.#mark = mark;
    this.#chart.setData([xs, ...this.#values.map((column) => column.map(shown))]);
    this.#showValues();
  }

  /**
   * Takes effect with the next data, which it also gives screen readers in words.
   * @param {Part[]} parts
   */
  setParts(parts) {
    this.#parts = parts;
    this.#box.ariaDescription = parts.map(({ label }) => label.replace("\n", " ")).join(", ");
  }

  /** @returns {uPlot.Axis} */
  #axisOfParts() {
    return {
      size: 34,
      grid: { show: false },
      ticks: { show: false },
      splits: () => this.#parts.map(({ start, end }) => (start + end) / 2),
      values: () => this.#parts.map(({ label }) => label),
    };
  }

  #shadeParts() {
    for (const { start, end } of this.#parts.filter((_, index) => index % 2 === 1)) {
      const { ctx, bbox } = this.#chart;
      const [left, right] = [start, end].map((x) => this.#chart.valToPos(x, "x", true));
      ctx.save();
      [ctx.fillStyle, ctx.globalAlpha] = [colour("--line"), 0.4];
      ctx.fillRect(left, bbox.top, right - left, bbox.height);
      ctx.restore();
    }
  }

  /** Shows the values under the pointer, or else each line's last. */
  #showValues() {
    if (!this.#chart) return;
    const { data, cursor } = this.#chart;
    const { x, y, lines } = this.#options;
    const index = cursor.idx ?? undefined;
    const items = lines.flatMap((line, i) => {
      const column = this.#values[i] ?? [];
      if (line.faint || column.every((value) => value === null)) return [];
      const atRest = x.log ? null : column.findLast((value) => value !== null);
      const value = (index === undefined ? atRest : column[index]) ?? undefined;
      const text = value === undefined ? "" : ` ${(y.format ?? formatNumber)(value)}`;
      const swatch = el("i");
      swatch.style.borderTop = `3px ${line.dash ? "dotted" : "solid"} var(${line.colour})`;
      return el("span", {}, swatch, line.label + text);
    });
    const at = index === undefined ? undefined : data[0][index];
    if (at !== undefined) items.unshift(el("span", {}, `at ${(x.format ?? formatNumber)(at)}`));
    this.#readout.replaceChildren(...items);
  }

  #drawMark() {
    if (!this.#mark) return;
    const { ctx, bbox } = this.#chart;
    const x = Math.round(this.#chart.valToPos(this.#mark.x, "x", true));
    const side = x > bbox.left + bbox.width / 2 ? -1 : 1;
    ctx.save();
    ctx.fillStyle = colour("--muted");
    ctx.fillRect(x, bbox.top, devicePixelRatio, bbox.height);
    ctx.font = FONT.replace("11", String(11 * devicePixelRatio));
    ctx.textAlign = side > 0 ? "left" : "right";
    ctx.textBaseline = "top";
    ctx.fillText(this.#mark.label, x + 4 * side * devicePixelRatio, bbox.top);
    ctx.restore();
  }
}

/**
 * @param {Axis} axis
 * @param {boolean} padded whether to leave room around the data
 * @returns {uPlot.Scale}
 */
function scale({ log }, padded) {
  /** @type {uPlot.Range.Function} */
  const range = (_, min, max) => {
    if (min === null) return log ? [0.1, 10] : [0, 1];
    if (!padded) return [min, max > min ? max : min + 1];
    if (!log) return uPlot.rangeNum(min, max, 0.1, true);
    return [10 ** Math.floor(Math.log10(min)), 10 ** Math.floor(Math.log10(max) + 1)];
  };
  return { distr: log ? 3 : 1, range };
}

/**
 * @param {Axis} axis
 * @param {boolean} upright
 * @returns {uPlot.Axis}
 */
function axis({ label, log, whole, format = (value) => formatNumber(value, 6) }, upright) {
  const rule = { stroke: () => colour("--line"), width: 1 };
  /** @type {uPlot.Axis} */
  const options = {
    label,
    labelSize: 16,
    labelFont: FONT,
    font: FONT,
    size: upright
      ? (_, values) => 12 + 7 * Math.max(4, ...(values ?? []).map((v) => v.length))
      : 22,
    gap: 3,
    space: upright ? 24 : 55,
    stroke: () => colour("--muted"),
    grid: rule,
    ticks: { ...rule, size: 4 },
    values: (_, splits) => splits.map((value) => (value === null ? "" : format(value))),
  };
  if (whole) options.incrs = [1, 10, 100, 1e3, 1e4, 1e5, 1e6].flatMap((n) => [n, 2 * n, 5 * n]);
  if (log) {
    options.filter = (_, splits) => splits;
    options.splits = (_chart, _axis, min, max) => {
      const [low, high] = [Math.ceil(Math.log10(min) - 1e-9), Math.floor(Math.log10(max) + 1e-9)];
      const stride = Math.ceil((high - low + 1) / 5);
      const length = Math.floor((high - low) / stride) + 1;
      return Array.from({ length }, (_, i) => Number(`1e${low + i * stride}`));
    };
  }
  return options;
}

/**
 * @param {Line} line
 * @returns {uPlot.Series}
 */
function series(line) {
  return {
    stroke: () => colour(line.colour),
    width: line.faint ? 1 : 1.75,
    alpha: line.faint ? 0.35 : 1,
    dash: line.dash,
    spanGaps: line.spansGaps,
    pxAlign: 0,
    points: { show: (chart) => !line.faint && chart.data[0].length < 3, size: 5 },
  };
}
