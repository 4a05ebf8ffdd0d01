/** The paper's experiment on real recordings. Run `npm run build` first. */

import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { root } from "../../scripts/lib/shell.js";
import { paperIsnr } from "../e2e/support/isnr.js";
import { decode } from "./support/samples.js";

const shared = join(root, "../shared");

test("the paper's settings gain at least 4.8 dB on the four SQAM clips", (t) => {
  const scores = ["accordion", "harp", "piano", "violin"].map((name) => {
    const { samples, rate, channels } = decode(join(shared, `data/clean/sqam_${name}.flac`));
    assert.equal(channels, 1);
    return paperIsnr(samples.slice(rate, 3 * rate), rate, { iterations: 363 });
  });
  const mean = scores.reduce((sum, score) => sum + score) / scores.length;
  t.diagnostic(`${scores.map((score) => score.toFixed(2)).join(", ")}: mean ${mean.toFixed(2)} dB`);
  assert.ok(mean >= 4.8);
});

test("the reference traces are true copies", () => {
  const contents = (folder) =>
    Object.fromEntries(readdirSync(folder).map((n) => [n, readFileSync(join(folder, n), "utf8")]));
  assert.deepEqual(contents(join(root, "tests/reference")), contents(join(shared, "reference")));
});
