/** A table of coloured numbers, each of which is a button. */

import { colourAt } from "../../view/widgets/colour-map.js";
import { colour, el } from "../../view/widgets/dom.js";

/** @typedef {{ symbol: string, labels: string[] }} Side */

/** The colours span at least this many dB, so that a flat table looks flat. */
const LEAST_SPAN = 0.5;

export class HeatMap {
  /** @type {(number | undefined)[]} row by row */
  values = [];
  /** @type {Side} */
  #rows;
  /** @type {Side} */
  #columns;
  #buttons;

  /**
   * @param {Side} rows
   * @param {Side} columns
   * @param {(cell: number) => void} onChoose
   */
  constructor(rows, columns, onChoose) {
    [this.#rows, this.#columns] = [rows, columns];
    const width = columns.labels.length;
    this.#buttons = Array.from({ length: rows.labels.length * width }, (_, cell) => {
      const button = el("button", { type: "button" });
      button.onclick = () => {
        this.#mark(button);
        onChoose(cell);
      };
      return button;
    });
    const corner = el("th", { scope: "col" }, `${rows.symbol} \\ ${columns.symbol}`);
    const head = columns.labels.map((label) => el("th", { scope: "col" }, label));
    const body = rows.labels.map((label, row) => {
      const buttons = this.#buttons.slice(row * width, (row + 1) * width);
      return el(
        "tr",
        {},
        el("th", { scope: "row" }, label),
        ...buttons.map((b) => el("td", {}, b)),
      );
    });
    this.element = el(
      "table",
      { class: "lab-heat-map" },
      el("caption", {}, "ISNR in dB. Brighter is better. Choose a cell to apply its settings."),
      el("thead", {}, el("tr", {}, corner, ...head)),
      el("tbody", {}, ...body),
    );
    this.clear();
  }

  clear() {
    this.values = this.#buttons.map(() => undefined);
    this.#mark(undefined);
    this.show();
  }

  /** @param {number} cell */
  nameOf(cell) {
    const [{ symbol: down, labels: rows }, { symbol: across, labels }] = [
      this.#rows,
      this.#columns,
    ];
    const row = rows[Math.floor(cell / labels.length)];
    return `${down} = ${row}, ${across} = ${labels[cell % labels.length]}`;
  }

  /** The least and the greatest value so far, which are infinite if there are none. */
  get range() {
    const known = this.values.flatMap((value) => (Number.isFinite(value) ? Number(value) : []));
    return [Math.min(...known), Math.max(...known)];
  }

  /** Brings the table up to date with `values`. */
  show() {
    this.#looks().forEach(({ text, fill, ink, best }, cell) => {
      const button = this.#buttons[cell];
      button.textContent = text;
      button.ariaLabel = `${text ? `${text} dB` : "Not measured"} at ${this.nameOf(cell)}`;
      button.classList.toggle("best", best);
      Object.assign(button.style, { backgroundColor: fill, color: ink });
    });
  }

  /** @param {HTMLElement | undefined} chosen */
  #mark(chosen) {
    for (const button of this.#buttons) button.ariaCurrent = button === chosen ? "true" : null;
  }

  #looks() {
    const [least, most] = this.range;
    const span = Math.max(most - least, LEAST_SPAN);
    return this.values.map((value) => {
      if (value === undefined) return { text: "", fill: "", ink: "", best: false };
      const rgb = colourAt(0.92 - (0.8 * (most - value)) / span || 0);
      // At this luminance black and white have the same contrast, 4.58.
      const ink = luminance(rgb) > 0.179 ? "#000" : "#fff";
      return { text: value.toFixed(3), fill: `rgb(${rgb})`, ink, best: value === most };
    });
  }

  /** The same table as a picture. */
  draw() {
    const [rows, columns] = [this.#rows, this.#columns];
    const [width, height] = [200, 72];
    const canvas = el("canvas", {
      width: width * (columns.labels.length + 1),
      height: height * (rows.labels.length + 1),
    });
    const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    Object.assign(context, { textAlign: "center", textBaseline: "middle" });
    /** @type {(row: number, column: number, text: string, ink?: string, bold?: boolean) => void} */
    const write = (row, column, text, ink = colour("--text"), bold = false) => {
      Object.assign(context, {
        fillStyle: ink,
        font: `${bold ? 700 : 400} 28px system-ui, sans-serif`,
      });
      context.fillText(text, (column + 0.5) * width, (row + 0.5) * height);
    };
    rows.labels.forEach((label, row) => write(row + 1, 0, `${rows.symbol} = ${label}`));
    columns.labels.forEach((label, column) => write(0, column + 1, `${columns.symbol} = ${label}`));
    this.#looks().forEach(({ text, fill, ink, best }, cell) => {
      const { length } = columns.labels;
      const [row, column] = [Math.floor(cell / length) + 1, (cell % length) + 1];
      context.fillStyle = fill || colour("--line");
      context.fillRect(column * width + 2, row * height + 2, width - 4, height - 4);
      write(row, column, text, ink, best);
    });
    return canvas;
  }
}

/** @param {number[]} rgb in sRGB, from 0 to 255 */
function luminance(rgb) {
  const linear = rgb.map((v) => (v <= 10 ? v / 3294.6 : ((v / 255 + 0.055) / 1.055) ** 2.4));
  return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2];
}
