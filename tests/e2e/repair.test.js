/** Repair on the page: its findings, marks, live progress, filling, saving and the Lab's experiment. */

import assert from "node:assert/strict";
import { test } from "node:test";
import init, { denoiseChannels, repair } from "../../pkg/node.js";
import { isnr, melody, wavFile } from "./support/audio.js";
import { useSite } from "./support/browser.js";
import {
  adjust,
  button,
  downloaded,
  pick,
  saved,
  select,
  shownIsnr,
  status,
  until,
} from "./support/page.js";

const site = useSite();
await init();
const RATE = 16_000;

/** Notes that peak at `loudness` times full scale, and the same clipped at full scale. */
function overdriven(seconds, loudness = () => 1.8) {
  const [notes] = melody({ seconds, noise: 0.0005 }).noisy;
  const clean = notes.map((v, n) => (v / 0.3) * loudness(n / RATE));
  return { clean: [clean], clipped: [clean.map((v) => Math.max(-1, Math.min(v, 1)))] };
}

async function openWith(t, channels, link = "") {
  const page = await site.open(t, link);
  await pick(page, wavFile("take.wav", channels));
  await status(page);
  return page;
}

/** The share of a canvas's pixels that are drawn on. */
const inked = (page, id) =>
  page.locator(id).evaluate((canvas) => {
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    return data.filter((value, n) => n % 4 === 3 && value > 0).length / (data.length / 4);
  });

const peakOf = ([signal]) => signal.reduce((peak, v) => Math.max(peak, Math.abs(v)), 0);

test("repairs by default, marks the damage, and has a switch for it", async (t) => {
  const { clean, clipped } = overdriven(2);
  const page = await openWith(t, clipped);
  const { channels } = await downloaded(page);
  assert.deepEqual(channels, denoiseChannels(clipped, RATE, { repair: true }));
  assert.ok(isnr(clean, clipped, channels) > 15);
  assert.ok((await inked(page, "#damage")) > 0.05);

  await page.getByRole("switch", { name: /^Clipping in/ }).uncheck();
  assert.deepEqual((await downloaded(page)).channels, denoiseChannels(clipped, RATE));
});

test("a link of version 1 opens with repair off, which a switch turns on", async (t) => {
  const { clipped } = overdriven(2);
  const page = await openWith(t, clipped, "#v=1&keepNoise=true&keepTones=true&keepOffset=true");
  await button(page, "Apply them").click();
  const clipping = page.getByRole("switch", { name: /^Clipping in/ });
  assert.equal(await clipping.isChecked(), false);
  await clipping.check();
  assert.deepEqual((await downloaded(page)).channels, repair(clipped, RATE));
  await page.waitForURL(/v=4.*repair=true/);
});

test("integers are turned down as a whole, even for a peak in the last segment", async (t) => {
  const { clipped } = overdriven(17, (seconds) => (seconds > 15 ? 1.8 : 0.5));
  const page = await openWith(t, clipped);
  await page.getByLabel("File format").selectOption({ label: "WAV, 16-bit" });
  const [saved] = (await downloaded(page)).channels;
  const expected = denoiseChannels(clipped, RATE, { repair: true });
  const peak = peakOf(expected);
  assert.ok(peak > 1.5 && saved.length === expected[0].length);
  assert.ok(saved.every((v, n) => Math.abs(v - expected[0][n] / peak) < 2e-4));
  await page
    .locator("#notice")
    .getByText(`turned down by ${(20 * Math.log10(peak)).toFixed(1)} dB`)
    .waitFor();
});

test("added clipping is mended step by step, down to single samples", async (t) => {
  const page = await site.open(t);
  await button(page, "Clipped guitar").click();
  const final = await shownIsnr(page);
  assert.ok(final > 8, String(final));

  while ((await button(page, "Zoom in").getAttribute("aria-disabled")) !== "true") {
    await button(page, "Zoom in").click();
    // The button learns that it can do no more when it is next drawn.
    await page.evaluate(() => new Promise(requestAnimationFrame));
  }
  await page.locator("#timeline.close").waitFor();
  await button(page, "Step from start").click();
  await status(page, /^Paused: 0 iterations of repair · ISNR -?0.00/);
  for (let step = 1; step <= 8; step++) {
    await button(page, "Step").click();
    await status(page, new RegExp(`^Paused: ${step} iterations? of repair`));
  }
  const early = Number(/ISNR (\S+)/.exec(await status(page, /^Paused/))[1]);
  assert.ok(early > 0.5 && early < final, String(early));
  await button(page, "Resume solver").click();
  assert.equal(await shownIsnr(page), final);
});

test("crackle has its line and its sensitivity", async (t) => {
  const page = await site.open(t);
  await button(page, "Crackling guitar").click();
  const usual = await shownIsnr(page);
  assert.ok(usual > 10, String(usual));
  assert.ok(await page.getByRole("switch", { name: /^Clicks, \d+ a second/ }).isChecked());
  await adjust(page);
  await page.getByRole("slider", { name: /^Click sensitivity/ }).press("Home");
  await until(async () => (await shownIsnr(page)) !== usual);
});

test("a short selection is filled, and a long one refused", async (t) => {
  const { noisy } = melody({ seconds: 1, noise: 0.0005 });
  const page = await openWith(t, noisy);
  const fill = async (from, to) => {
    await select(page, from, to);
    await button(page, "Fill anew").click({ force: true });
  };
  await fill(0.6, 0.9);
  await page.getByText("Up to 100 ms can be filled").waitFor();
  await fill(0.74, 0.76);
  await page.getByText("1 selection filled").waitFor();
  assert.ok(await page.locator("#notice").isHidden());
  await page.waitForURL(/fill=/);
  const times = new URLSearchParams(new URL(page.url()).hash).get("fill").split(",").map(Number);
  assert.ok(Math.abs(times[0] - 0.74) < 0.003 && Math.abs(times[1] - 0.76) < 0.003);
  const { channels } = await downloaded(page);
  assert.deepEqual(channels, denoiseChannels(noisy, RATE, { repair: true, fill: times }));
  assert.notDeepEqual(channels, denoiseChannels(noisy, RATE));
  await button(page, "Undo the last").click();
  assert.deepEqual((await downloaded(page)).channels, denoiseChannels(noisy, RATE));
});

test("the Lab shows what the concave term and the inertia are worth", async (t) => {
  const page = await site.open(t, "#v=2&view=lab&lab.experiment=declipping&lab.clip=guitar");
  await button(page, "Run").click();
  await page.getByText(/With neither: \S+ dB after/).waitFor();
  const rows = String((await saved(page, "Save CSV")).buffer).split(/\r?\n/);
  const gain = (concave, inertia, step) =>
    Number(rows.find((row) => row.startsWith([concave, inertia, step, ""].join())).split(",")[3]);
  assert.ok(gain(1, 1, 20) > gain(1, 0, 20) + 3, "inertia is faster");
  assert.ok(gain(1, 1, 120) > gain(0, 1, 120) + 6, "the concave term goes further");
});
