/** Recording from the microphone, which Chromium fakes with beeps. */

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { melody, wavFile } from "./support/audio.js";
import { useSite } from "./support/browser.js";
import { alertText, button, downloaded, opened, pick, saved, status } from "./support/page.js";

const site = useSite({
  args: ["--use-fake-device-for-media-stream", "--use-fake-ui-for-media-stream"],
});
const stopButton = (page) => page.getByRole("button", { name: /Stop recording (?!0:0[01])\d/ });

const TAKE = "microphone recording 1";
const row = (page) => page.getByRole("list", { name: "Your takes" }).getByRole("listitem");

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

test("a take leaves the batch listed, can be stopped from anywhere, and stays until it is deleted", async (t) => {
  const page = await site.open(t, "", { viewport: { width: 360, height: 640 } });
  const { noisy } = melody({ seconds: 1 });
  await pick(page, [wavFile("one.wav", noisy), wavFile("two.wav", noisy)]);
  await status(page);
  await button(page, "Record").click();
  await button(page, "Lab").click();
  await page.getByRole("heading", { name: "Convergence" }).waitFor();
  await stopButton(page).waitFor();
  await page.evaluate(() => scrollTo(0, 9999));
  const stop = await stopButton(page).boundingBox();
  assert.ok(stop.y >= 0 && stop.y < 100 && (await page.evaluate(() => scrollY)) > 300);
  await stopButton(page).click();
  await button(page, "Denoise").click();
  await opened(page, TAKE);
  assert.equal(await page.locator("#batch-list li").count(), 2);
  const first = await downloaded(page);

  await page.reload();
  await button(page, TAKE).click();
  await opened(page, TAKE);
  assert.deepEqual(await downloaded(page), first);
  assert.doesNotMatch(await row(page).textContent(), /broke off/);

  for (const answer of ["dismiss", "accept"]) {
    page.once("dialog", (dialog) => dialog[answer]());
    await button(page, `Delete ${TAKE}`).click();
  }
  await page.locator("#welcome").waitFor();
  const left = await page.evaluate(async () => {
    const done = (request) =>
      new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
    const stores = (await done(indexedDB.open("dpfs-takes"))).transaction(["takes", "parts"]);
    return Promise.all(["takes", "parts"].map((name) => done(stores.objectStore(name).count())));
  });
  assert.deepEqual(left, [0, 0]);
});

test("a take survives a crash, and says that it broke off", async (t) => {
  const page = await site.open(t);
  await button(page, "Record").click();
  await page.getByRole("button", { name: /Stop recording 0:0[3-9]/ }).waitFor();
  const next = await page.context().newPage();
  next.setDefaultTimeout(60_000);
  await next.goto(site.url);
  await next.locator("[data-record]:enabled").first().waitFor();
  assert.equal(await row(next).count(), 0, "it is not offered while it is being recorded");

  const session = await page.context().newCDPSession(page);
  session.send("Page.crash").catch(() => {});
  await row(next).filter({ hasText: "It broke off early." }).waitFor();
  await button(next, TAKE).click();
  const { rate, channels } = await downloaded(next);
  assert.ok(channels[0].length > 1.5 * rate);
});

test("a take whose microphone goes says so, and one that is not stored says that", async (t) => {
  const page = await site.open(t);
  await page.evaluate(() => {
    const ask = navigator.mediaDevices.getUserMedia.bind(navigator.mediaDevices);
    navigator.mediaDevices.getUserMedia = async (wish) => (window.stream = await ask(wish));
    IDBObjectStore.prototype.put = () => {
      throw new DOMException("full", "QuotaExceededError");
    };
  });
  await button(page, "Record").click();
  await page.getByText("will not store this take").waitFor();
  await page.evaluate(() => window.stream.getTracks()[0].stop());
  assert.match(await alertText(page), /broke off early/);
  await row(page)
    .filter({ hasText: /broke off early.*would not store it/ })
    .waitFor();
  await downloaded(page);
  assert.ok(await isGuarded(page));
});

test("a take outlives a failed opening, and another file that overtakes it", async (t) => {
  const page = await site.open(t, "", { serviceWorkers: "block" });
  const reader = "**/read.worker.js";
  await page.context().route(reader, (route) => route.abort(), { times: 1 });
  await button(page, "Record").click();
  await stopButton(page).click();
  assert.match(await alertText(page), /microphone recording 1: .*worker/);
  const raw = await saved(page, `Save as recorded: ${TAKE}`);
  assert.deepEqual([raw.name, raw.buffer.readUInt32BE(0)], [`${TAKE}.webm`, 0x1a45dfa3]);

  await page.context().route(reader, () => {}, { times: 1 });
  await button(page, TAKE).click();
  await button(page, "Speech").click();
  await opened(page, "speech.flac");
  await button(page, TAKE).click();
  await opened(page, TAKE);
});

test("a take that version 1 stored opens whole", async (t) => {
  const stored = JSON.parse(readFileSync(new URL("../samples/take-v1.json", import.meta.url)));
  const page = await site.open(t, "offline.worker.js");
  await page.evaluate(async ({ header, type, parts }) => {
    const opening = indexedDB.open("dpfs-takes", 1);
    opening.onupgradeneeded = () => {
      opening.result.createObjectStore("takes", { keyPath: "id" }).put(header);
      const store = opening.result.createObjectStore("parts");
      parts.forEach((part, index) =>
        store.put(new Blob([Uint8Array.fromBase64(part)], { type }), [header.id, index]),
      );
    };
    await new Promise((resolve) => (opening.onsuccess = resolve));
  }, stored);
  await page.goto(site.url);
  await button(page, stored.header.name).click();
  const { rate, channels } = await downloaded(page);
  assert.deepEqual([rate, channels[0].length], [48_000, stored.frames]);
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
