/** The package and the command have FFTs of their own. These rates give them every size, from 16 points up. */

import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { melody, parseWav, wavFile } from "./e2e/support/audio.js";
import { loadPackage, useCommand } from "./released/support.js";

const { run } = useCommand();
const { denoise } = await loadPackage();

for (const rate of [1000, 3000, 6000, 12_000, 48_000, 192_000]) {
  test(`the package gives what the command gives at ${rate} Hz`, (t) => {
    const folder = mkdtempSync(join(tmpdir(), "dpfs-agreement-"));
    t.after(() => rmSync(folder, { recursive: true }));
    const [input, output] = ["in.wav", "out.wav"].map((name) => join(folder, name));
    const { noisy } = melody({ seconds: 2, rate });
    writeFileSync(input, wavFile("", noisy, rate).buffer);
    run(`denoise ${input} ${output} --noise-level 0.02`);
    const [expected] = parseWav(readFileSync(output)).channels;
    const farthest = (signal) =>
      signal.reduce((most, value, n) => Math.max(most, Math.abs(value - expected[n])), 0);
    assert.ok(farthest(noisy[0]) > 0.01);
    assert.ok(farthest(denoise(noisy[0], rate, { noiseLevel: 0.02 })) < 1e-5);
  });
}
