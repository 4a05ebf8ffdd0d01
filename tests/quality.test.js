/**
 * A small guard of what the default settings do to real sound, which needs nothing from outside. The scores
 * in `.ci/scores` are far stricter. These floors leave room for another good noise estimate, and catch a broken one.
 */

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import { rms, snr, useRecordings, withNoise } from "./support/examples.js";

const { example, command } = useRecordings();

/** The least ISNR in dB, by recording and by what is wrong with it. */
const GAINS = {
  speech: { white: 5, dark: 2.5, hum: 15, clipping: 12, clicks: 18 },
  guitar: { white: 10.5, dark: 3, hum: 5, clipping: 20, clicks: 13 },
  harmonics: { white: 10.5, dark: 6, hum: 16, clipping: 12, clicks: 11 },
};
/** Noise is added this many dB below the recording. */
const NOISE_DB = 15;
/** Estimating white noise may cost this many dB against being told its level. */
const COST_OF_ESTIMATING_DB = 1;
/** What is taken from a recording with no added noise, its own faint noise included, lies this many dB below it. */
const HARM_DB = { speech: 30, guitar: 20, harmonics: 35 };

const changed = (recording, change) => ({
  ...recording,
  channels: recording.channels.map((signal) => signal.map(change)),
});

/** Each returns a damaged copy. */
const DAMAGE = {
  clipping(clean) {
    const ceiling = 2.5 * rms(clean);
    return changed(clean, (value) => Math.max(-ceiling, Math.min(value, ceiling)));
  },
  clicks(clean) {
    const [size, apart] = [6 * rms(clean), Math.round(0.23 * clean.rate)];
    return changed(clean, (value, n) => value + size * ([1, -0.6, 0.2][(n % apart) - 100] ?? 0));
  },
};

for (const [name, floors] of Object.entries(GAINS)) {
  const clean = example(name);
  const gain = (spoilt, result) => snr(clean, result) - snr(clean, spoilt);
  const holds = (t, what, decibels, floor) => {
    const told = `${what}: ${decibels.toFixed(1)} dB, for at least ${floor.toFixed(1)}`;
    t.diagnostic(told);
    assert.ok(decibels >= floor, told);
  };

  test(`noise is taken out of ${name}`, (t) => {
    for (const kind of ["white", "dark", "hum"]) {
      const noisy = withNoise(clean, kind, NOISE_DB);
      const blind = gain(noisy, command("denoise", noisy));
      holds(t, kind, blind, floors[kind]);
      if (kind !== "white") continue;
      const level = rms(clean) * 10 ** (-NOISE_DB / 20);
      const told = gain(noisy, command("denoise", noisy, `--noise-level ${level}`));
      holds(t, "white, against its known level", blind, told - COST_OF_ESTIMATING_DB);
    }
  });

  test(`damage to ${name} is mended`, (t) => {
    for (const [kind, damage] of Object.entries(DAMAGE)) {
      const damaged = damage(clean);
      holds(t, kind, gain(damaged, command("repair", damaged)), floors[kind]);
    }
  });

  test(`${name} with nothing wrong comes to no harm`, (t) => {
    holds(t, "SNR", snr(clean, command("denoise", clean)), HARM_DB[name]);
    assert.equal(snr(clean, command("repair", clean)), Infinity);
  });
}

test("hiss with the holes of a lossy codec goes", () => {
  const steady = { channels: [new Float32Array(4 * 44_100).fill(0.02)], rate: 44_100 };
  const hiss = withNoise(steady, "white", 0).channels[0].map((value) => value - 0.02);
  const raw = "-f f32le -ar 44100 -ac 1";
  const ffmpeg = (line, input) => execFileSync("ffmpeg", `-v error ${line}`.split(" "), { input });
  for (const codec of ["-b:a 64k -f mp3", "-b:a 48k -f adts"]) {
    const coded = ffmpeg(`${raw} -i - ${codec} -`, Buffer.from(hiss.buffer));
    const decoded = new Float32Array(new Uint8Array(ffmpeg(`-i - ${raw} -`, coded)).buffer);
    const lossy = { ...steady, channels: [decoded] };
    const reduction = 20 * Math.log10(rms(lossy) / rms(command("denoise", lossy)));
    assert.ok(reduction > 10, `${reduction} dB with ${codec}`);
  }
});
