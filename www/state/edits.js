/**
 * What the user has chosen for one recording alone. The settings, which are a matter of taste and
 * hold for every file, are in the `Store`.
 */

import { lists, switches } from "../generated/dpfs.js";
import { counted, formatSpan } from "../util/format.js";
import { isSame } from "../util/same.js";

/** @import { NoiseProfile, Settings } from "../generated/dpfs.js" */

/**
 * It is replaced and never changed, and so is each field.
 * @typedef {object} Edits
 * @property {Settings} switches which of its findings are kept or removed
 * @property {Pick<Settings, keyof typeof STRETCHES>} stretches
 * @property {[start: number, end: number] | undefined} noiseSample in seconds
 * @property {{ name: string, data: NoiseProfile } | undefined} profile
 * @property {import("./store.js").Experiment} experiment
 * @property {{ name: string, loop: Float32Array[] } | undefined} noiseFile for the experiment to add
 * @property {File | undefined} reference the clean signal
 */

/**
 * The solver's lists that name places in a recording, and so are never given to another. Each place
 * takes `numbers` numbers. Links, Undo and saving follow from a row here.
 */
const STRETCHES = {
  fill: { noun: "filled selection", numbers: 2 },
  spare: { noun: "spared selection", numbers: 2 },
  erase: { noun: "erased sound", numbers: 4 },
};

/** @type {Readonly<Edits>} */
export const NO_EDITS = {
  switches: {},
  stretches: {},
  noiseSample: undefined,
  profile: undefined,
  experiment: { add: "none", snr: 26, seed: 1 },
  noiseFile: undefined,
  reference: undefined,
};

/**
 * Sorts the solver's settings into those that hold for every file, and those of one recording.
 * @param {Settings} all
 * @returns {{ settings: Settings } & Pick<Edits, "switches" | "stretches">}
 */
export function splitSettings(all) {
  /** @type {string[]} */
  const own = [...switches(), ...lists()]
    .filter(({ group }) => group === "findings")
    .map(({ name }) => name);
  /** @param {(name: string) => boolean} belongs */
  const part = (belongs) =>
    Object.fromEntries(Object.entries(all).filter(([name]) => belongs(name)));
  return {
    settings: part((name) => !own.includes(name)),
    switches: part((name) => own.includes(name) && !(name in STRETCHES)),
    stretches: part((name) => name in STRETCHES),
  };
}

/**
 * The solver's settings for one recording, but for its noise. The page repairs unless it is told not
 * to, but the paper's model is given the recording as it is.
 * @param {Settings} settings
 * @param {Edits} edits
 * @returns {Settings}
 */
export const joinSettings = (settings, { switches, stretches }) => ({
  ...settings,
  ...switches,
  ...stretches,
  repair: switches.repair ?? settings.model !== "paper",
});

/**
 * `base`, with all that is set in `over`.
 * @type {(base: Edits, over: Edits) => Edits}
 */
export function overlaid(base, over) {
  const noise = over.noiseSample || over.profile ? over : base;
  return {
    ...base,
    switches: { ...base.switches, ...over.switches },
    stretches: { ...base.stretches, ...over.stretches },
    noiseSample: noise.noiseSample,
    profile: noise.profile,
    experiment: over.experiment.add === "none" ? base.experiment : over.experiment,
  };
}

/**
 * A few words for each edit that changes the result.
 * @param {Edits} edits
 */
export function describeEdits({ switches, stretches, noiseSample, profile, experiment }) {
  const { repair, ...others } = switches;
  const places = Object.entries(stretches).map(([name, list]) => {
    const { noun, numbers } = STRETCHES[/** @type {keyof typeof STRETCHES} */ (name)];
    return list && counted(Math.ceil(list.length / numbers), noun);
  });
  return [
    ...places,
    !isSame(others, {}) && "switched findings",
    repair !== undefined && `repair ${repair ? "on" : "off"}`,
    noiseSample && `a noise sample from ${formatSpan(noiseSample)}`,
    profile && `the profile ${profile.name}`,
    experiment.add !== "none" && "added noise or damage",
  ].filter((words) => typeof words === "string");
}
