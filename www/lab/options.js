/** The Lab's own options, which live in the address. */

import { CLIPS } from "../state/examples.js";
import { choose, within } from "../state/link-values.js";
import { faultOf } from "../view/address.js";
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
  echo: {
    label: "Signal to echo", symbol: "dB", preset: 3, min: -5, max: 15, scale: "linear",
    help: "Roughly how far the echo lies below the excerpt.",
  },
};

/** The first of each is the default. `state/link.js` turns the last two clips into what a link can say. */
const CHOICES = {
  experiment: [
    "convergence",
    "race",
    "r1-r2",
    "gamma-alpha",
    "nu-eta",
    "counterexample",
    "declipping",
    "dereverberation",
  ],
  clip: [...new Set(["harmonics", ...CLIPS, "examples", "loaded", "picked"])],
};

/** A notice lists no more of a link's faults than this. */
const MOST_FAULTS = 3;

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
  /** @type {Record<string, string> | undefined} the part of the address that `values` agrees with */
  #linked;

  /** @param {import("../view/tabs.js").LabHost} host */
  constructor(host) {
    this.#host = host;
    this.#readLink();
    host.subscribe(() => host.link.get() !== this.#linked && this.#readLink());
  }

  /** Takes every value from the address. A bad one gets its default, and the others hold. */
  #readLink() {
    const { link, notify } = this.#host;
    /** @type {string[]} */
    const faults = [];
    const given = Object.entries((this.#linked = link.get())).flatMap(([name, text]) => {
      try {
        return [[name, parse(name, text)]];
      } catch (error) {
        faults.push(faultOf(error));
        return [];
      }
    });
    this.values = { ...DEFAULTS, ...Object.fromEntries(given) };
    if (faults.length > 0) {
      const mended = this.#writeLink();
      const message = `Part of this link could not be read, and is left at its default: ${faults.slice(0, MOST_FAULTS).join("; ")}`;
      notify(message, () => link.get() === mended);
    }
    for (const name of ["link", ...Object.keys(DEFAULTS)])
      this.#changes.dispatchEvent(new Event(name));
  }

  #writeLink() {
    const names = /** @type {(keyof Values)[]} */ (Object.keys(DEFAULTS));
    const changed = names.filter((name) => this.values[name] !== DEFAULTS[name]);
    const linked = Object.fromEntries(changed.map((name) => [name, String(this.values[name])]));
    this.#host.link.set((this.#linked = linked));
    return linked;
  }

  /** @param {() => void} listener called when another link is opened, before any value's own */
  onLink(listener) {
    this.#changes.addEventListener("link", listener);
  }

  /**
   * @template {keyof Values} Name
   * @param {Name} name
   * @param {Values[Name]} value
   */
  set(name, value) {
    this.values[name] = value;
    this.#writeLink();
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
