/** A slider with a number field and a line of help. It never reports a value outside its range. */

import { clamp } from "../../util/clamp.js";
import { formatNumber } from "../../util/format.js";
import { el } from "./dom.js";
import { guardUndo } from "./typing.js";

/** @import { SliderSpec } from "../../state/store.js" */

/** The positions of a slider that is not linear. */
const STEPS = 200;

let sliders = 0;

/** @param {number | undefined} value */
const textOf = (value) => (value === undefined ? "" : formatNumber(value, 6));

/**
 * How positions of the slider map to values, and back.
 * @param {SliderSpec} spec
 */
function trackOf({ min, max, scale }) {
  if (scale === "linear" || (scale === "integer" && max <= STEPS)) {
    const step = scale === "integer" || max - min > 10 ? 1 : 0.01;
    return { limits: { min, max, step }, toValue: Number, toPosition: Number };
  }
  // Counts begin at 0, which has no logarithm.
  const shift = scale === "integer" ? 1 : 0;
  const span = Math.log((max + shift) / (min + shift));
  return {
    limits: { min: 0, max: STEPS, step: 1 },
    /** @param {number} position */
    toValue: (position) =>
      Number(((min + shift) * Math.exp((span * position) / STEPS) - shift).toPrecision(2)),
    /** @param {number} value */
    toPosition: (value) => (STEPS * Math.log((value + shift) / (min + shift))) / span,
  };
}

export class Slider {
  #track;
  #range;
  #field;
  /** @type {number | undefined} */
  #value;

  /**
   * @param {SliderSpec} spec
   * @param {(value: number | undefined) => void} onChange `undefined` when the field is emptied
   */
  constructor(spec, onChange) {
    const { name, label, symbol, help, min, max, scale } = spec;
    const id = `slider-${++sliders}`;
    const described = { "aria-describedby": `${id}-help` };
    this.#track = trackOf(spec);
    this.#range = el("input", { type: "range", id, name, ...this.#track.limits, ...described });
    const step = scale === "integer" ? 1 : "any";
    const named = { "aria-label": `${label} value`, name: `${name}-value` };
    this.#field = el("input", { type: "number", min, max, step, ...named, ...described });
    this.element = el(
      "div",
      { class: "slider" },
      el("label", { for: id }, label, " ", el("span", { class: "symbol" }, symbol)),
      this.#field,
      this.#range,
      el("p", { class: "help", id: `${id}-help` }, help),
    );

    /** @param {number} value */
    const valid = (value) => clamp(scale === "integer" ? Math.round(value) : value, min, max);
    this.#range.addEventListener("input", () => {
      const value = valid(this.#track.toValue(this.#range.valueAsNumber));
      if (value === this.#value) return;
      this.#showNumber(value);
      onChange(value);
    });
    // A finger that lands on the track moves the thumb at once, even if it goes on to scroll the page.
    this.#range.addEventListener("pointerdown", () => {
      const [value, position] = [this.#value, this.#range.value];
      this.#range.onpointercancel = () => {
        if (value === this.#value) return;
        this.#range.value = position;
        this.#showNumber(value);
        onChange(value);
      };
    });
    guardUndo(this.#field, () => textOf(this.#value));
    this.#field.addEventListener("change", () => {
      const typed = this.#field.valueAsNumber;
      const value = Number.isNaN(typed) ? undefined : valid(typed);
      this.#value = NaN;
      this.show(value);
      onChange(value);
    });
  }

  /**
   * @param {number | undefined} value
   * @param {{ word: string, at: number }} [unset] what to say, and where to rest, without a value
   */
  show(value, unset) {
    if (unset) this.#field.placeholder = unset.word;
    if (value === undefined && unset) {
      this.#range.valueAsNumber = this.#track.toPosition(unset.at);
      this.#range.ariaValueText = unset.word;
    }
    // Leaving an unchanged value alone keeps the thumb under the pointer, and typing undisturbed.
    if (value === this.#value) return;
    if (value !== undefined) this.#range.valueAsNumber = this.#track.toPosition(value);
    this.#showNumber(value);
  }

  /** @param {number | undefined} value */
  #showNumber(value) {
    this.#value = value;
    this.#field.value = textOf(value);
    this.#range.ariaValueText = this.#field.value || this.#field.placeholder;
  }
}
