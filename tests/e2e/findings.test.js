/** The findings, their switches, and the marks on the timeline. */

import assert from "node:assert/strict";
import { test } from "node:test";
import init, { denoiseChannels, inspect } from "../../pkg/node.js";
import { faulty, melody, wavFile } from "./support/audio.js";
import { useSite } from "./support/browser.js";
import { alertText, button, downloaded, option, pick, shownIsnr, status } from "./support/page.js";

const site = useSite();
await init();
const RATE = 16_000;

const switchFor = (page, name) => page.getByRole("switch", { name });
const lines = (page) => page.locator("#findings-list label").allTextContents();

test("lists what the library finds, and marks the change of the noise", async (t) => {
  // Too long for the survey to read it all.
  const noisy = faulty(36);
  const { findings, changes } = inspect(noisy, RATE);
  const page = await site.open(t);
  await pick(page, wavFile("faulty.wav", noisy));
  await status(page);
  assert.deepEqual(
    await lines(page),
    findings.map(({ text }) => text),
  );
  assert.match(
    (await lines(page)).join(),
    /^Hiss at −\d+ dB,Hum at 220 Hz,Whine at 6.50 kHz, left,DC offset/,
  );

  assert.ok(changes.length === 1 && Math.abs(changes[0] - 24) < 0.2, String(changes));
  await page.getByText(/The noise changes at 0:2(3\.9|4\.[01])/).waitFor();
  const left = await page.locator("#marks i").evaluate((mark) => parseFloat(mark.style.left));
  assert.ok(Math.abs(left - (100 * changes[0]) / 36) < 0.1, `${left}%`);
  assert.deepEqual((await downloaded(page)).channels, denoiseChannels(noisy, RATE));
});

test("a switch changes the result, goes into the link, and stays with its file", async (t) => {
  const noisy = faulty(6);
  const page = await site.open(t);
  await pick(page, wavFile("faulty.wav", noisy));
  await status(page);
  assert.equal(await switchFor(page, /^Hum/).isChecked(), false);
  await page.getByText("kept: may be wanted").waitFor();

  await switchFor(page, /^Hum/).check();
  await switchFor(page, /^Whine/).uncheck();
  await switchFor(page, /^DC/).uncheck();
  const settings = { removeHz: [220], keepHz: [6500], keepOffset: true };
  const expected = denoiseChannels(noisy, RATE, settings);
  assert.notDeepEqual(expected, denoiseChannels(noisy, RATE));
  assert.deepEqual((await downloaded(page)).channels, expected);

  await page.waitForURL(/keepOffset=true/);
  const linked = await site.open(t, new URL(page.url()).hash);
  await pick(linked, wavFile("faulty.wav", noisy));
  await button(linked, "Apply them").click();
  await status(linked);
  assert.deepEqual((await downloaded(linked)).channels, expected);

  await pick(page, wavFile("another.wav", noisy));
  await page.getByRole("heading", { name: "another.wav" }).waitFor();
  await status(page);
  assert.equal(await switchFor(page, /^Whine/).isChecked(), true);
});

test("says so when there is nothing to remove, and has no findings for the paper's model", async (t) => {
  const page = await site.open(t);
  await pick(page, wavFile("silence.wav", [new Float32Array(RATE)]));
  await page.getByText("Nothing was found to remove.").waitFor();
  await option(page, "Paper");
  await page.locator("#findings").waitFor({ state: "hidden" });
});

test("the voice model is fetched only for speech, and the findings say so", async (t) => {
  const page = await site.open(t, "", { serviceWorkers: "block" });
  let fetches = 0;
  await page
    .context()
    .route("**/voice.bin", (route) => (++fetches === 1 ? route.abort() : route.continue()));
  await pick(page, wavFile("notes.wav", faulty(6)));
  await status(page);
  await page.getByText("the voice model is left out").waitFor();
  assert.equal(fetches, 0);

  await page.getByLabel("Open an example").selectOption("speech");
  assert.match(await alertText(page), /voice model could not be fetched/);
  await button(page, "Restart").click();
  await status(page);
  await page.getByText("The voice model is not needed").waitFor();

  await option(page, "Voice");
  await page.getByText(/Speech: the voice model is used \d+% of the time/).waitFor();
  const withModel = await shownIsnr(page);

  await option(page, "Music");
  await page.getByText("Music, as chosen").waitFor();
  assert.notEqual(await shownIsnr(page), withModel);
  await page.waitForURL(/content=music/);
});

/** A recording with one dropout, which should be in neither the survey's excerpts nor the first view. */
function withDropout(seconds, at) {
  const rate = 8000;
  const { noisy } = melody({ seconds, rate, noise: 0.002 });
  noisy[0].fill(0, at * rate, (at + 0.01) * rate);
  return wavFile("long.wav", noisy, rate);
}

test("damage that the survey missed gets its line unasked, in a short recording", async (t) => {
  const page = await site.open(t);
  await pick(page, withDropout(100, 61.75));
  assert.ok(await switchFor(page, "Dropouts in places").isChecked());
});

/** It is too long to be solved ahead. */
async function openWithHiddenDropout(t, at) {
  const page = await site.open(t);
  await pick(page, withDropout(330, at));
  await status(page);
  assert.doesNotMatch((await lines(page)).join(), /dropout/i);
  return page;
}

test("in a long one, such damage gets its line once Download has mended it", async (t) => {
  const page = await openWithHiddenDropout(t, 61.75);
  await downloaded(page);
  assert.ok(await switchFor(page, "Dropouts in places").isChecked());
});

test("such damage gets its line and its switch as soon as it is marked", async (t) => {
  const at = 41.75;
  const page = await openWithHiddenDropout(t, at);
  await page.getByRole("slider", { name: "Position" }).fill(String(at));
  const dropouts = switchFor(page, "Dropouts in places");
  assert.ok(await dropouts.isChecked());
  await page.getByRole("slider", { name: "Position" }).fill("0");
  await dropouts.uncheck();
  await page.waitForURL(/keepDropouts=true/);
  await status(page);
  assert.equal(await dropouts.isChecked(), false);
});

test("each newer example shows what its name says", async (t) => {
  const page = await site.open(t);
  const examples = [
    ["Speech in wind", /voice model is used/],
    ["Changing noise", /The noise changes at/],
    ["Hum and whine", /Hum at 50.*Whine at/],
    ["Guitar with dropouts", /Dropouts/],
  ];
  for (const [name, found] of examples) {
    await page.goto(site.url);
    await button(page, name).click();
    await page.locator("#findings", { hasText: found }).waitFor();
    assert.ok((await shownIsnr(page)) > 2, name);
  }
  const linked = await site.open(t, "#v=2&example=whine&add=whine&snr=12&seed=1");
  await switchFor(linked, /^Whine/).waitFor();
});
