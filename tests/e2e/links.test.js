/** Links that meet an open page, the browser's history, and the files that no link can hold. */

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { melody, wavFile } from "./support/audio.js";
import { useSite } from "./support/browser.js";
import { openLab, tune } from "./support/lab.js";
import { alertText, button, drop, opened, pick, status } from "./support/page.js";

const site = useSite();
const sample = (name) => readFileSync(new URL(`../samples/${name}`, import.meta.url));
const keysOf = (address) => Object.fromEntries(new URLSearchParams(address.split("#")[1]));

async function copyLink(page) {
  await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  await button(page, "Copy link").click();
  await page.getByText("Link copied").waitFor();
  return { keys: keysOf(page.url()), notice: await page.locator("#notice").textContent() };
}

test("a Lab link that is pasted over an experiment leaves it to Back, and in later links", async (t) => {
  const experiment = "#v=2&example=speech&reduction=7&add=pink&snr=9&seed=4";
  const page = await site.open(t, experiment);
  await status(page);
  // An example opens with a slow climb, whose end is a little higher than the usual run's.
  await button(page, "Restart").click();
  const solved = async () => /ISNR \S+/.exec(await status(page, /^Done.*ran all/))[0];
  const isnr = await solved();
  await page.goto(`${site.url}#v=2&view=lab&lab.experiment=race`);
  await page.getByRole("heading", { name: "Race" }).waitFor();
  await page.waitForURL(/view=lab&example=speech&add=pink/);

  await page.goBack();
  assert.equal(await solved(), isnr);
  assert.deepEqual((await copyLink(page)).keys, keysOf(experiment));
  await page.goForward();
  await page.getByRole("heading", { name: "Race" }).waitFor();
});

test("Back from an example's link returns to the user's own file, with its edits", async (t) => {
  const page = await site.open(t);
  await pick(page, wavFile("mine.wav", melody({ seconds: 2 }).noisy));
  await page.getByRole("switch", { name: /^Hiss/ }).uncheck();
  await page.waitForURL(/keepNoise/);
  await page.goto(`${site.url}#v=2&example=speech`);
  await opened(page, "speech.flac");
  await page.goBack();
  await opened(page, "mine.wav");
  assert.equal(await page.getByRole("switch", { name: /^Hiss/ }).isChecked(), false);
});

test("the clip From Denoise is named in a link if it is an example, and else both are told", async (t) => {
  const page = await site.open(t, "#v=2&view=lab&example=wind");
  await page.locator("#lab option[value=loaded]:enabled").waitFor({ state: "attached" });
  await page.locator("#lab select").selectOption("loaded");
  const named = await copyLink(page);
  assert.deepEqual([named.keys["lab.clip"], named.notice], ["speech", "Link copied."]);

  await drop(page, tune("mine.wav", 400).file);
  await opened(page, "mine.wav");
  await button(page, "Lab").click();
  const own = await copyLink(page);
  assert.match(own.notice, /a clip for the Lab/);
  assert.deepEqual(own.keys, { v: "3", view: "lab", lacks: "clip" });

  const other = await site.open(t, new URL(page.url()).hash);
  await other.locator("#notice", { hasText: "made with a clip for the Lab" }).waitFor();
  await button(other, "Run").click();
  assert.match(await alertText(other), /Choose clean files/);
});

test("a link that lacks a profile says so at both ends, and the stored one opens whole", async (t) => {
  const page = await site.open(t, "#v=2&example=speech");
  await opened(page, "speech.flac");
  await drop(page, { name: "room.json", buffer: sample("profile-v1.json") });
  await page.locator("#findings", { hasText: "room.json" }).waitFor();
  const { keys, notice } = await copyLink(page);
  assert.deepEqual([keys.v, keys.lacks], ["3", "profile"]);
  assert.match(notice, /a noise profile/);

  const link = String(sample("link-v3.txt")).trim();
  const other = await site.open(t, link);
  await other.locator("#file-name", { hasText: "speech.flac" }).waitFor({ state: "attached" });
  assert.match(
    await other.locator("#notice").textContent(),
    /a noise profile, a noise file, a clean reference and a clip for the Lab/,
  );
  assert.deepEqual((await copyLink(other)).keys, { ...keysOf(link), lacks: "clip" });
});

test("another link in the same tab wipes what was measured, and reruns the counterexample", async (t) => {
  const lab = await openLab(site, t, { experiment: "gamma-alpha", steps: 10 }, [
    tune("a.wav", 400).file,
  ]);
  await lab.run();
  const conditions = lab.bench.locator(".lab-conditions");
  for (const epsilon of [1, 0.5]) {
    await lab.page.goto(
      `${site.url}#v=2&view=lab&lab.experiment=counterexample&lab.threshold=${epsilon}`,
    );
    await conditions.filter({ hasText: `ε = ${epsilon};` }).waitFor();
  }
  await button(lab.page, "Sweep γ × α").click();
  assert.equal(await lab.findings(), "");
  assert.ok(await button(lab.bench, "Save CSV").isDisabled());
});
