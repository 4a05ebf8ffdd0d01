/** Loads the voice models into a worker, the first time that a recording needs them. */

import { loadVoiceModel, needsVoiceModel, useDeepFilter } from "../generated/dpfs.js";
import { messageOf } from "../util/errors.js";

let hasBuiltIn = false;
/** @type {import("../generated/deep_filter.js").DeepFilter | undefined} */
let deepFilter;

/**
 * @param {import("../generated/dpfs.js").Survey | undefined} survey
 * @param {import("../generated/dpfs.js").Settings} settings
 * @param {Blob | undefined} model DeepFilterNet3's file, if that is to be used
 */
export async function loadVoiceModelsFor(survey, settings, model) {
  if (!survey || !needsVoiceModel(survey, settings)) return;
  await Promise.all([hasBuiltIn || loadBuiltIn(), model && !deepFilter && loadDeepFilter(model)]);
  useDeepFilter(model && ((signal, rate) => deepFilter?.enhance(signal, rate)));
}

async function loadBuiltIn() {
  const bytes = await fetch(new URL("../generated/voice.bin", import.meta.url))
    .then((response) => (response.ok ? response.arrayBuffer() : undefined))
    .catch(() => undefined);
  if (!bytes) {
    throw new Error(
      "The voice model could not be fetched. Check your connection and press Restart, or choose Music to do without it.",
    );
  }
  loadVoiceModel(new Uint8Array(bytes));
  hasBuiltIn = true;
}

/** @param {Blob} model */
async function loadDeepFilter(model) {
  try {
    const { default: init, DeepFilter } = await import("../generated/deep_filter.js");
    const [bytes] = await Promise.all([model.arrayBuffer(), init()]);
    deepFilter = new DeepFilter(new Uint8Array(bytes));
  } catch (cause) {
    const advice = "Check your connection and press Restart, or stop using it.";
    throw new Error(`DeepFilterNet3 could not be loaded (${messageOf(cause)}). ${advice}`, {
      cause,
    });
  }
}
