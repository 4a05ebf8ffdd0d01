/** Fetches the voice model's weights into a worker, the first time that a recording needs them. */

import { loadVoiceModel, needsVoiceModel } from "../generated/dpfs.js";

let isLoaded = false;

/**
 * @param {import("../generated/dpfs.js").Survey | undefined} survey
 * @param {import("../generated/dpfs.js").Settings} settings
 */
export async function loadVoiceModelFor(survey, settings) {
  if (isLoaded || !survey || !needsVoiceModel(survey, settings)) return;
  const bytes = await fetch(new URL("../generated/voice.bin", import.meta.url))
    .then((response) => (response.ok ? response.arrayBuffer() : undefined))
    .catch(() => undefined);
  if (!bytes) {
    throw new Error(
      "The voice model could not be fetched. Check your connection and press Restart, or choose Music to do without it.",
    );
  }
  loadVoiceModel(new Uint8Array(bytes));
  isLoaded = true;
}
