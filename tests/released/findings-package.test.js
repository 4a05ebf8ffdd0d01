/** The npm package's exports for inspecting and repairing. `package.test.js` has the rest. */

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { root } from "../../scripts/lib/shell.js";
import { CONTENTS, KINDS, QUALITIES, RATE, SWITCHES } from "./findings-support.js";
import { assertFindings, troubled } from "./findings-support.js";
import { loadPackage, released } from "./support.js";

const { denoise, inspect, repair } = await loadPackage();
const samples = troubled();

test("both entries export the released functions", async () => {
  for (const entry of ["index", "node"]) {
    const exports = await import(`../../pkg/${entry}.js`);
    for (const name of ["inspect", "repair"]) assert.equal(typeof exports[name], "function", name);
  }
});

test("inspect tells what was found, and what the settings remove", () => {
  assertFindings(inspect([samples], RATE));
  const { findings } = inspect([samples], RATE, { keepNoise: true, repair: true });
  const removed = (kind) => findings.find((found) => found.kind === kind).removed;
  assert.deepEqual([removed("noise"), removed("clipping")], [false, true]);
});

test("repair returns a channel for each, with its peaks restored", () => {
  const [mended, ...others] = repair([samples], RATE, { quality: "fast" });
  assert.ok(mended instanceof Float32Array && mended.length === samples.length);
  assert.ok(others.length === 0 && mended.some((value) => value > 0.28));
});

test("every choice, switch and list is taken, and a profile of version 2", () => {
  const short = samples.subarray(0, RATE / 2);
  const profile = JSON.parse(readFileSync(released("../samples/profile-v2.json"), "utf8"));
  for (const settings of [
    ...CONTENTS.map((content) => ({ content })),
    ...QUALITIES.map((quality) => ({ quality, fill: [0.1, 0.11] })),
    ...SWITCHES.map((name) => ({ [name]: true })),
    ...[-12, 12].map((clickSensitivity) => ({ clickSensitivity, repair: true })),
    { method: "inertial", keepHz: [50], removeHz: [60] },
    { profile },
  ]) {
    const result = denoise(short, RATE, settings);
    assert.ok(result.length === short.length && result.every(Number.isFinite));
  }
});

test("a program that names every released type compiles", (t) => {
  const cwd = mkdtempSync(join(tmpdir(), "dpfs-types-"));
  t.after(() => rmSync(cwd, { recursive: true }));
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(join(root, "pkg"), join(cwd, "node_modules/dpfs"));
  const program = `
    import { inspect, repair } from "dpfs";
    import type { Content, Finding, Findings, Method, NoiseProfile, Quality, Settings } from "dpfs";

    const contents: Content[] = ${JSON.stringify(CONTENTS)};
    const qualities: Quality[] = ${JSON.stringify(QUALITIES)};
    const kinds: Finding["kind"][] = ${JSON.stringify(KINDS)};
    const method: Method = "inertial";
    const profile: NoiseProfile = { version: 2, spacing: 10, levels: [-90], channels: [[-90]] };
    const settings: Settings = {
      content: contents[0], quality: qualities[0], method, profile, clickSensitivity: 0,
      keepHz: [50], removeHz: [60], fill: [1, 1.01], ${SWITCHES.map((name) => `${name}: true`)}
    };
    const channels = [new Float32Array(1)];
    const mended: Float32Array[][] = [repair(channels, 8000), repair(channels, 8000, settings)];
    const found: Findings[] = [inspect(channels, 8000), inspect(channels, 8000, settings)];
    const { findings, changes, voiceShare, voice } = found[0];
    const all: [Finding[], number[], number, string] = [findings, changes, voiceShare, voice];
    const { text, level, hertz, channels: where, sure, removed } = findings[0];
    const one: [string, (number | null)[], number[], boolean[]] = [text, [level, hertz], where, [sure, removed]];`;
  writeFileSync(join(cwd, "program.mts"), program);
  const tsc = [join(root, "node_modules/typescript/bin/tsc"), "--strict", "--noEmit"];
  const flags = ["--module", "nodenext", "program.mts"];
  const { status, stdout } = spawnSync(process.execPath, [...tsc, ...flags], { cwd });
  assert.equal(status, 0, String(stdout));
});
