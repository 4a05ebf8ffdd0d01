/** The command and ffmpeg, in a folder of their own. */

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join, resolve } from "node:path";
import { after } from "node:test";
import { root, run } from "../../../scripts/lib/shell.js";

/** `DPFS` names another build of the command. */
export const DPFS = resolve(root, process.env.DPFS ?? "target/debug/dpfs");
/** With these the result is the recording, so that only the files are tested. */
export const AS_IT_IS = "--reduction 0 --iterations 0";

/** Noise that every codec keeps well, and that matches itself at one lag alone. */
export const noise = (seconds, rate = 48000, seed = 1) =>
  `-f lavfi -i anoisesrc=d=${seconds}:r=${rate}:a=0.5:seed=${seed},lowpass=1500,highpass=100`;
export const picture = (seconds) => `-f lavfi -i testsrc=s=64x48:r=10:d=${seconds},format=yuv420p`;

export function needCommand() {
  if (!process.env.DPFS) run("cargo", ["build", "--locked", "--all-features"]);
}

export function useFolder() {
  needCommand();
  const cwd = mkdtempSync(join(tmpdir(), "dpfs-command-"));
  after(() => rmSync(cwd, { recursive: true }));
  const env = { ...process.env, PATH: dirname(DPFS) + delimiter + process.env.PATH };

  function sh(script, expected = 0) {
    const result = spawnSync("bash", ["-ec", script], { cwd, env, maxBuffer: 1 << 28 });
    assert.equal(result.status, expected, `${script}: ${result.stderr}`);
    return result;
  }
  const ffmpeg = (line) => sh(`ffmpeg -v error -nostdin -y ${line}`).stdout;
  return {
    cwd,
    env,
    sh,
    ffmpeg,
    path: (name) => join(cwd, name),
    names: () => readdirSync(cwd).sort(),
    /** Returns the warnings, or the error. */
    copy: (line, expected) => String(sh(`dpfs denoise ${AS_IT_IS} ${line}`, expected).stderr),
    probe(name, more = "") {
      const show = `-show_format -show_streams -show_chapters ${more} -of json`;
      return JSON.parse(sh(`ffprobe -v error ${show} ${name}`).stdout);
    },
    /** The samples that ffmpeg decodes, mixed to one channel. */
    samples: (name, options = "") =>
      new Float32Array(new Uint8Array(ffmpeg(`-i ${name} ${options} -ac 1 -f f32le -`)).buffer),
  };
}

/** By how many samples the `length` samples at `start` come later in `result`, within `reach`. */
export function lagOf(source, result, start, length = 2000, reach = 1500) {
  let [best, lag] = [0, NaN];
  for (let shift = -reach; shift <= reach; shift++) {
    let [product, one, other] = [0, 0, 0];
    for (let i = start; i < start + length; i++) {
      const value = result[i + shift] ?? 0;
      product += source[i] * value;
      one += source[i] ** 2;
      other += value ** 2;
    }
    const likeness = product / Math.sqrt(one * other);
    if (likeness > Math.max(best, 0.8)) [best, lag] = [likeness, shift];
  }
  return lag;
}

/** The tags of a file and of its sound, by their names in lower case. */
export function tagsOf({ format, streams }) {
  const sound = streams.find((stream) => stream.codec_type === "audio");
  const tags = Object.entries({ ...sound.tags, ...format.tags });
  return Object.fromEntries(tags.map(([key, value]) => [key.toLowerCase(), value]));
}

export const CHAPTERS = `;FFMETADATA1
[CHAPTER]\nTIMEBASE=1/1000\nSTART=0\nEND=1600\ntitle=Début
[CHAPTER]\nTIMEBASE=1/1000\nSTART=1600\nEND=2000\ntitle=End
`;
export const chaptersOf = ({ chapters }) =>
  chapters.map(({ start_time, tags }) => [Number(start_time).toFixed(3), tags.title]);
