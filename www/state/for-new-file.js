/** How the state changes when another recording is opened. */

import { EXAMPLES } from "./examples.js";
import { DEFAULTS } from "./store.js";

/** @import { State } from "./store.js" */

/**
 * @param {string} id a key of `EXAMPLES`
 * @returns {Partial<State>}
 */
export function stateForExample(id) {
  const { noise, model } = EXAMPLES[id];
  return {
    example: id,
    experiment: { ...DEFAULTS.experiment, add: noise.kind, snr: noise.snr },
    settings: model ? { model } : {},
    noiseSample: undefined,
    profile: undefined,
  };
}

/**
 * What belonged to the last file must not carry over to the user's next one: an example's added
 * noise and model, a noise file at another rate, or the times of a noise sample.
 * @param {State} state
 * @param {State["noiseSample"]} noiseSample the new file's
 * @returns {Partial<State>}
 */
export function stateForOwnFile({ example, experiment, settings }, noiseSample) {
  return {
    view: "denoise",
    example: undefined,
    experiment: example || experiment.add === "file" ? DEFAULTS.experiment : experiment,
    settings: example && EXAMPLES[example].model ? {} : settings,
    noiseSample,
  };
}
