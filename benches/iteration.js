/** One iteration in Chromium, against the bare FFTs that it needs. */

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { run } from "../scripts/lib/shell.js";
import { WASM_TARGET, wasmEnvironment } from "../scripts/lib/toolchain.js";
import { withPage } from "./support/products.js";
import { median, report } from "./support/report.js";

const [RATE, WINDOW] = [44_100, 2048];

/**
 * Each frame needs one FFT forward and one back. Studio is held at the Paper model's window. Repair gets
 * a chord that is clipped throughout, for which its three longest windows take turns.
 */
const STAGES = {
  paper: {
    aim: 1.2,
    seconds: 2,
    sizes: [WINDOW],
    overlap: 4,
    settings: { model: "paper", iterations: 100 },
  },
  studio: {
    aim: 1.25,
    seconds: 2,
    sizes: [WINDOW],
    overlap: 2,
    settings: { iterations: 200, window: (1000 * WINDOW) / RATE },
  },
  repair: {
    aim: 1.3,
    seconds: 6,
    sizes: [16_384, 8192, 4096],
    overlap: 4,
    settings: { repair: true, quality: "fast" },
  },
};

function buildFloor() {
  const base = wasmEnvironment();
  const target = join(String(base.CARGO_TARGET_DIR), "dpfs");
  const flags = ["--locked", "--release", "--target", WASM_TARGET, "--example", "fft_floor"];
  run("cargo", ["build", "--quiet", ...flags], { env: { ...base, CARGO_TARGET_DIR: target } });
  return readFileSync(join(target, WASM_TARGET, "release/examples/fft_floor.wasm"));
}

/** Runs in the page. Times a stage and its bare FFTs in turns, so that a busy machine slows both alike. */
async function timeRounds({ floor, name, rate, seconds, sizes, overlap, settings }) {
  const { Run, addNoise } = await import("/generated/dpfs.js");
  const { exports } = (await WebAssembly.instantiate(Uint8Array.fromBase64(floor))).instance;
  const length = seconds * rate;
  const swelling = (_, n) => 0.3 * Math.sin(n / 9) * Math.sin(n / 9000);
  const clipped = (_, n) => Math.max(-1, Math.min(0.7 * (Math.sin(n / 9) + Math.sin(n / 31)), 1));
  const input =
    name === "repair"
      ? Float32Array.from({ length }, clipped)
      : addNoise(Float32Array.from({ length }, swelling), 1, rate, "white", 0.01, 1, 0);
  const solver = new Run(input, 1, rate);
  return Array.from({ length: 13 }, () => {
    solver.start(settings, false, true);
    // The last row of repair is timed with the stages after it.
    const rows = solver.advance(Infinity).filter(({ stage }) => stage === name);
    const { iteration: steps, ms: ours } = rows.at(-2);
    const began = performance.now();
    for (const size of sizes) {
      const frames = Math.ceil((length * overlap) / size) + overlap - 1;
      exports.fft_pairs(size, (frames * steps) / sizes.length);
    }
    return { ours, steps, bare: performance.now() - began };
  }).slice(2);
}

export async function measure() {
  const floor = buildFloor().toString("base64");
  await withPage(async (page) => {
    for (const [name, stage] of Object.entries(STAGES)) {
      const rounds = await page.evaluate(timeRounds, { floor, name, rate: RATE, ...stage });
      const speed = median(rounds.map(({ ours, steps }) => (1000 * steps) / ours));
      const ratio = median(rounds.map(({ ours, bare }) => ours / bare));
      const detail = `${speed.toFixed(0)} iterations a second on ${stage.seconds} s`;
      report(`Iteration against bare FFTs, ${name}`, ratio, "×", stage.aim, detail);
    }
  }, "www");
}
