/** Steering the solver, experiments, noise samples and links. */

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { isnr, melody, wavFile } from "./support/audio.js";
import { useSite } from "./support/browser.js";
import {
  alertText,
  button,
  downloaded,
  pick,
  saved,
  shownIsnr,
  status,
  type,
  unfold,
} from "./support/page.js";

const site = useSite();
const { clean, noisy } = melody();
const sample = (name) => readFileSync(new URL(`../samples/${name}`, import.meta.url));

async function openWith(t, channels, link = "") {
  const page = await site.open(t, link);
  await pick(page, wavFile("take.wav", channels));
  await status(page);
  return page;
}

async function choose(page, open, file) {
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), open()]);
  await chooser.setFiles(file);
}

test("pauses, steps and resumes to the same result", async (t) => {
  const page = await openWith(t, clean, "#model=paper&iterations=30&add=white");
  const straight = await shownIsnr(page);
  await button(page, "Step from start").click();
  await status(page, /^Paused: 0 iterations/);
  await button(page, "Step").click();
  await page.locator(".readout", { hasText: /‖Δx‖ 0‖Δy‖ \d/ }).waitFor();
  await button(page, "Step").click();
  await status(page, /^Paused: 2 iterations/);
  await button(page, "Resume solver").click();
  assert.equal(await shownIsnr(page), straight);
});

test("the newest request wins, and reset brings back the paper's values", async (t) => {
  const page = await openWith(t, clean, "#model=paper&add=white");
  const papers = await shownIsnr(page);
  await unfold(page, "Model");
  await page.getByRole("slider", { name: "Fidelity" }).evaluate(async (slider) => {
    for (let position = 0; position <= 200; position += 10) {
      slider.value = position;
      slider.dispatchEvent(new Event("input"));
      await new Promise((resolve) => setTimeout(resolve, 5));
    }
  });
  const dragged = await shownIsnr(page);
  assert.ok(dragged < papers - 1);
  assert.equal(await shownIsnr(await openWith(t, clean, "#model=paper&add=white&r1=64")), dragged);
  await button(page, "Reset to the paper's values").click();
  assert.equal(await shownIsnr(page), papers);
});

test("every slider works at both ends, and a typed value is held in range", async (t) => {
  const short = melody({ seconds: 0.7, rate: 16_000 }).noisy;
  for (const link of ["model=paper&method=line-search", "model=studio", "method=fbdc"]) {
    const page = await openWith(t, short, `#${link}&iterations=3`);
    await unfold(page, "Model");
    await unfold(page, "Solver");
    const sliders = await page
      .locator(".panel input[type=range]:visible:not([name=iterations])")
      .all();
    assert.ok(sliders.length >= 8);
    for (const key of ["Home", "End"]) {
      for (const slider of sliders) await slider.press(key);
      await status(page);
      assert.ok((await downloaded(page)).channels[0].every(Number.isFinite));
    }
    await type(page, "Reduction", -5);
    assert.deepEqual((await downloaded(page)).channels, short);
    assert.equal(await page.getByRole("alert").count(), 0);
  }
});

test("stops by tolerance, and plots the diagnostics", async (t) => {
  const page = await openWith(t, noisy, "#model=paper&epsilon=1&tolerance=1e-3&diagnostics=1");
  await status(page, /within the tolerance/);
  await page.getByText("strong-convexity condition holds").waitFor();
  assert.match(await page.locator("#diagnostic-plots").textContent(), /F \d.*ψ \d.*ϖ \d.*ρₖ \d/);
  await unfold(page, "Model");
  await type(page, "Added convexity", 1);
  await type(page, "Fidelity", 2);
  await page.getByText("condition does not hold").waitFor();
  await unfold(page, "Solver");
  await page.getByLabel("Method").selectOption("fbdc");
  await page.getByRole("img", { name: "Plot: Schedule" }).waitFor({ state: "hidden" });
  assert.equal(await page.getByText("strong-convexity").count(), 0);
});

