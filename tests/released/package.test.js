/** The npm package's exports, settings and types. `tests/e2e/package.test.js` installs it. */

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { root } from "../../scripts/lib/shell.js";
import { parseWav } from "../e2e/support/audio.js";
import { METHODS, MODELS, PROFILE, RANGES, endsOf, loadPackage, released } from "./support.js";

const { denoise, denoiseChannels } = await loadPackage();
const { rate, channels } = parseWav(readFileSync(released("paper/input.wav")));
const [samples] = channels;

test("both entries export the released functions", async () => {
  for (const entry of ["index", "node"]) {
    const exports = await import(`../../pkg/${entry}.js`);
    for (const name of ["default", "denoise", "denoiseChannels"])
      assert.equal(typeof exports[name], "function", name);
  }
});

test("settings may be left out, and samples may be a plain array", () => {
  const usual = denoise(samples, rate);
  assert.ok(usual instanceof Float32Array && usual.length === samples.length);
  const unset = { model: undefined, method: null, reduction: undefined, profile: null };
  for (const settings of [null, {}, unset])
    assert.deepEqual(denoise([...samples], rate, settings), usual);
  assert.deepEqual(denoiseChannels([samples], rate), [usual]);
  assert.throws(() => denoise(samples, rate, { reduction: -1 }), /^Error: .*reduction/);
});

test("models, methods, and both ends of every numeric setting", () => {
  for (const model of MODELS) {
    for (const method of METHODS) {
      for (const end of [0, 1]) {
        const result = denoise(samples, rate, { model, method, ...endsOf(RANGES, end) });
        assert.ok(result.length === samples.length && result.every(Number.isFinite));
      }
    }
  }
});

test("a profile of version 1 is used", () => {
  const profile = JSON.parse(readFileSync(PROFILE, "utf8"));
  assert.notDeepEqual(denoise(samples, rate, { profile }), denoise(samples, rate));
});

test("a program that names every released type compiles", (t) => {
  const cwd = mkdtempSync(join(tmpdir(), "dpfs-types-"));
  t.after(() => rmSync(cwd, { recursive: true }));
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(join(root, "pkg"), join(cwd, "node_modules/dpfs"));
  const program = `
    import init, { denoise, denoiseChannels } from "dpfs";
    import type { Method, Model, NoiseProfile, Settings } from "dpfs";

    declare const source: RequestInfo | URL | Response | BufferSource | WebAssembly.Module;
    const loading: Promise<void>[] = [init(), init(source)];
    const models: Model[] = ${JSON.stringify(MODELS)};
    const methods: Method[] = ${JSON.stringify(METHODS)};
    const profile: NoiseProfile = { version: 1, spacing: 10, levels: [-90, -90] };
    const stored: { version: number; spacing: number; levels: number[] } = profile;
    const settings: Settings = { model: models[0], method: methods[0], profile };
    const numeric: Settings = ${JSON.stringify(endsOf(RANGES, 0))};
    const numbers: (number | undefined)[] = [${Object.keys(RANGES).map((name) => `numeric.${name}`)}];
    const one: Float32Array[] = [denoise([0], 8000), denoise(new Float32Array(1), 8000, settings), denoise([0], 8000, null)];
    const several: Float32Array[][] = [denoiseChannels(one, 8000), denoiseChannels(one, 8000, {})];`;
  writeFileSync(join(cwd, "program.mts"), program);
  const tsc = [join(root, "node_modules/typescript/bin/tsc"), "--strict", "--noEmit"];
  const { status, stdout } = spawnSync(
    process.execPath,
    [...tsc, "--module", "nodenext", "program.mts"],
    { cwd },
  );
  assert.equal(status, 0, String(stdout));
});
