/** Recording from the microphone, which Chromium fakes with beeps. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { useSite } from "./support/browser.js";
import { alertText, button, downloaded, status } from "./support/page.js";

const site = useSite({
  args: ["--use-fake-device-for-media-stream", "--use-fake-ui-for-media-stream"],
});
const stopButton = (page) => page.getByRole("button", { name: /Stop recording 0:0[2-9]/ });

/** Whether the browser would ask before leaving. */
const isGuarded = (page) =>
  page.evaluate(() => !dispatchEvent(new Event("beforeunload", { cancelable: true })));

test("the microphone records with the browser's own processing off", async (t) => {
  const page = await site.open(t);
  await page.evaluate(() => {
    const ask = navigator.mediaDevices.getUserMedia.bind(navigator.mediaDevices);
    navigator.mediaDevices.getUserMedia = async (wish) => (window.stream = await ask(wish));
  });
  await button(page, "Record").click();
  await page.waitForFunction(
    () => parseInt(document.querySelector(".recording")?.style.getPropertyValue("--level")) > 50,
  );
  const stop = stopButton(page);
  await stop.waitFor();
  const used = await page.evaluate(() => window.stream.getAudioTracks()[0].getSettings());
  assert.deepEqual(
    [used.noiseSuppression, used.echoCancellation, used.autoGainControl],
    [false, false, false],
  );
  await stop.click();
  const { rate, channels } = await downloaded(page);
  assert.ok(channels[0].length > rate && channels[0].some((value) => Math.abs(value) > 0.01));
  assert.equal(await page.evaluate(() => window.stream.active), false);
});

test("a microphone recording is kept, and guarded, until it has been saved", async (t) => {
  const page = await site.open(t);
  assert.ok(!(await isGuarded(page)));
  await button(page, "Record").click();
  await stopButton(page).waitFor();
  assert.ok(await isGuarded(page));
  await stopButton(page).click();
  await status(page);

  await page.getByLabel("Open an example").selectOption("guitar");
  await page.getByRole("heading", { name: "guitar.flac" }).waitFor();
  assert.ok(await isGuarded(page));
  await button(page, "microphone recording 1").click();
  await page.getByRole("heading", { name: "microphone recording 1" }).waitFor();
  await downloaded(page);
  await page.getByText(/^Saved microphone recording 1-denoised\.wav, \d+ kB/).waitFor();
  assert.ok(!(await isGuarded(page)));
});

test("a recorder that will not start is reported, and the microphone is closed", async (t) => {
  const page = await site.open(t);
  await page.evaluate(() => {
    MediaRecorder.prototype.start = function () {
      window.stream = this.stream;
      throw new Error("no encoder");
    };
  });
  await button(page, "Record").click();
  assert.match(await alertText(page), /microphone failed: no encoder/);
  assert.equal(await page.evaluate(() => window.stream.active), false);
});

test("Safari is told when the page plays and when it records", async (t) => {
  const page = await site.open(t, "#example=speech");
  await page.evaluate(() => (navigator.audioSession = { type: "auto" }));
  const session = () => page.evaluate(() => navigator.audioSession.type);
  await button(page, "Play").click();
  assert.equal(await session(), "playback");
  await button(page, "Record").click();
  await button(page, "Play").click();
  assert.equal(await session(), "auto");
});
