/** What the user has chosen for every file, and who to tell when it changes. */

/** @import { HarmKind, NoiseKind, ParameterSpec, Settings } from "../generated/dpfs.js" */

/**
 * @typedef {object} State
 * @property {"denoise" | "lab"} view
 * @property {Settings} settings only those that the user has set, and none of the `Edits`
 * @property {boolean} diagnostics
 * @property {Record<string, string>} lab the Lab's own values
 */

/** @typedef {NoiseKind | HarmKind} AddedKind */
/** @typedef {"whine" | "changing" | "wind"} Scene noise that the page makes as a loop */
/** @typedef {{ add: AddedKind | Scene | "file" | "none", snr: number, seed: number }} Experiment */

/** @type {Readonly<State>} */
export const DEFAULTS = {
  view: "denoise",
  settings: {},
  diagnostics: false,
  lab: {},
};

/**
 * @typedef {Pick<ParameterSpec,
 *   "label" | "symbol" | "help" | "min" | "max" | "scale"> & { name: string }} SliderSpec
 */

/** @type {(SliderSpec & { name: "snr" | "seed" })[]} */
export const EXPERIMENT_SPECS = [
  {
    name: "snr",
    label: "Signal to noise",
    symbol: "dB",
    help: "How far the added noise, or roughly the damage, lies below the recording. The paper uses 26.",
    min: -10,
    max: 60,
    scale: "linear",
  },
  {
    name: "seed",
    label: "Seed",
    symbol: "",
    help: "The same seed gives the same noise or damage.",
    min: 0,
    max: 9999,
    scale: "integer",
  },
];

/**
 * @param {Experiment["add"]} kind
 * @returns {kind is HarmKind}
 */
export const isHarm = (kind) => ["clipping", "clicks", "gaps", "room"].includes(kind);

export class Store {
  /** @type {(() => void)[]} */
  #listeners = [];

  /** @param {Readonly<State>} state */
  constructor(state) {
    this.state = state;
  }

  /**
   * Parts of the state are replaced and never changed, so a listener can tell by identity what is new.
   * @param {Partial<State>} change
   */
  update(change) {
    this.state = { ...this.state, ...change };
    for (const listener of this.#listeners) listener();
  }

  /** @param {() => void} listener */
  subscribe(listener) {
    this.#listeners.push(listener);
  }
}
