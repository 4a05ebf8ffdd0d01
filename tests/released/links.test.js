/**
 * Links of version 1 open with every released key and value. `tests/e2e/controls.test.js` checks
 * that the stored sample takes effect whole.
 */

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { useSite } from "../e2e/support/browser.js";
import { METHODS, MODELS, RANGES, endsOf, released } from "./support.js";

const NUMBERS = {
  ...RANGES,
  snr: [-10, 60],
  seed: [0, 9999],
  "lab.start": [0, 3600],
  "lab.snr": [0, 60],
  "lab.seed": [1, 100],
  "lab.steps": [10, 10_000],
  "lab.freeze": [0.02, 0.2],
  "lab.budget": [0.1, 100],
  "lab.threshold": [0.03, 1],
};

const CHOICES = {
  v: ["1"],
  view: ["lab"],
  example: ["speech", "guitar", "harmonics"],
  model: MODELS,
  method: METHODS,
  add: ["white", "pink", "hum"],
  noise: ["0:1", "0.5:1.25"],
  diagnostics: ["0", "1"],
  "lab.experiment": ["convergence", "race", "r1-r2", "gamma-alpha", "nu-eta", "counterexample"],
  "lab.clip": ["harmonics", "speech", "guitar", "examples"],
};

const site = useSite();

/** What the page says of a link, once the Lab has read its part too. */
async function noticeFor(t, values) {
  const page = await site.open(t, null);
  // Without its recording, a link is read but starts no solver.
  await page.route("**/*.flac", () => {});
  await page.goto(`${site.url}#${new URLSearchParams(values)}`);
  const lab = page.getByRole("navigation", { name: "Experiments" });
  await lab.or(page.getByText("could not be read")).first().waitFor();
  const notice = await page.locator("#notice").textContent();
  await page.close();
  return notice;
}

test("the stored sample has every key", () => {
  const sample = readFileSync(released("../samples/link-v1.txt"), "utf8").trim().slice(1);
  const keys = [...new URLSearchParams(sample).keys()];
  assert.deepEqual(keys.sort(), Object.keys({ ...NUMBERS, ...CHOICES }).sort());
});

test("every choice, and both ends of every range, is read without a fault", async (t) => {
  const count = Math.max(...Object.values(CHOICES).map((values) => values.length));
  for (let n = 0; n < count; n++) {
    const choices = Object.entries(CHOICES).map(([key, values]) => [
      key,
      values[n % values.length],
    ]);
    const link = { ...endsOf(NUMBERS, n % 2), ...Object.fromEntries(choices) };
    assert.equal(await noticeFor(t, link), "", JSON.stringify(link));
  }
});

test("the version may be left out, and the usual view named", async (t) => {
  const page = await site.open(t, "#view=denoise&example=guitar&iterations=1");
  await page.locator("#run-status", { hasText: "ran all 1 iter" }).waitFor();
});

test("a fault in either part of a link would be noticed", async (t) => {
  for (const key of ["reduction", "lab.seed"]) {
    assert.match(await noticeFor(t, { view: "lab", [key]: -1 }), /could not be read/);
  }
});
