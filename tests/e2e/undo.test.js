/** Undo and redo of settings, switches and selections. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { faulty, wavFile } from "./support/audio.js";
import { useSite } from "./support/browser.js";
import {
  adjust,
  alertText,
  button,
  downloaded,
  pick,
  status,
  type,
  unfold,
  until,
} from "./support/page.js";

const site = useSite();
const noisy = faulty(3);

async function open(t) {
  const page = await site.open(t);
  await pick(page, wavFile("take.wav", noisy));
  await status(page);
  return page;
}

const spent = (page, id) => page.locator(`#${id}[aria-disabled=true]`).waitFor();
const shows = (page, label, value) =>
  until(
    async () => (await page.getByLabel(`${label} value`, { exact: true }).inputValue()) === value,
  );

/** Drags across an element, with a frame drawn after each move. */
async function drag(page, locator, ...shares) {
  const { x, y, width, height } = await locator.boundingBox();
  for (const [index, share] of shares.entries()) {
    await page.mouse.move(x + share * width, y + height / 2);
    if (index === 0) await page.mouse.down();
    await page.evaluate(() => new Promise(requestAnimationFrame));
  }
  await page.mouse.up();
}

test("a switch, a selection and its use are undone and redone in turn", async (t) => {
  const page = await open(t);
  await spent(page, "undo");
  const first = await downloaded(page);
  await page.getByRole("switch", { name: /^DC/ }).uncheck();
  await drag(page, page.locator("#surface"), 0.01, 0.05, 0.15);
  await button(page, "Use as noise sample").click();
  const last = await downloaded(page);
  assert.notDeepEqual(last, first);

  await button(page, "Undo").click();
  await page.locator("#selection").waitFor();
  assert.ok(await page.locator("#noise-sample").isHidden());
  await page.keyboard.press("Control+z");
  await page.locator("#selection").waitFor({ state: "hidden" });
  await page.keyboard.press("Meta+z");
  await spent(page, "undo");
  assert.deepEqual(await downloaded(page), first);

  await button(page, "Redo").click();
  await page.keyboard.press("Control+Shift+Z");
  await page.keyboard.press("Control+y");
  await spent(page, "redo");
  assert.deepEqual(await downloaded(page), last);

  await pick(page, wavFile("next.wav", noisy));
  await spent(page, "undo");
});

test("one drag of a slider, or one held key, is one step", async (t) => {
  const page = await open(t);
  await adjust(page);
  const slider = page.getByRole("slider", { name: "Reduction" });
  await drag(page, slider, 0.5, 0.3, 0.1, 0.001);
  await shows(page, "Reduction", "0");
  for (const value of ["1", "2", "3"]) {
    await page.keyboard.down("ArrowRight");
    await shows(page, "Reduction", value);
  }
  await page.keyboard.up("ArrowRight");
  for (const value of ["0", "20"]) {
    await page.keyboard.press("Control+z");
    await shows(page, "Reduction", value);
  }
  await spent(page, "undo");

  await type(page, "Sensitivity", 2);
  await spent(page, "redo");
});

test("a field keeps its own undo, and a refused noise sample is no step", async (t) => {
  const page = await open(t);
  await type(page, "Reduction", 9);
  await unfold(page, "Noise sample");
  const from = page.getByLabel("From", { exact: true });
  await from.pressSequentially("7");
  await from.press("ControlOrMeta+z");
  assert.equal(await from.inputValue(), "");
  await status(page);
  await shows(page, "Reduction", "9");

  await from.fill("50");
  await page.getByLabel("To", { exact: true }).fill("60");
  await page.keyboard.press("Enter");
  assert.match(await alertText(page), /outside the recording/);
  await button(page, "Undo").click();
  await shows(page, "Reduction", "20");
  await spent(page, "undo");
});
