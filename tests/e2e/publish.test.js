/** Loudness and Even voices on the page: what is played, what is saved, and what is said. */

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";
import init, { denoiseChannels, inspect } from "../../pkg/node.js";
import { root } from "../../scripts/lib/shell.js";
import { melody, wavFile } from "./support/audio.js";
import { BROWSERS, useSite } from "./support/browser.js";
import { floatsOf } from "./support/files.js";
import { button, downloaded, opened, pick, saved, until } from "./support/page.js";

await init();
const RATE = 16_000;
const loudnessOf = (samples) => inspect([samples], RATE).loudness;
const noted = (page, hasText) => page.locator("#publish-note", { hasText }).waitFor();
const choose = (page, name, label) =>
  page.getByLabel(name, { exact: true }).selectOption({ label });

/** The samples of a file, by the browser's own decoder. */
async function decoded(page, buffer) {
  const samples = await page.evaluate(
    async ([base64, rate]) => {
      const context = new OfflineAudioContext(1, 1, rate);
      const sound = await context.decodeAudioData(Uint8Array.fromBase64(base64).buffer);
      return new Uint8Array(sound.getChannelData(0).buffer).toBase64();
    },
    [buffer.toString("base64"), RATE],
  );
  return floatsOf(samples);
}

/** Opens four turns of one sentence, of which every other is 14 dB softer. They make two segments. */
async function openTalk(page) {
  const sentence = await decoded(page, readFileSync(join(root, "www/examples/speech.flac")));
  const [hiss] = melody({ seconds: 16, noise: 0.002 }).noisy;
  const [notes] = melody({ seconds: 16 }).clean;
  const talk = hiss.map((value, n) => {
    const gain = Math.floor(n / sentence.length) % 2 ? 0.1 : 0.5;
    return value - notes[n] + gain * sentence[n % sentence.length];
  });
  await pick(page, wavFile("talk.wav", [talk]));
  await opened(page, "talk.wav");
  return talk;
}

/** The first segment, as it is handed to the speakers when `signal` is played from the start. */
async function played(page, signal) {
  await page.evaluate(() => {
    window.start ??= AudioBufferSourceNode.prototype.start;
    window.heard = undefined;
    AudioBufferSourceNode.prototype.start = function (...times) {
      window.heard ??= this.buffer;
      window.start.apply(this, times);
    };
  });
  await page.getByRole("radio", { name: signal }).check();
  await button(page, "Play").click();
  await until(() => page.evaluate(() => window.heard !== undefined));
  await button(page, "Pause").click();
  const samples = await page.evaluate((frames) => {
    return new Uint8Array(window.heard.getChannelData(0).slice(0, frames).buffer).toBase64();
  }, 8 * RATE);
  return floatsOf(samples);
}

describe("publishing", () => {
  const site = useSite();

  test("the preview plays what is saved, and Original is as loud", async (t) => {
    const page = await site.open(t);
    const talk = await openTalk(page);
    const plain = await played(page, "Denoised");
    await choose(page, "Loudness", "Podcast, −16 LUFS");
    await page.getByLabel("Even voices").check();
    await noted(page, /dB apart are now even.*to −16\.0 LUFS/);
    await page.waitForURL(/loudness=-16.*levelVoices=true/);

    const [heard, original] = [await played(page, "Denoised"), await played(page, "Original")];
    const [result] = (await downloaded(page)).channels;
    const settings = { repair: true, loudness: -16, levelVoices: true };
    assert.deepEqual([result], denoiseChannels([talk], RATE, settings));
    assert.deepEqual(heard, result.slice(0, heard.length));
    assert.ok(Math.abs(loudnessOf(original) - loudnessOf(heard)) < 0.2);
    const [host, guest] = [0, 4].map((at) => loudnessOf(result.slice(at * RATE, (at + 4) * RATE)));
    assert.ok(Math.abs(host - guest) < 2, `${host} and ${guest}`);
    await page.locator("#notice", { hasText: "to −16.0 LUFS" }).waitFor();

    await choose(page, "Loudness", "Loudness as it is");
    await page.getByLabel("Even voices").uncheck();
    await opened(page, "talk.wav");
    assert.deepEqual(await played(page, "Denoised"), plain);
  });

  test("a link may ask for any loudness, and what cannot be had is said", async (t) => {
    const page = await site.open(t, "#v=2&example=speech&loudness=-6");
    await noted(page, "−6.0 LUFS is out of reach");
    assert.equal(await page.getByLabel("Loudness", { exact: true }).inputValue(), "-6");
    await pick(page, wavFile("one.wav", [Float32Array.of(0.25)]));
    await noted(page, "cannot be measured");
    assert.equal((await downloaded(page)).channels[0].length, 1);
  });
});

for (const browser of BROWSERS) {
  describe(`publishing in ${browser}`, () => {
    const site = useSite({ browser });

    test("an MP3 meets the target after its encoder has lowered the level", async (t) => {
      const page = await site.open(t);
      await openTalk(page);
      await choose(page, "Loudness", "Podcast, −16 LUFS");
      await choose(page, "File format", "MP3");
      const { loudness, truePeak } = inspect(
        [await decoded(page, (await saved(page)).buffer)],
        RATE,
      );
      assert.ok(Math.abs(loudness + 16) < 0.35 && truePeak < -1, `${loudness}, ${truePeak}`);
    });
  });
}