test("a clean reference gives the ISNR of the saved file", async (t) => {
  const page = await openWith(t, noisy);
  await unfold(page, "Experiment");
  const load = () => button(page, "Load a clean reference…").click();
  await choose(page, load, wavFile("short.wav", [clean[0].subarray(1)]));
  assert.match(await alertText(page), /short\.wav.*48,000 samples.*47,999 samples/);
  await choose(page, load, wavFile("clean.wav", clean));
  const measured = isnr(clean, noisy, (await downloaded(page)).channels);
  assert.ok(Math.abs((await shownIsnr(page)) - measured) < 0.01);
});

test("a file alone gets an estimate near its ISNR, and an experiment draws both", async (t) => {
  const page = await openWith(t, noisy);
  const estimate = Number(/estimated ISNR about (\S+)/.exec(await status(page))[1]);
  const measured = isnr(clean, noisy, (await downloaded(page)).channels);
  assert.ok(Math.abs(estimate - measured) < 3, `${estimate} for ${measured}`);
  await page.locator(".readout:visible", { hasText: /estimated ISNR \d/ }).waitFor();

  const experiment = await openWith(t, clean, "#add=white");
  await experiment.locator(".readout:visible", { hasText: /ISNR \d.*estimate \d/ }).waitFor();
});

test("a slider that moves during playback is heard at once, and ends as it would at rest", async (t) => {
  const page = await openWith(t, noisy);
  await page.keyboard.press("l");
  await page.click("#play");
  await page.evaluate(() => {
    const post = Worker.prototype.postMessage;
    window.asked = [];
    Worker.prototype.postMessage = function (message, ...rest) {
      window.asked.push(message.name);
      return post.call(this, message, ...rest);
    };
  });
  await type(page, "Sensitivity", 3);
  await status(page);
  const asked = await page.evaluate(() => window.asked);
  assert.equal(
    asked.find((name) => name === "glimpse" || name === "start"),
    "glimpse",
  );
  const atRest = await openWith(t, noisy, "#sensitivity=3");
  assert.deepEqual(await downloaded(page), await downloaded(atRest));
});

test("adds each kind of noise at the chosen ratio", async (t) => {
  const page = await openWith(t, clean, "#reduction=0&add=white&snr=10");
  await unfold(page, "Experiment");
  const kinds = page.getByLabel("Add noise");
  const silence = [new Float32Array(clean[0].length)];
  const results = new Set();
  for (const kind of ["white", "pink", "hum", "file"]) {
    const noise = wavFile("fan.wav", melody({ seconds: 0.4, rate: 44_100 }).noisy, 44_100);
    if (kind !== "file") await kinds.selectOption(kind);
    else await page.locator("#noise-file").setInputFiles(noise);
    await page
      .locator("#experiment-summary", { hasText: kind === "file" ? "fan" : kind })
      .waitFor();
    const { channels } = await downloaded(page);
    assert.ok(Math.abs(isnr(clean, silence, channels) - 10) < 0.3, kind);
    results.add(channels[0][100]);
  }
  assert.equal(results.size, 4);
});

test("a dragged noise sample is used, saved, and loaded for another file", async (t) => {
  const page = await openWith(t, noisy);
  const automatic = await downloaded(page);
  const box = await page.locator("#surface").boundingBox();
  await page.mouse.move(box.x + 5, box.y + 100);
  await page.mouse.down();
  await page.mouse.move(box.x + box.width * 0.15, box.y + 100, { steps: 3 });
  await page.mouse.up();
  await button(page, "Use as noise sample").click();
  await page.waitForURL(/noise=0\.0\d+%3A0\.4[45]/);
  const sampled = await downloaded(page);
  assert.notDeepEqual(sampled, automatic);
  assert.ok(isnr(clean, noisy, sampled.channels) > 10);

  await unfold(page, "Noise sample");
  const { name, buffer } = await saved(page, "Save profile");
  const other = await openWith(t, noisy);
  await unfold(other, "Noise sample");
  const load = () => button(other, "Load profile…").click();
  await choose(other, load, wavFile("noise.wav", noisy));
  assert.match(await alertText(other), /not a noise profile/);
  await choose(other, load, { name, buffer, mimeType: "application/json" });
  await other.locator("#noise-summary", { hasText: "take-noise.json" }).waitFor();
  assert.deepEqual(await downloaded(other), sampled);

  await other.getByLabel("From", { exact: true }).fill("50");
  await other.getByLabel("To", { exact: true }).fill("60");
  await other.keyboard.press("Enter");
  assert.match(await alertText(other), /outside the recording/);
  assert.deepEqual(await downloaded(other), automatic);
});

