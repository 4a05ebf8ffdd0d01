/** Saving the kind of file that was brought, from the built site, in both browsers. */

import assert from "node:assert/strict";
import { join } from "node:path";
import { describe, test } from "node:test";
import { root } from "../../scripts/lib/shell.js";
import { melody, parseWav, wavFile } from "./support/audio.js";
import { BROWSERS, useSite } from "./support/browser.js";
import { adjust, button, pick, saved, status, type } from "./support/page.js";

const path = (name) => join(root, "tests/formats", name);
const choose = (page, label) => page.getByLabel("File format").selectOption({ label });

/** Opens a file, and has it come back unchanged. */
async function open(page, file) {
  await pick(page, file);
  await page.locator("#file-name", { hasText: file.name ?? file.split(/[/\\]/).at(-1) }).waitFor();
  await type(page, "Reduction", 0);
}

async function savedAs(page, label) {
  await choose(page, label);
  return saved(page);
}

const samplesOf = async (page) => parseWav((await savedAs(page, "WAV, float")).buffer).channels;

/** In dB. A shift of one sample brings it below 20. */
function agreement([a], [b]) {
  assert.equal(b.length, a.length);
  const energy = (signal) => signal.reduce((sum, value) => sum + value ** 2, 0);
  return 10 * Math.log10(energy(a) / energy(a.map((value, n) => value - b[n])));
}

for (const browser of BROWSERS) {
  describe(`saving in ${browser}`, () => {
    const site = useSite({ browser });

    test("each lossy format comes back as itself, in time and of the same length", async (t) => {
      const page = await site.open(t);
      const { clean } = melody({ seconds: 1.01, rate: 48_000 });
      const tone = [clean[0].map((value, n) => value + 0.2 * Math.sin(n / 4))];
      for (const label of ["MP3", "M4A", "Opus", "Ogg"]) {
        await open(page, wavFile("tone.wav", tone, 48_000));
        const first = await savedAs(page, label);
        assert.equal(first.name, `tone-denoised.${label.toLowerCase()}`);
        await open(page, { ...first, mimeType: "" });
        const decibels = agreement(tone, await samplesOf(page));
        assert.ok(decibels > 20, `${label}: ${decibels} dB`);
      }
      await choose(page, "Same as the original");
      assert.match((await saved(page)).name, /\.ogg$/);
    });

    test("a video comes back with the chosen track replaced, and its picture follows", async (t) => {
      const page = await site.open(t);
      await open(page, path("tracks.webm"));
      const picture = page.locator("#picture");
      await picture.waitFor();
      await page.getByLabel("Position").focus();
      await page.keyboard.press("End");
      await page.waitForFunction(() => document.querySelector("video").currentTime > 2);
      const first = await samplesOf(page);

      await page.getByLabel("Sound track").selectOption({ label: "Sound 2: swe, mono" });
      await page.locator("#file-facts", { hasText: "mono" }).waitFor();
      await status(page);
      const video = await savedAs(page, "Same as the original");
      assert.equal(video.name, "tracks-denoised.webm");
      await open(page, { ...video, mimeType: "" });
      await picture.waitFor();
      assert.deepEqual(await samplesOf(page), first);

      await open(page, path("s16.wav"));
      await picture.waitFor({ state: "hidden" });
      assert.ok(await page.getByLabel("Sound track").isHidden());
    });

    if (browser !== "chromium") return;
    test("an MP4 stays one by default, and the bitrate can be chosen", async (t) => {
      const page = await site.open(t);
      await open(page, path("fragments.mp4"));
      const video = await saved(page);
      assert.equal(video.name, "fragments-denoised.mp4");
      await adjust(page);
      await page.getByLabel("Bitrate").selectOption("64");
      const kbps = (await savedAs(page, "MP3")).buffer.length / 1000;
      assert.ok(kbps > 64 && kbps < 68, `${kbps} kB for 8 s`);
      const original = await samplesOf(page);
      await open(page, { ...video, mimeType: "" });
      assert.ok(agreement(original, await samplesOf(page)) > 20);
      await page.locator("#picture").waitFor();
    });

    test("a batch keeps each file's kind, and encoders load only when needed", async (t) => {
      const page = await site.open(t, null, { serviceWorkers: "block" });
      const [fetched, names] = [[], []];
      const note = ({ url }) => url.includes("/libraries/") && fetched.push(url.split("/").at(-1));
      site.server.on("request", note);
      t.after(() => site.server.off("request", note));
      page.on("download", (download) => names.push(download.suggestedFilename()));
      await page.goto(site.url);
      await pick(page, ["s24.aiff", "s16.flac", "layer3.mp3"].map(path));
      await saved(page);
      assert.deepEqual(fetched, []);
      await button(page, "Clean and save all").click();
      while (names.length < 4) await page.waitForEvent("download");
      assert.deepEqual(
        names.map((name) => name.split(".")[1]),
        ["aiff", "aiff", "flac", "mp3"],
      );
      assert.deepEqual(
        ["mp3.js", "aac.js"].map((name) => fetched.includes(name)),
        [true, false],
      );
    });

    test("peaks past full scale are turned down for a lossy file, which is said", async (t) => {
      const page = await site.open(t);
      const loud = melody({ seconds: 1 }).clean.map((signal) => signal.map((value) => 6 * value));
      await open(page, wavFile("loud.wav", loud));
      const file = await savedAs(page, "MP3");
      await page.locator("#notice", { hasText: /Turned down by/ }).waitFor();
      await open(page, { ...file, mimeType: "" });
      const peak = (await samplesOf(page))[0].reduce((most, value) => Math.max(most, value));
      assert.ok(peak > 0.8 && peak < 1, `${peak}`);
    });
  });
}
