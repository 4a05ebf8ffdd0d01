/** The Lab's own options, which live in the address. */

import { CLIPS } from "../state/examples.js";
import { choose, within } from "../state/link-values.js";
import { reportBadLink } from "../view/address.js";
import { Slider } from "../view/widgets/slider.js";

/** @satisfies {Record<string, Omit<import("../state/store.js").SliderSpec, "name"> & { preset: number }>} */
// prettier-ignore
const NUMBERS = {
  start: {
    label: "Start", symbol: "s", preset: 1, min: 0, max: 3600, scale: "integer",
    help: "The excerpt lasts two seconds from here, or ends where the clip does.",
  },
  snr: {
    label: "Signal to noise", symbol: "dB", preset: 26, min: 0, max: 60, scale: "linear",
    help: "How far the added white noise lies below the excerpt.",
  },
  seed: {
    label: "Seed", symbol: "", preset: 1, min: 1, max: 100, scale: "integer",
    help: "The same seed gives the same noise.",
  },
  steps: {
    label: "Iterations", symbol: "", preset: 1000, min: 10, max: 10000, scale: "integer",
    help: "The paper takes 1000.",
  },
  freeze: {
    label: "Early freeze", symbol: "ε", preset: 0.05, min: 0.02, max: 0.2, scale: "log",
    help: "Relative to the RMS of z. Smaller freezes later, and takes longer.",
  },
  budget: {
    label: "Time", symbol: "s", preset: 1, min: 0.1, max: 100, scale: "log",
    help: "For each method, on each clip.",
  },
  threshold: {
    label: "Threshold", symbol: "ε", preset: 0.1, min: 0.03, max: 1, scale: "log",
    help: "Halving it makes the way to the edge take about four times as long.",
  },
  clipping: {
    label: "Signal to distortion", symbol: "dB", preset: 10, min: 1, max: 25, scale: "linear",
    help: "Roughly how far the part that is clipped off lies below the excerpt.",
  },
};

/** The first of each is the default. A link cannot carry a file, so it never names one. */
const CHOICES = {
  experiment: [
    "convergence",
    "race",
    "r1-r2",
    "gamma-alpha",
    "nu-eta",
    "counterexample",
    "declipping",
  ],
  clip: [...new Set(["harmonics", ...CLIPS, "examples"])],
};

/** @typedef {keyof typeof NUMBERS} NumberName */
/** @typedef {Record<NumberName, number> & Record<keyof typeof CHOICES, string>} Values */

const DEFAULTS = /** @type {Values} */ (
  Object.fromEntries([
    ...Object.entries(NUMBERS).map(([name, { preset }]) => [name, preset]),
    ...Object.entries(CHOICES).map(([name, [first]]) => [name, first]),
  ])
);

/**
 * @param {string} name
 * @param {string} text
 */
function parse(name, text) {
  const key = `lab.${name}`;
  if (name === "experiment" || name === "clip") return choose(key, text, CHOICES[name]);
  if (!Object.hasOwn(NUMBERS, name)) throw new Error(`there is no option called ${key}`);
  return within({ ...NUMBERS[/** @type {NumberName} */ (name)], name: key }, text);
}

export class Options {
  values = { ...DEFAULTS };
  #host;
  #changes = new EventTarget();

  /** @param {import("../view/tabs.js").LabHost} host */
  constructor(host) {
    this.#host = host;
    this.readLink();
  }

  /** Takes every value from the address. */
  readLink() {
    const { link } = this.#host;
    try {
      const given = Object.entries(link.get()).map(([name, text]) => [name, parse(name, text)]);
      this.values = { ...DEFAULTS, ...Object.fromEntries(given) };
    } catch (error) {
      this.values = { ...DEFAULTS };
      link.set({});
      reportBadLink(error);
    }
    for (const name of Object.keys(DEFAULTS)) this.#changes.dispatchEvent(new Event(name));
  }

  /**
   * @template {keyof Values} Name
   * @param {Name} name
   * @param {Values[Name]} value
   */
  set(name, value) {
    this.values[name] = value;
    const names = /** @type {(keyof Values)[]} */ (Object.keys(DEFAULTS));
    const linkable = names.filter((n) => n !== "clip" || CHOICES.clip.includes(this.values.clip));
    const changed = linkable.filter((n) => this.values[n] !== DEFAULTS[n]);
    this.#host.link.set(Object.fromEntries(changed.map((n) => [n, String(this.values[n])])));
    this.#changes.dispatchEvent(new Event(name));
  }

  /**
   * Calls `listener` now and after every change.
   * @template {keyof Values} Name
   * @param {Name} name
   * @param {(value: Values[Name]) => void} listener
   */
  watch(name, listener) {
    this.#changes.addEventListener(name, () => listener(this.values[name]));
    listener(this.values[name]);
  }

  /** @param {NumberName} name */
  slider(name) {
    const spec = { ...NUMBERS[name], name: `lab-${name}` };
    const slider = new Slider(spec, (value) => this.set(name, value ?? DEFAULTS[name]));
    this.watch(name, (value) => slider.show(value));
    return slider.element;
  }
}
