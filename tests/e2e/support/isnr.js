/** The paper's experiment through the stable interface, without any of the Lab's code. */

import { readFileSync } from "node:fs";
import { addNoise, denoise, initSync } from "../../../www/generated/dpfs.js";
import { isnr } from "./audio.js";

initSync({ module: readFileSync(new URL("../../../www/generated/dpfs_bg.wasm", import.meta.url)) });

/** The ISNR in dB of the paper's model on one clean channel plus white noise. */
export function paperIsnr(clean, rate, settings, { snr = 26, seed = 1 } = {}) {
  const rms = Math.sqrt(clean.reduce((sum, value) => sum + value ** 2, 0) / clean.length);
  const noiseLevel = rms * 10 ** (-snr / 20);
  const noisy = addNoise(clean, 1, rate, "white", noiseLevel, seed, 0);
  const result = denoise(noisy, rate, { model: "paper", noiseLevel, ...settings });
  return isnr([clean], [noisy], [result]);
}
