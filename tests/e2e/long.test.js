/** Recordings of several segments, and several recordings. */

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { test } from "node:test";
import init, { denoiseChannels } from "../../pkg/node.js";
import { melody, parseWav, wavFile } from "./support/audio.js";
import { useSite } from "./support/browser.js";
import { button, downloaded, pick, status, type, until } from "./support/page.js";

const site = useSite();
const { noisy } = melody({ seconds: 47, channels: 2 });
await init();

test("the saved file equals one thread's result, with any number of workers", async (t) => {
  // Too long to be solved ahead.
  const { noisy } = melody({ seconds: 330, rate: 4000, channels: 2 });
  const expected = denoiseChannels(noisy, 4000);
  for (const cores of [1, 3]) {
    const page = await site.open(t);
    await page.evaluate(
      (value) => Object.defineProperty(navigator, "hardwareConcurrency", { value }),
      cores,
    );
    await pick(page, wavFile("long.wav", noisy, 4000));
    // The preview's own results go into the file, so this also shows that they are the same.
    await status(page);
    assert.deepEqual((await downloaded(page)).channels, expected);
  }
});

test("a short recording is solved ahead, for the newest settings alone", async (t) => {
  const page = await site.open(t);
  await page.evaluate(() => {
    window.calls = [];
    const { postMessage } = Worker.prototype;
    Worker.prototype.postMessage = function (message, ...rest) {
      if (message.args?.settings) window.calls.push(message.name);
      postMessage.call(this, message, ...rest);
    };
  });
  const calls = (name) => page.evaluate((n) => window.calls.filter((c) => c === n).length, name);
  const solvers = () => page.workers().filter((worker) => worker.url().includes("solver")).length;
  await pick(page, wavFile("long.wav", noisy));
  // The last of its five segments is out of view.
  await until(async () => (await calls("sketch")) === 5 && solvers() === 1);
  // Saving it leaves what was kept as it was.
  const expected = denoiseChannels(noisy, 16_000);
  assert.deepEqual((await downloaded(page)).channels, expected);
  assert.deepEqual((await downloaded(page)).channels, expected);
  assert.equal(await calls("clean"), 0);

  await type(page, "Reduction", 9);
  const gentler = denoiseChannels(noisy, 16_000, { reduction: 9 });
  assert.deepEqual((await downloaded(page)).channels, gentler);
});

test("playback runs on from one segment into the next, after a seek", async (t) => {
  const page = await site.open(t);
  await pick(page, wavFile("long.wav", noisy));
  await status(page);
  await page.getByRole("slider", { name: "Position" }).fill("29.5");
  await button(page, "Play").click();
  await page.locator("#clock", { hasText: /^0:3[1-9]/ }).waitFor();
});

test("a download shows progress, and can be cancelled", async (t) => {
  const page = await site.open(t, "#model=paper&iterations=20000");
  const downloads = [];
  page.on("download", (download) => downloads.push(download));
  await pick(page, wavFile("long.wav", noisy));
  await button(page, "Download").click();
  await page.locator("#time-left", { hasText: /\d left/ }).waitFor();
  await button(page, "Cancel").click();
  await button(page, "Download").waitFor();
  assert.deepEqual([downloads.length, await page.getByRole("alert").count()], [0, 0]);
});

test("several files are cleaned with the same settings, past a bad one", async (t) => {
  const [one, two] = [melody().noisy, melody({ channels: 2, rate: 8000 }).noisy];
  const bad = {
    name: "<i>notes.wav",
    mimeType: "audio/wav",
    buffer: Buffer.from("not audio at all"),
  };
  const page = await site.open(t, "#reduction=9");
  const downloads = [];
  page.on("download", (download) => downloads.push(download));
  await pick(page, [bad, wavFile("one.wav", one), wavFile("two.wav", two, 8000)]);
  await button(page, "Clean and save all").click();
  await page.getByText("Saved 2 of 3 files.").waitFor();
  while (downloads.length < 2) await page.waitForEvent("download");

  const files = page.getByRole("list", { name: "Files" }).getByRole("listitem");
  assert.match(await files.first().textContent(), /^<i>notes\.wav.*audio/);
  assert.deepEqual(
    downloads.map((d) => d.suggestedFilename()),
    ["one-denoised.wav", "two-denoised.wav"],
  );
  const second = parseWav(await readFile(await downloads[1].path()));
  assert.deepEqual(second.channels, denoiseChannels(two, 8000, { reduction: 9 }));
});
