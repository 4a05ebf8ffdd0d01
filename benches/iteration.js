/** One iteration in Chromium, against the bare FFTs that it needs. */

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { run } from "../scripts/lib/shell.js";
import { WASM_TARGET, wasmEnvironment } from "../scripts/lib/toolchain.js";
import { withPage } from "./support/products.js";
import { median, report } from "./support/report.js";

const [RATE, SAMPLES, WINDOW] = [44_100, 88_200, 2048];

/** Each frame needs one FFT forward and one back. Studio is held at the same window. */
const MODELS = [
  { settings: { model: "paper", iterations: 100 }, hop: 512 },
  { settings: { model: "studio", iterations: 200, window: (1000 * WINDOW) / RATE }, hop: 1024 },
];

function buildFloor() {
  const base = wasmEnvironment();
  const target = join(String(base.CARGO_TARGET_DIR), "dpfs");
  const flags = ["--locked", "--release", "--target", WASM_TARGET, "--example", "fft_floor"];
  run("cargo", ["build", "--quiet", ...flags], { env: { ...base, CARGO_TARGET_DIR: target } });
  return readFileSync(join(target, WASM_TARGET, "release/examples/fft_floor.wasm"));
}

export async function measure() {
  const floor = buildFloor().toString("base64");
  await withPage(async (page) => {
    for (const { settings, hop } of MODELS) {
      const frames = Math.ceil((SAMPLES + WINDOW - hop) / hop);
      const rounds = await page.evaluate(
        async ({ floor, settings, frames, rate, length, size }) => {
          const { Run, addNoise } = await import("/generated/dpfs.js");
          const { exports } = (await WebAssembly.instantiate(Uint8Array.fromBase64(floor)))
            .instance;
          const clean = Float32Array.from(
            { length },
            (_, n) => 0.3 * Math.sin(n / 9) * Math.sin(n / 9000),
          );
          const solver = new Run(addNoise(clean, 1, rate, "white", 0.01, 1, 0), 1, rate);
          // The two take turns, so that a busy machine slows both alike.
          return Array.from({ length: 13 }, () => {
            solver.start(settings, false, true);
            const ours = solver.advance(Infinity).at(-1).ms;
            const began = performance.now();
            exports.fft_pairs(size, frames * settings.iterations);
            return { ours, bare: performance.now() - began };
          }).slice(2);
        },
        { floor, settings, frames, rate: RATE, length: SAMPLES, size: WINDOW },
      );
      const speed = (1000 * settings.iterations) / median(rounds.map(({ ours }) => ours));
      const ratio = median(rounds.map(({ ours, bare }) => ours / bare));
      const detail = `${speed.toFixed(0)} iterations a second on 2 s`;
      report(`Iteration against bare FFTs, ${settings.model}`, ratio, "×", 1.5, detail);
    }
  }, "www");
}
