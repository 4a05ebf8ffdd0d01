/** Sparing a stretch and erasing a box on the page, by mouse, keys and touch. */

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import init, { repair } from "../../pkg/node.js";
import { isnr, melody, wavFile } from "./support/audio.js";
import { useSite } from "./support/browser.js";
import { button, downloaded, opened, pick, select, status, until } from "./support/page.js";

const site = useSite();
await init();
const [RATE, SECONDS] = [16_000, 4];
const keysOf = (address) => Object.fromEntries(new URLSearchParams(address.split("#")[1]));

/** Notes, and the same with a squeak at 3 kHz from 1.6 to 1.9 s. */
const [clean] = melody({ seconds: SECONDS, noise: 0.001 }).noisy;
const squeaky = clean.map((value, n) => {
  const envelope =
    Math.sin((Math.PI * (n / RATE - 1.6)) / 0.3) * (Math.abs(n / RATE - 1.75) < 0.15);
  return value + 0.3 * envelope * Math.sin((2 * Math.PI * 3000 * n) / RATE);
});

async function openWith(t, channels, options) {
  const page = await site.open(t, "", options);
  await pick(page, wavFile("take.wav", channels));
  await status(page);
  return page;
}

/** Two corners of a box around the squeak, from 1.5 to 2 s and from 2.4 to 3.8 kHz. */
async function corners(page) {
  await page.locator("#plane").scrollIntoViewIfNeeded();
  const { x, y, width, height } = await page.locator("#plane").boundingBox();
  const at = (seconds, hertz) => ({
    x: x + (width * seconds) / SECONDS,
    y: y + height * (1 - Math.log1p(hertz / 700) / Math.log1p(RATE / 2 / 700)),
  });
  return [at(1.5, 3800), at(2, 2400)];
}

async function erasedBox(page) {
  await page.waitForURL(/v=4.*erase=/);
  return keysOf(page.url()).erase.split(",").map(Number);
}

const assertAroundSqueak = (box) =>
  [1.5, 2, 2400, 3800].forEach((near, n) =>
    assert.ok(Math.abs(box[n] / near - 1) < 0.05, `${box}`),
  );

test("a dragged box is heard alone, erased, drawn, undone and removed", async (t) => {
  const page = await openWith(t, [squeaky]);
  const [from, to] = await corners(page);
  await page.mouse.move(from.x, from.y);
  await page.mouse.down();
  await page.mouse.move(to.x, to.y, { steps: 3 });
  await page.mouse.up();

  // What would go to the speakers is rendered instead.
  await page.evaluate(() => {
    window.AudioContext = class extends OfflineAudioContext {
      constructor({ sampleRate }) {
        super(1, sampleRate, sampleRate);
      }
      close() {}
    };
    const { start } = AudioBufferSourceNode.prototype;
    AudioBufferSourceNode.prototype.start = function () {
      start.call(this);
      window.rendered = this.context.startRendering();
    };
  });
  await button(page, "Hear the box").click();
  await page.waitForFunction(() => window.rendered);
  const energy = await page.evaluate(async () =>
    (await window.rendered).getChannelData(0).reduce((sum, value) => sum + value ** 2 / 16_000, 0),
  );
  // The note in that half second would more than double it.
  assert.ok(Math.abs(energy / ((0.3 ** 2 * 0.3) / 4) - 1) < 0.2, `${energy}`);

  await button(page, "Erase").click();
  const erase = await erasedBox(page);
  assertAroundSqueak(erase);
  await status(page);
  assert.ok(isnr([clean], [squeaky], (await downloaded(page)).channels) > 15);
  assert.ok(isnr([clean], [squeaky], repair([squeaky], RATE, { erase })) > 20);
  const drawn = await page.locator(".erased").boundingBox();
  assert.ok(Math.hypot(drawn.x - from.x, drawn.y - from.y) < 3);

  await button(page, "Undo").click();
  await page.locator(".erased").waitFor({ state: "detached" });
  await button(page, "Redo").click();
  await page.locator("#places").getByRole("button", { name: "Remove" }).click();
  await page.locator(".erased").waitFor({ state: "detached" });
  await status(page);
  assert.ok(isnr([clean], [squeaky], (await downloaded(page)).channels) < 1);
});

test("keys make a box, move it and erase it, and a plain selection is no box", async (t) => {
  const page = await openWith(t, [squeaky]);
  await select(page, 0.25, 0.3);
  await button(page, "Erase").click({ force: true });
  await page.getByText("Draw a box of up to 2 s").waitFor();
  for (const key of ["b", "ArrowRight", "Shift+ArrowRight", "Shift+ArrowUp", "Enter"])
    await page.keyboard.press(key);
  const [start, end, low, high] = await erasedBox(page);
  assert.ok(Math.abs(start - 1.02) < 0.01 && Math.abs(end - start - 0.32) < 0.001, `${start}`);
  assert.deepEqual([low, high], [1218, 2639]);
});

test("a finger that rests and then drags draws a box", async (t) => {
  const phone = { viewport: { width: 400, height: 800 }, hasTouch: true, isMobile: true };
  const page = await openWith(t, [squeaky], phone);
  const [from, to] = await corners(page);
  const input = await page.context().newCDPSession(page);
  const send = (type, touchPoints) => input.send("Input.dispatchTouchEvent", { type, touchPoints });
  await send("touchStart", [{ x: from.x, y: to.y }]);
  await page.locator("#selection").waitFor();
  await send("touchMove", [{ x: from.x, y: from.y }]);
  await send("touchMove", [{ x: to.x, y: from.y }]);
  await send("touchEnd", []);
  await button(page, "Erase").tap();
  assertAroundSqueak(await erasedBox(page));
});

test("a selection that is left alone is shown, and saved as it was recorded", async (t) => {
  const { noisy } = melody({ seconds: SECONDS });
  const page = await openWith(t, noisy);
  await select(page, 0.2, 0.45);
  await button(page, "Leave alone").click();
  await page.locator(".spared").waitFor();
  await page.waitForURL(/v=4.*spare=/);
  await status(page);
  const [saved] = (await downloaded(page)).channels;
  const change = (from, to) =>
    Math.max(...saved.slice(from, to).map((value, n) => Math.abs(value - noisy[0][from + n])));
  assert.ok(change(0.85 * RATE, 1.75 * RATE) < 1e-4 && change(2 * RATE, 3 * RATE) > 0.01);
});

test("the stored link of version 4 opens whole, and a bad box is refused", async (t) => {
  const link = readFileSync(new URL("../samples/link-v4.txt", import.meta.url), "utf8").trim();
  const page = await site.open(t, link);
  await opened(page, "speech.flac");
  assert.equal(await page.locator(".spared, .erased").count(), 2);
  await page.locator("#places").getByRole("button").first().click();
  await until(() => !page.url().includes("spare"));
  assert.deepEqual({ ...keysOf(page.url()), spare: "0,0.5" }, keysOf(link));

  const other = await site.open(t, "#v=4&erase=0,9,100,200");
  await other.getByText(/at most 2 s apart/).waitFor();
});