test("a noise sample is typed as the clock shows it, and stays with its file", async (t) => {
  const page = await site.open(t);
  const long = melody({ seconds: 65, rate: 8000 }).noisy;
  await pick(page, [wavFile("one.wav", long, 8000), wavFile("two.wav", noisy)]);
  await unfold(page, "Noise sample");
  const summary = (hasText) => page.locator("#noise-summary", { hasText }).waitFor();
  async function mark(from, to) {
    await page.getByLabel("From", { exact: true }).fill(from);
    // Leaving the field may set a sample, and the next frame then rewrites both fields.
    await page.keyboard.press("Tab");
    await page.evaluate(() => new Promise(requestAnimationFrame));
    await page.getByLabel("To", { exact: true }).fill(to);
    await page.keyboard.press("Enter");
  }
  await mark("soon", "1:02");
  assert.match(await alertText(page), /two times, such as/);
  await mark("1:00", "1:02");
  await page.getByRole("status").filter({ hasText: "may hold a voice or a note" }).waitFor();
  await mark(" 60", "1:00,45");
  await summary("1:00 to 1:00.45");
  await page.waitForURL(/noise=60%3A60\.45/);
  await status(page);
  assert.ok(await page.locator("#notice").isHidden());

  await button(page, "two.wav").click();
  await summary("automatic");
  await button(page, "one.wav").click();
  await summary("1:00 to 1:00.45");
});

test("a link repeats an experiment exactly", async (t) => {
  const page = await site.open(t);
  await button(page, "Speech").click();
  await type(page, "Sensitivity", 2.5);
  await unfold(page, "Experiment");
  await type(page, "Seed", 77);
  await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  await button(page, "Copy link").click();
  await page.getByText("Link copied").waitFor();
  const link = await page.evaluate(() => navigator.clipboard.readText());
  assert.equal(link, page.url());
  const again = await site.open(t, new URL(link).hash);
  assert.deepEqual(await saved(again), await saved(page));

  // An example's added noise must never reach the user's own file.
  await type(page, "Reduction", 0);
  await pick(page, wavFile("mine.wav", noisy));
  await page.getByRole("heading", { name: "mine.wav" }).waitFor();
  assert.deepEqual((await downloaded(page)).channels, noisy);
});

for (const version of [1, 2])
  test(`a link of version ${version} opens whole`, async (t) => {
    const link = String(sample(`link-v${version}.txt`)).trim();
    const page = await site.open(t, link);
    await page.locator("#run-status", { hasText: "ran all 5 iter" }).waitFor({ state: "attached" });
    await page.getByRole("heading", { name: "Race" }).waitFor();
    assert.ok(await page.locator("#notice").isHidden());
    await page.evaluate(() => history.replaceState(null, "", "#stale"));
    await button(page, "Race").click();
    await page.waitForURL(/v=2/);
    const entries = (hash) => Object.fromEntries(new URLSearchParams(hash.slice(1)));
    assert.deepEqual(entries(new URL(page.url()).hash), {
      repair: "false",
      ...entries(link),
      v: "2",
    });
  });

test("a malformed link falls back to the defaults, with a notice", async (t) => {
  const faults = {
    "reduction=6&r1=-1": /r1 must be a number from 1 to 64/,
    "reduction=": /reduction must be/,
    "reduction=6&model=<b>x</b>": /no model called "<b>x<\/b>"/,
    "reduction=6&v=99": /another version/,
    "reduction=6&noise=3:1": /START:END/,
    "example=__proto__": /example must be one of/,
    "%%%": /no setting called "%%%"$/,
  };
  for (const [link, cause] of Object.entries(faults)) {
    const page = await openWith(t, noisy, `#${link}`);
    assert.match(await page.locator("#notice").textContent(), cause);
    assert.notEqual(await page.getByLabel("Reduction value").inputValue(), "6");
    await page.close();
  }
});
