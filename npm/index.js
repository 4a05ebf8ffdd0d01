import load, { loadVoiceModel } from "./dpfs.js";
import voiceModel from "./voice.js";

export { denoise, denoiseChannels, inspect, repair } from "./dpfs.js";

/** @param {import("./dpfs.js").InitInput} [source] */
export default async function init(source) {
  await load({ module_or_path: source ?? new URL("./dpfs_bg.wasm", import.meta.url) });
  loadVoiceModel(Uint8Array.from(atob(voiceModel), (byte) => byte.charCodeAt(0)));
}
