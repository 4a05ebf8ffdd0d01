/**
 * The state as the fragment of an address, which browsers never send to a server. Links are stored
 * by users, so a later version of the format must still read this one: see docs/page.md.
 */

import { checkSettings, choices, lists, switches } from "../generated/dpfs.js";
import { EXAMPLES } from "./examples.js";
import { choose, number, within } from "./link-values.js";
import { DEFAULTS, EXPERIMENT_SPECS } from "./store.js";

/** @import { State } from "./store.js" */

const VERSION = "2";
const LAB = "lab.";

/**
 * @param {State} state
 * @returns {string} without the `#`, and empty for the defaults
 */
export function toLink({ view, example, settings, noiseSample, experiment, diagnostics, lab }) {
  const { add, snr, seed } = experiment;
  const entries = Object.entries({
    view: view === "lab" ? view : undefined,
    example,
    ...settings,
    // A link cannot hold a noise file.
    ...(add === "none" || add === "file" ? {} : { add, snr, seed }),
    noise: noiseSample?.join(":"),
    diagnostics: diagnostics ? 1 : undefined,
    ...Object.fromEntries(Object.entries(lab).map(([key, value]) => [LAB + key, value])),
  }).flatMap(([key, value]) => (value === undefined ? [] : [[key, String(value)]]));
  return entries.length > 0 ? String(new URLSearchParams([["v", VERSION], ...entries])) : "";
}

/**
 * @param {string} link without the `#`
 * @returns {State}
 * @throws {Error} one that names the first fault
 */
export function fromLink(link) {
  const state = structuredClone(/** @type {State} */ (DEFAULTS));
  /** @type {[string, unknown][]} */
  const settings = [];
  const entries = new URLSearchParams(link);
  // Version 1 had no repair, and could be left out.
  if (link !== "" && entries.get("v") !== VERSION) settings.push(["repair", false]);
  for (const [key, text] of entries) {
    const spec = EXPERIMENT_SPECS.find(({ name }) => name === key);
    if (key === "v") {
      if (text !== VERSION && text !== "1")
        throw new Error("it was made by another version of dpfs");
    } else if (key === "view") state.view = choose(key, text, ["denoise", "lab"]);
    else if (key === "example") state.example = choose(key, text, Object.keys(EXAMPLES));
    else if (key === "add")
      state.experiment.add = choose(key, text, [
        "white",
        "pink",
        "hum",
        "whine",
        "changing",
        "wind",
        "clipping",
        "clicks",
        "gaps",
      ]);
    else if (key === "diagnostics") state.diagnostics = choose(key, text, ["0", "1"]) === "1";
    else if (key === "noise") state.noiseSample = span(text);
    else if (key.startsWith(LAB)) state.lab[key.slice(LAB.length)] = text;
    else if (spec) state.experiment[spec.name] = within(spec, text);
    else settings.push([key, setting(key, text)]);
  }
  state.settings = Object.fromEntries(settings);
  checkSettings(state.settings);
  return state;
}

/**
 * @param {string} key
 * @param {string} text
 */
function setting(key, text) {
  if (choices().some(({ name }) => name === key)) return text;
  if (lists().some(({ name }) => name === key)) return text.split(",").map(number);
  const isSwitch = switches().some(({ name }) => name === key);
  return isSwitch ? choose(key, text, ["false", "true"]) === "true" : number(text);
}

/**
 * @param {string} text
 * @returns {[number, number]}
 */
function span(text) {
  const [start, end, ...rest] = text.split(":").map(number);
  if (start >= 0 && end > start && end < Infinity && rest.length === 0) return [start, end];
  throw new Error("noise must be START:END, in seconds");
}
