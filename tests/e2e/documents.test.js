/** Each file keeps its own edits, and what it shows is what is saved for it. */

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { faulty, melody, parseWav, wavFile } from "./support/audio.js";
import { useSite } from "./support/browser.js";
import {
  adjust,
  alertText,
  button,
  downloaded,
  drop,
  opened,
  pick,
  saved,
  savedAll,
  select,
  status,
  type,
  unfold,
} from "./support/page.js";

const site = useSite();
const [one, two] = [
  wavFile("one.wav", faulty(2)),
  wavFile("two.wav", melody({ seconds: 2 }).noisy),
];
const fixture = (name) => ({
  name,
  mimeType: "",
  buffer: readFileSync(new URL(`../formats/${name}`, import.meta.url)),
});
const hiss = (page) => page.getByRole("switch", { name: /^(Hiss|Background noise)/ });

async function openWith(t, files, link = "") {
  const page = await site.open(t, link);
  await pick(page, files);
  await status(page);
  return page;
}

async function show(page, name) {
  await button(page, name).click();
  await opened(page, name);
}

async function fill(page) {
  await select(page, 0.36, 0.38);
  await button(page, "Fill anew").click();
  await page.getByText("1 selection filled").waitFor();
}

async function markNoise(page) {
  await select(page, 0.01, 0.22);
  await button(page, "Use as noise sample").click();
  await page.locator("#noise-source", { hasText: "Noise sample" }).waitFor();
}

/** The profile of white noise of this RMS, up to `top` hertz. */
function whiteProfile(name, rms, top = 8000) {
  const levels = Array(top / 10 + 1).fill(10 * Math.log10(rms ** 2 / 8000));
  const buffer = Buffer.from(JSON.stringify({ version: 1, spacing: 10, levels }));
  return { name, mimeType: "", buffer };
}

test("edits and their Undo stay with their file, and a batch saves what each shows", async (t) => {
  const page = await openWith(t, [one, two]);
  const plain = (await saved(page)).buffer;
  await hiss(page).uncheck();
  await fill(page);
  const first = (await saved(page)).buffer;
  assert.ok(!first.equals(plain));

  await show(page, "two.wav");
  assert.ok((await hiss(page).isChecked()) && (await page.locator("#fills").isHidden()));
  await page.locator("#undo[aria-disabled=true]").waitFor();
  await markNoise(page);
  await unfold(page, "Experiment");
  await page.getByLabel("Add noise").selectOption("clicks");
  const second = (await saved(page)).buffer;

  // Once with each file open, and so once with each shut.
  for (const next of ["one.wav", "two.wav"]) {
    const all = await savedAll(page, 2);
    assert.ok(all["one-denoised.wav"].equals(first) && all["two-denoised.wav"].equals(second));
    await show(page, next);
  }

  // A setting holds for every file, and undoing another file's edits leaves it alone.
  await type(page, "Sensitivity", 2);
  await page.getByText("Changed since it was saved.").first().waitFor();
  await show(page, "one.wav");
  for (let step = 0; step < 3; step++) await button(page, "Undo").click();
  await page.locator("#undo[aria-disabled=true]").waitFor();
  assert.equal(await page.getByLabel("Sensitivity value", { exact: true }).inputValue(), "2");
  await type(page, "Sensitivity", 0);
  assert.ok((await saved(page)).buffer.equals(plain));
});

test("switches, a noise sample and a format reach the batch only when they are given to it", async (t) => {
  const page = await openWith(t, [one, { ...one, name: "copy.wav" }]);
  assert.ok(await page.locator("#sharing").isHidden());
  await page.getByRole("switch", { name: /^DC/ }).uncheck();
  await markNoise(page);
  await page.getByLabel("File format").selectOption({ label: "WAV, 16-bit" });
  for (const name of ["Switches", "Noise sample", "Format"]) await button(page, name).click();
  await page.locator("#sharing").waitFor({ state: "hidden" });
  const all = await savedAll(page, 2);
  assert.ok(all["copy-denoised.wav"].equals(all["one-denoised.wav"]));

  await fill(page);
  await show(page, "copy.wav");
  assert.ok(await page.locator("#fills").isHidden());
  await page.locator("#noise-source", { hasText: "Noise profile of one" }).waitFor();
  await button(page, "Undo").click();
  await page.locator("#noise-source").waitFor({ state: "hidden" });
});

test("after a reload, the edits in the address touch a file only if the user agrees", async (t) => {
  const page = await openWith(t, one);
  const plain = await downloaded(page);
  await page.getByRole("switch", { name: /^DC/ }).uncheck();
  await fill(page);
  await markNoise(page);
  await unfold(page, "Experiment");
  await page.getByLabel("Add noise").selectOption("pink");
  const edited = await downloaded(page);
  await page.waitForURL(/keepOffset.*fill=.*add=pink.*noise=/);

  await page.reload();
  await page.getByText("cannot hold a recording").waitFor();
  await pick(page, { ...one, name: "other.wav" });
  await page
    .locator("#offer", { hasText: /1 filled selection.*Apply them to other\.wav/ })
    .waitFor();
  assert.deepEqual(await downloaded(page), plain);
  await pick(page, one);
  await opened(page, "one.wav");
  await button(page, "Apply them").click();
  assert.deepEqual(await downloaded(page), edited);

  await page.goto(`${site.url}#v=2&keepNoise=true`);
  await button(page, "Leave them out").click();
  assert.deepEqual(await downloaded(page), edited);
});

