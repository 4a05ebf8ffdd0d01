/** The settings that experiments start from: the paper's, with what the user has changed in them. */

import { parameters } from "../generated/dpfs.js";
import { formatNumber } from "../util/format.js";
import { el, setText } from "../view/widgets/dom.js";

/** @import { Settings } from "../generated/dpfs.js" */

/** An experiment knows its noise, stops by its own rule, and measures the solver's own output. */
const SET_BY_THE_LAB = ["noiseLevel", "iterations", "tolerance", "reduction"];

/** Denoise keeps these when the Lab sets the rest, since no experiment depends on them. */
const LEFT_ALONE = [...SET_BY_THE_LAB, "content", "quality", "clickSensitivity"];

export class Baseline {
  #host;
  #rows = parameters({ model: "paper" });
  #text = el("p", { class: "help" });
  #reset = el("button", { type: "button" }, "Back to the paper's settings");
  element = el("div", { class: "lab-baseline" }, this.#text, this.#reset);

  /** @param {import("../view/tabs.js").LabHost} host */
  constructor(host) {
    this.#host = host;
    this.#reset.onclick = () => this.apply({});
    this.refresh();
  }

  /** @returns {Settings} */
  get settings() {
    const current = this.#host.settings();
    const changes = this.#rows.flatMap(({ spec: { name }, preset }) => {
      const value = current.model === "paper" ? (current[name] ?? preset) : preset;
      return value === preset || LEFT_ALONE.includes(name) ? [] : [[name, value]];
    });
    return { model: "paper", ...Object.fromEntries(changes) };
  }

  /**
   * Makes these the settings of the whole page.
   * @param {Settings} settings
   */
  apply(settings) {
    const kept = Object.entries(this.#host.settings()).filter(([name]) =>
      LEFT_ALONE.includes(name),
    );
    this.#host.apply({ ...settings, ...Object.fromEntries(kept), model: "paper" });
  }

  refresh() {
    const { settings } = this;
    setText(this.#text, `Experiments start from ${this.describe(settings)}.`);
    this.#reset.hidden = Object.keys(settings).length === 1;
  }

  /** @param {Settings} settings */
  describe(settings) {
    const changes = this.#rows.flatMap(({ spec: { name, symbol, label, group } }) => {
      const value = settings[name];
      // Elsewhere the symbol is a unit, or stands for something else too.
      const shown = ["model", "schedule", "line-search"].includes(group) ? symbol : label;
      return value === undefined ? [] : `${shown} = ${formatNumber(value)}`;
    });
    return `the paper's settings${changes.length > 0 ? `, but ${changes.join(", ")}` : ""}`;
  }

  /** @param {string} name a parameter's */
  symbolOf(name) {
    return this.#rows.find(({ spec }) => spec.name === name)?.spec.symbol ?? name;
  }
}
