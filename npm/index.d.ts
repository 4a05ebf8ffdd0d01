/// <reference lib="esnext.disposable" />

import type { InitInput } from "./dpfs.js";

export { denoise, denoiseChannels, inspect, repair } from "./dpfs.js";
export type {
  Content,
  Finding,
  Findings,
  Method,
  Model,
  NoiseProfile,
  Quality,
  Settings,
} from "./dpfs.js";

/** Loads the WebAssembly module, by default from beside this file. Await it once, before any other call. */
export default function init(source?: InitInput): Promise<void>;
