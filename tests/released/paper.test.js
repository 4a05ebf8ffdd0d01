/**
 * The Paper model's results never change, since experiments cite them. `paper/input.wav` is seeded
 * white noise over two notes, and the other files are what release 0.1.0 made of it with `CASES`.
 */

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { parseWav } from "../e2e/support/audio.js";
import { METHODS, loadPackage, released, useCommand } from "./support.js";

/**
 * The most that a sample may differ, where full scale is 1. Processors round an FFT differently:
 * x86 and WebAssembly are up to 1.4e-7 apart here.
 */
const ROUNDING = 1e-6;

const { run, read } = useCommand();
const { denoiseChannels } = await loadPackage();
const stored = (name) => parseWav(readFileSync(released(`paper/${name}`)));

function assertSame(found, expected) {
  const lengths = (channels) => channels.map(({ length }) => length);
  assert.deepEqual(lengths(found), lengths(expected));
  const errors = found.flatMap((signal, c) =>
    [...signal].map((v, n) => Math.abs(v - expected[c][n])),
  );
  assert.ok(Math.max(...errors) <= ROUNDING, `a sample is off by ${Math.max(...errors)}`);
}

/** By default the schedule never rests, and Adaptive DPFS is the same as plain. */
const CASES = {
  ...Object.fromEntries(
    METHODS.flatMap((method) => [
      [method, { method }],
      [`${method}-12dB`, { method, reduction: 12 }],
    ]),
  ),
  frozen: { epsilon: 0.1 },
};

for (const [stem, settings] of Object.entries(CASES)) {
  const name = `${stem}.wav`;

  test(`the command gives ${name}`, () => {
    const flags = Object.entries(settings).map(([key, value]) => `--${key} ${value}`);
    run(`denoise in.wav ${name} --model paper ${flags.join(" ")}`);
    assertSame(parseWav(read(name)).channels, stored(name).channels);
  });

  test(`the npm package gives ${name}`, () => {
    const { channels, rate } = stored("input.wav");
    const found = denoiseChannels(channels, rate, { model: "paper", ...settings });
    assertSame(found, stored(name).channels);
  });
}
