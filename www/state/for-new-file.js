/** How the state changes when another recording is opened. */

import { lists, switches } from "../generated/dpfs.js";
import { EXAMPLES } from "./examples.js";
import { DEFAULTS, isHarm } from "./store.js";

/** @import { State } from "./store.js" */

const REPAIR_ALONE = { keepNoise: true, keepTones: true, keepOffset: true };

/**
 * @param {string} id a key of `EXAMPLES`
 * @returns {Partial<State>}
 */
export function stateForExample(id) {
  const { noise, model } = EXAMPLES[id];
  return {
    example: id,
    experiment: { ...DEFAULTS.experiment, add: noise.kind, snr: noise.snr },
    // The clean file's own hum would count against the result if it were removed.
    settings: model ? { model } : isHarm(noise.kind) ? REPAIR_ALONE : {},
    noiseSample: undefined,
    profile: undefined,
  };
}

/**
 * The settings less those that switch one recording's findings.
 * @param {State["settings"]} settings
 * @returns {State["settings"]}
 */
function withoutSwitches(settings) {
  /** @type {string[]} */
  const names = [...switches(), ...lists()]
    .filter(({ group }) => group === "findings")
    .map(({ name }) => name);
  return Object.fromEntries(Object.entries(settings).filter(([name]) => !names.includes(name)));
}

/**
 * What belonged to the last file must not carry over to the user's next one: an example's added
 * noise and model, a noise file at another rate, the times of a noise sample, or what was switched
 * among its findings.
 * @param {State} state
 * @param {State["noiseSample"]} noiseSample the new file's
 * @param {boolean} isFirst then the switches came from a link, and stay
 * @returns {Partial<State>}
 */
export function stateForOwnFile({ example, experiment, settings }, noiseSample, isFirst) {
  const own = isFirst ? settings : withoutSwitches(settings);
  return {
    view: "denoise",
    example: undefined,
    experiment: example || experiment.add === "file" ? DEFAULTS.experiment : experiment,
    settings: example && EXAMPLES[example].model ? {} : own,
    noiseSample,
  };
}
