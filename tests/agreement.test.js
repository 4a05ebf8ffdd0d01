/** WebAssembly and native code have FFTs and vector loops of their own, and must give the same sound. */

import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { melody, parseWav, wavFile } from "./e2e/support/audio.js";
import { loadPackage, useCommand } from "./released/support.js";
import { snr, useRecordings, withNoise } from "./support/examples.js";

const { run } = useCommand();
const { example, command } = useRecordings();
const { denoise, denoiseChannels, inspect } = await loadPackage();

// These rates give the FFTs every size, from 16 points up.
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

/** The two differ by this many dB less than what they remove. Rounding passes, and another decision does not. */
const AGREEMENT_DB = 60;

for (const [name, isSpeech] of [
  ["speech", true],
  ["guitar", false],
]) {
  test(`the two agree with the default settings on ${name}, whose noise they must estimate`, (t) => {
    const noisy = withNoise(withNoise(example(name), isSpeech ? "gusty" : "dark", 10), "hum", 15);
    const { channels, rate } = noisy;
    const { findings, voiceShare } = inspect(channels, rate);
    const removed = findings.filter((found) => found.removed).map(({ kind }) => kind);
    assert.ok(removed.includes("noise") && removed.includes("tone"), String(removed));
    assert.equal(voiceShare > 0, isSpeech);

    const native = command("denoise", noisy);
    const margin = snr(native, { channels: denoiseChannels(channels, rate) }) - snr(native, noisy);
    t.diagnostic(`${margin.toFixed(1)} dB`);
    assert.ok(margin > AGREEMENT_DB, `${margin} dB`);
  });
}
