/** Fingers on the timeline. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { melody, wavFile } from "./support/audio.js";
import { useSite } from "./support/browser.js";
import { button, pick, status, until } from "./support/page.js";

const site = useSite();
const SECONDS = 8;

async function openOnPhone(t) {
  const phone = { viewport: { width: 400, height: 800 }, hasTouch: true, isMobile: true };
  const page = await site.open(t, "", phone);
  await pick(page, wavFile("take.wav", melody({ seconds: SECONDS, rate: 8000 }).noisy, 8000));
  await status(page);
  const { x, y, width } = await page.locator("#surface").boundingBox();
  const input = await page.context().newCDPSession(page);
  const send = (type, touchPoints) => input.send("Input.dispatchTouchEvent", { type, touchPoints });
  const points = (shares, up = 0) =>
    shares.map((share, id) => ({ id, x: x + share * width, y: y + 90 - up }));

  /** Each finger goes from one share of the width to another. Its clock is ours, so no load makes it rest. */
  async function swipe(from, to, { up = 0, rest = 0 } = {}) {
    await send("touchStart", points(from));
    await page.clock.runFor(rest);
    for (let step = 1; step <= 6; step++) {
      const shares = from.map((share, id) => share + ((to[id] - share) * step) / 6);
      await send("touchMove", points(shares, (up * step) / 6));
    }
    await send("touchEnd", []);
    await page.clock.runFor(50);
  }
  /** The time at a share of the width, which a tap seeks. */
  async function assertTime(share, seconds) {
    await swipe([share], [share]);
    const shown = Number(await page.locator("#position").inputValue());
    assert.ok(Math.abs(shown - seconds) < 0.15, `${shown} s`);
  }
  await page.clock.install();
  await page.clock.pauseAt(Date.now() + 60_000);
  return { page, swipe, assertTime };
}

test("a pinch zooms about the fingers, and a drag then moves the view", async (t) => {
  const { page, swipe, assertTime } = await openOnPhone(t);
  await swipe([0.4, 0.6], [0.1, 0.9]);
  await assertTime(0.1, 0.4 * SECONDS);
  await assertTime(0.9, 0.6 * SECONDS);
  await swipe([0.8], [0.3]);
  await assertTime(0.4, 0.6 * SECONDS);
  assert.ok(await page.locator("#selection-tools").isHidden());

  await swipe([0.05, 0.95], [0.42, 0.58]);
  await assertTime(0.25, 0.25 * SECONDS);
  assert.equal(await page.evaluate(() => visualViewport.scale), 1);
});

test("in a zoomed view, a finger that rests first selects, and one that goes up scrolls", async (t) => {
  const { page, swipe } = await openOnPhone(t);
  await swipe([0.4, 0.6], [0.1, 0.9]);
  await swipe([0.1], [0.3], { rest: 600 });
  await button(page, "Use as noise sample").waitFor();
  const band = () => page.locator("#selection").evaluate(({ style }) => [style.left, style.right]);
  const [left, right] = (await band()).map(parseFloat);
  assert.ok(Math.abs(left - 10) < 1 && Math.abs(right - 70) < 1, `${left} ${right}`);

  await swipe([0.8], [0.8], { up: 200 });
  await until(() => page.evaluate(() => scrollY > 0));
  assert.deepEqual((await band()).map(parseFloat), [left, right]);
});