test("a file with unsaved edits stays listed when another is opened", async (t) => {
  const page = await openWith(t, one);
  await fill(page);
  await pick(page, two);
  await opened(page, "two.wav");
  await show(page, "one.wav");
  await page.getByText("1 selection filled").waitFor();
  page.once("dialog", (dialog) => dialog.accept());
  await button(page, "Take one.wav off the list").click();
  await opened(page, "two.wav");
  assert.ok(await page.locator("#batch").isHidden());
});

test("a dropped profile is loaded, shown and judged, and stays with its file", async (t) => {
  const page = await openWith(t, two);
  const automatic = await downloaded(page);
  const warning = page.locator("#noise-source-warning");
  // The recording's own noise has an RMS of 0.02.
  for (const [profile, verdict] of [
    [whiteProfile("loud.json", 0.06), /louder/],
    [whiteProfile("right.profile", 0.02), /^$/],
    [whiteProfile("faint.json", 0.004), /fainter/],
    [whiteProfile("low rate.json", 0.02, 2000), /^$/],
  ]) {
    await drop(page, profile);
    await page.locator("#findings", { hasText: `Noise profile ${profile.name}` }).waitFor();
    await warning.filter({ hasText: verdict }).waitFor({ state: "attached" });
  }
  assert.notDeepEqual(await downloaded(page), automatic);
  await drop(page, { name: "list.json", buffer: Buffer.from("[]") });
  assert.match(await alertText(page), /list\.json: This is not a noise profile/);

  await pick(page, { ...two, name: "later.wav" });
  await opened(page, "later.wav");
  assert.deepEqual(await downloaded(page), automatic);
  await drop(page, whiteProfile("room.json", 0.02), { ...two, name: "with.wav" });
  await opened(page, "with.wav");
  await page.locator("#findings", { hasText: "room.json" }).waitFor();
});

test("a profile waits for the first file, and Reset takes it off but keeps fills and switches", async (t) => {
  const page = await site.open(t);
  await drop(page, whiteProfile("room.json", 0.02));
  await page.getByText("room.json will be used").waitFor();
  await pick(page, one);
  await page.locator("#findings", { hasText: "room.json" }).waitFor();
  await page.getByRole("switch", { name: /^DC/ }).uncheck();
  await fill(page);
  await type(page, "Reduction", 5);
  await button(page, "Reset to the defaults").click();
  await page.waitForURL(/#v=2&keepOffset=true&fill=[^&]*$/);
  assert.ok(await page.locator("#noise-source").isHidden());
});

test("a format is chosen for one file, and each sound track has its own edits", async (t) => {
  const page = await openWith(t, two);
  await page.getByLabel("File format").selectOption({ label: "MP3" });
  await adjust(page);
  await page.getByLabel("Bitrate").selectOption("32");
  await pick(page, fixture("tracks.webm"));
  await opened(page, "tracks.webm");
  assert.equal(await page.getByLabel("Bitrate").inputValue(), "");
  await page.getByText("Only sound track 1 of 2 is cleaned").waitFor();
  await page.locator("#surface").scrollIntoViewIfNeeded();
  await fill(page);

  await page.getByLabel("Sound track").selectOption({ index: 1 });
  await page.getByText("Only sound track 2 of 2 is cleaned").waitFor();
  assert.ok(await page.locator("#fills").isHidden());
  assert.equal((await saved(page)).name, "tracks-denoised.webm");
  await page.locator("#notice", { hasText: "Only sound track 2 of 2 was cleaned" }).waitFor();
  await page.getByLabel("Sound track").selectOption({ index: 0 });
  await page.getByText("1 selection filled").waitFor();
});

test("a batch's summary names what failed, and what a Cancel left out", async (t) => {
  const tiny = melody({ seconds: 0.6, rate: 8000 }).noisy;
  const good = [..."abcde"].map((name) => wavFile(`${name}.wav`, tiny, 8000));
  const page = await openWith(t, [
    ...good,
    { ...two, name: "z.wav", buffer: Buffer.from("words") },
  ]);
  const all = await savedAll(page, 5);
  assert.equal(parseWav(all["e-denoised.wav"]).channels[0].length, tiny[0].length);
  const summary = page.locator("#batch-summary");
  assert.equal(await summary.textContent(), "Saved 5 of 6 files. Failed: z.wav.");
  assert.match(await page.locator("#batch-list li").first().textContent(), /^z\.wav.*audio/);

  await pick(page, good.slice(0, 2));
  await summary.filter({ hasText: /^$/ }).waitFor({ state: "attached" });
  await unfold(page, "Solver");
  await type(page, "Iterations", 100_000);
  await button(page, "Clean and save all").click();
  await button(page, "Cancel").click();
  await page.getByText("Cancelled. Saved 0 of 2 files. Not saved: a.wav, b.wav.").waitFor();
});
