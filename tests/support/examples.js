/** The page's example recordings as test material, and the command as a function on samples. */

import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import { root } from "../../scripts/lib/shell.js";
import { parseWav, wavFile } from "../e2e/support/audio.js";
import { useCommand } from "../released/support.js";

/** A recording is `{ channels, rate }`. */
export function useRecordings() {
  const { run } = useCommand();
  const folder = mkdtempSync(join(tmpdir(), "dpfs-examples-"));
  after(() => rmSync(folder, { recursive: true }));
  const [input, output] = ["in.wav", "out.wav"].map((name) => join(folder, name));
  const convert = (command, flags) => {
    run(`${command} ${input} ${output} --depth float --overwrite ${flags}`.trim());
    return parseWav(readFileSync(output));
  };
  return {
    /** `speech`, `guitar` or `harmonics`, decoded. */
    example(name) {
      writeFileSync(input, readFileSync(join(root, `www/examples/${name}.flac`)));
      return convert("denoise", "--reduction 0");
    },
    /** What `dpfs denoise` or `dpfs repair` makes of a recording. */
    command(name, { channels, rate }, flags = "") {
      writeFileSync(input, wavFile("", channels, rate).buffer);
      return convert(name, flags);
    },
  };
}

const energy = (channels) =>
  channels.reduce((sum, signal) => sum + signal.reduce((s, value) => s + value ** 2, 0), 0);

export const rms = ({ channels }) =>
  Math.sqrt(energy(channels) / channels.length / channels[0].length);

/** How far, in dB, the difference between two recordings lies below the first. */
export function snr(clean, other) {
  const error = clean.channels.map((signal, c) => signal.map((v, n) => v - other.channels[c][n]));
  return 10 * Math.log10(energy(clean.channels) / energy(error));
}

/** Each makes a function that gives a noise's samples in turn, from Gaussian ones. */
const NOISES = {
  white: (gaussian) => gaussian,
  /** Most of its power is below 500 Hz, as in a room. */
  dark(gaussian, rate) {
    const keep = Math.exp((-2 * Math.PI * 300) / rate);
    let state = 0;
    return () => (state = keep * state + gaussian());
  },
  /** The same, swelling and ebbing, which is where the voice model is of use. */
  gusty(gaussian, rate) {
    const dark = NOISES.dark(gaussian, rate);
    let phase = 0;
    return () => dark() * (1 + 0.7 * Math.sin((phase += (2 * Math.PI * 1.7) / rate)));
  },
  /** 60 Hz with two harmonics. */
  hum(_, rate) {
    let phase = 0;
    return () => {
      phase += (2 * Math.PI * 60) / rate;
      return Math.sin(phase) + 0.5 * Math.sin(3 * phase) + 0.3 * Math.sin(5 * phase);
    };
  },
};

/** `clean` with seeded noise of a kind, `decibels` below it. */
export function withNoise(clean, kind, decibels) {
  let state = 1;
  const uniform = () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
  const gaussian = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  const noise = clean.channels.map((signal) => signal.map(NOISES[kind](gaussian, clean.rate)));
  const gain = (rms(clean) / rms({ channels: noise })) * 10 ** (-decibels / 20);
  const channels = clean.channels.map((signal, c) => signal.map((v, n) => v + gain * noise[c][n]));
  return { ...clean, channels };
}
