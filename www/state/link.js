/**
 * The state as the fragment of an address, which browsers never send to a server. Links are stored
 * by users, so a later version of the format must still read this one: see docs/page.md.
 */

import { checkSettings, choices, lists, switches } from "../generated/dpfs.js";
import { NO_EDITS, splitSettings } from "./edits.js";
import { EXAMPLES } from "./examples.js";
import { choose, number, within } from "./link-values.js";
import { DEFAULTS, EXPERIMENT_SPECS } from "./store.js";

/**
 * What a link holds.
 * @typedef {object} Link
 * @property {import("./store.js").State} state
 * @property {string | undefined} example
 * @property {import("./edits.js").Edits} edits
 */

/** The files that may be in use and that a link cannot hold, by their names in its key `lacks`. */
export const LACKS = {
  profile: "a noise profile",
  noise: "a noise file",
  reference: "a clean reference",
  clip: "a clip for the Lab",
};

/** @typedef {keyof typeof LACKS} Lack */

const VERSIONS = ["1", "2", "3", "4"];
/** The keys that came with version 4. So did the value `room` of `add`. */
const KEYS_OF_4 = [
  ...["spare", "erase", "keepPlosives", "keepInterference", "keepDips"],
  ...["keepEcho", "removeEcho", "start", "loudness", "levelVoices"],
];
const LAB = "lab.";

/**
 * The Lab's clip, if it can be named to someone else. "loaded" is what the Denoise view has open, and
 * "picked" the files that were chosen in the Lab.
 * @param {Link} link
 */
function clipOf({ state: { lab }, example }) {
  if (lab.clip === "loaded") return example && (EXAMPLES[example].clip ?? example);
  return lab.clip === "picked" ? undefined : lab.clip;
}

/**
 * @param {Link} link
 * @returns {Lack[]}
 */
export function lacksOf(link) {
  const { profile, experiment, reference } = link.edits;
  const inUse = {
    profile,
    noise: experiment.add === "file",
    reference: reference && experiment.add === "none",
    clip: link.state.lab.clip && !clipOf(link),
  };
  return /** @type {Lack[]} */ (Object.keys(LACKS)).filter((name) => inUse[name]);
}

/**
 * @param {Link} link
 * @returns {string} without the `#`, and empty for the defaults
 */
export function toLink(link) {
  const { view, settings, diagnostics } = link.state;
  const { switches, stretches, noiseSample, experiment } = link.edits;
  const lab = { ...link.state.lab, clip: clipOf(link) };
  const lacks = lacksOf(link).join() || undefined;
  const entries = Object.entries({
    view: view === "lab" ? view : undefined,
    example: link.example,
    ...switches,
    ...settings,
    ...stretches,
    ...(experiment.add === "none" || experiment.add === "file" ? {} : experiment),
    noise: noiseSample?.join(":"),
    diagnostics: diagnostics ? 1 : undefined,
    ...Object.fromEntries(Object.entries(lab).map(([key, value]) => [LAB + key, value])),
    lacks,
  }).flatMap(([key, value]) => (value === undefined ? [] : [[key, String(value)]]));
  // The oldest version that will do, so that an older copy of the page can read it too.
  const isNew = experiment.add === "room" || entries.some(([key]) => KEYS_OF_4.includes(key));
  const version = isNew ? "4" : lacks ? "3" : "2";
  return entries.length > 0 ? String(new URLSearchParams([["v", version], ...entries])) : "";
}

/**
 * @param {string} text without the `#`
 * @returns {Link & { lacks: Lack[] }}
 * @throws {Error} one that names the first fault
 */
export function fromLink(text) {
  const state = structuredClone(/** @type {Link["state"]} */ (DEFAULTS));
  const edits = structuredClone(/** @type {Link["edits"]} */ (NO_EDITS));
  let example;
  /** @type {Lack[]} */
  let lacks = [];
  /** @type {[string, unknown][]} */
  const given = [];
  const entries = new URLSearchParams(text);
  // Version 1 had no repair, and could be left out.
  if (text !== "" && (entries.get("v") ?? "1") === "1") given.push(["repair", false]);
  for (const [key, text] of entries) {
    const spec = EXPERIMENT_SPECS.find(({ name }) => name === key);
    if (key === "v") {
      if (!VERSIONS.includes(text)) throw new Error("it was made by another version of dpfs");
    } else if (key === "view") state.view = choose(key, text, ["denoise", "lab"]);
    else if (key === "example") example = choose(key, text, Object.keys(EXAMPLES));
    else if (key === "lacks")
      lacks = text
        .split(",")
        .map((n) => choose(key, n, /** @type {Lack[]} */ (Object.keys(LACKS))));
    else if (key === "add")
      edits.experiment.add = choose(key, text, [
        "white",
        "pink",
        "hum",
        "whine",
        "changing",
        "wind",
        "clipping",
        "clicks",
        "gaps",
        "room",
      ]);
    else if (key === "diagnostics") state.diagnostics = choose(key, text, ["0", "1"]) === "1";
    else if (key === "noise") edits.noiseSample = span(text);
    else if (key.startsWith(LAB)) state.lab[key.slice(LAB.length)] = text;
    else if (spec) edits.experiment[spec.name] = within(spec, text);
    else given.push([key, setting(key, text)]);
  }
  checkSettings(Object.fromEntries(given));
  const { settings, ...own } = splitSettings(Object.fromEntries(given));
  // The Lab then asks for files, and does not run another clip in their place.
  if (lacks.includes("clip")) state.lab.clip = "picked";
  return { state: { ...state, settings }, example, edits: { ...edits, ...own }, lacks };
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
