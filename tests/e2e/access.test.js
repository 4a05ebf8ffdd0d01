/** Small screens, both themes, the keyboard and touch. */

import assert from "node:assert/strict";
import { test } from "node:test";
import axe from "axe-core";
import { faulty, wavFile } from "./support/audio.js";
import { useSite } from "./support/browser.js";
import { adjust, button, pick, status, type } from "./support/page.js";

const site = useSite();
const EXAMPLE = "#example=speech&add=pink&snr=12";

async function assertAccessible(page) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run());
  assert.deepEqual(
    violations.map(({ id, nodes }) => `${id}: ${nodes.map((node) => node.target)}`),
    [],
  );
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
}

for (const [colorScheme, width] of [
  ["light", 1366],
  ["dark", 1366],
  ["light", 360],
  ["dark", 360],
]) {
  test(`axe finds nothing and nothing overflows, ${colorScheme} at ${width} px`, async (t) => {
    const page = await site.open(t, "", { colorScheme, viewport: { width, height: 768 } });
    await button(page, "Guitar").waitFor();
    await assertAccessible(page);

    // Findings of most kinds, a list of files and a selection, with the settings shut and then open.
    const clipped = faulty(3).map((signal) => signal.map((v) => Math.min(v, 0.25)));
    await pick(page, [wavFile("one.wav", clipped), wavFile("two.wav", clipped)]);
    await status(page);
    await page.locator("#surface").hover({ position: { x: 10, y: 20 } });
    await page.mouse.down();
    await page.locator("#surface").hover({ position: { x: 60, y: 20 } });
    await page.mouse.up();
    await button(page, "Use as noise sample").waitFor();
    await assertAccessible(page);
    await adjust(page);
    await page.getByText("Repair quality").first().waitFor();
    await assertAccessible(page);

    await page.goto(`${site.url}${EXAMPLE}&diagnostics=1&noise=0:0.3`);
    await page.getByRole("heading", { name: "speech.flac" }).waitFor();
    await status(page);
    for (const fold of await page.locator("#adjust details > summary:visible").all())
      await fold.click();
    await pick(page, {
      name: `${"long".repeat(40)}.wav`,
      mimeType: "audio/wav",
      buffer: Buffer.alloc(0),
    });
    await page.getByRole("alert").waitFor();
    await assertAccessible(page);
  });
}

test("all that cleans a file fits 1366 × 768, with no Greek letter among the controls", async (t) => {
  // This is what the browser's own bars leave of such a screen.
  const page = await site.open(t, EXAMPLE, { viewport: { width: 1366, height: 650 } });
  await status(page);
  await adjust(page);
  const parts = [
    "#findings",
    "#timeline",
    "#play",
    "#listen",
    "#sliders-main",
    "#plots",
    "#download",
  ];
  for (const selector of parts) {
    const { y, height } = await page.locator(selector).boundingBox();
    assert.ok(y >= 0 && y + height <= 650, selector);
  }
  for (const part of [".stage", ".panel"]) {
    assert.doesNotMatch(await page.locator(part).innerText(), /\p{Script=Greek}/u);
  }
});

for (const viewport of [
  { width: 1366, height: 650 },
  { width: 360, height: 640 },
]) {
  test(`a file opens on its findings, Play and Download, at ${viewport.width} px`, async (t) => {
    const page = await site.open(t, "", { viewport });
    await pick(page, wavFile("take.wav", faulty(3)));
    await status(page);
    let above = 0;
    for (const selector of ["#findings", "#play", "#download"]) {
      const { y, height } = await page.locator(selector).boundingBox();
      assert.ok(y >= above && y + height <= viewport.height, selector);
      above = y + height;
    }
    const plots = await page.locator("#plots").boundingBox();
    assert.ok(plots.y >= above && (viewport.width < 900 || plots.y + plots.height <= 650));
    assert.ok(await page.getByRole("slider", { name: "Reduction" }).isHidden());
  });
}

test("a link that sets a value opens the settings", async (t) => {
  const page = await site.open(t, `${EXAMPLE}&reduction=7`);
  await page.getByRole("slider", { name: "Reduction" }).waitFor();
  assert.equal(await page.locator("#adjust-summary").textContent(), "changed");
});

test("the keyboard plays, switches, zooms and moves the divider", async (t) => {
  const page = await site.open(t);
  await button(page, "Speech").press("Enter");
  await status(page);
  await page.keyboard.press("Space");
  await button(page, "Pause").waitFor();
  await page.locator("#adjust > summary").press("Enter");
  await page.getByRole("slider", { name: "Reduction" }).focus();
  for (const [key, name] of [
    ["1", "Original"],
    ["3", "Removed"],
    ["2", "Denoised"],
  ]) {
    await page.keyboard.press(key);
    await page.getByRole("radio", { name, checked: true }).waitFor();
  }
  await button(page, "Loop").click();
  await page.keyboard.press("Space");
  await button(page, "Play").waitFor();

  await page.getByRole("slider", { name: "Position" }).press("Home");
  await page.keyboard.press("+");
  await page.keyboard.press("+");
  const divider = page.getByRole("slider", { name: /Divider/ });
  await divider.press("ArrowLeft");
  assert.equal(await divider.getAttribute("aria-valuenow"), "45");
  // At a quarter of 4 s, three fifths of the width is 0.6 s.
  const { width } = await page.locator("#surface").boundingBox();
  await page.locator("#surface").click({ position: { x: 0.6 * width, y: 20 } });
  await page.locator("#clock", { hasText: /^0:00\.6/ }).waitFor();
});

test("touch seeks and plays, and canvases are sharp on a dense screen", async (t) => {
  const phone = { viewport: { width: 360, height: 740 }, hasTouch: true, deviceScaleFactor: 3 };
  const page = await site.open(t, EXAMPLE, phone);
  await status(page);
  const { width } = await page.locator("#surface").boundingBox();
  await page.locator("#surface").tap({ position: { x: 0.8 * width, y: 20 } });
  await page.locator("#clock", { hasText: /^0:03\.2/ }).waitFor();
  await button(page, "Play").tap();
  await page.locator("#clock", { hasText: /^0:0(3\.[6-9]|4)/ }).waitFor();
  for (const canvas of await page.locator("canvas:visible").all()) {
    const density = await canvas.evaluate(({ width, clientWidth }) => width / clientWidth);
    assert.ok(Math.abs(density - 3) < 0.05, `${density}`);
  }
});

test("a plot reads out the values under the pointer", async (t) => {
  const page = await site.open(t, `${EXAMPLE}&iterations=10`);
  await status(page);
  const figure = page.locator("figure:visible", { hasText: "Improvement" });
  await figure.locator(".u-over").hover();
  assert.match(await figure.locator(".readout").textContent(), /^at Solver, step [23]ISNR \d/);
});

test("a finger that scrolls from a slider or the divider's line moves neither", async (t) => {
  const phone = { viewport: { width: 360, height: 900 }, hasTouch: true, isMobile: true };
  const page = await site.open(t, EXAMPLE, phone);
  await status(page);
  const input = await page.context().newCDPSession(page);
  async function swipe(x, y, across, down) {
    const touch = (type, ...touchPoints) =>
      input.send("Input.dispatchTouchEvent", { type, touchPoints });
    await touch("touchStart", { x, y });
    for (let i = 1; i <= 8; i++)
      await touch("touchMove", { x: x + (across * i) / 8, y: y + (down * i) / 8 });
    await touch("touchEnd");
  }
  const divider = page.getByRole("slider", { name: /Divider/ });
  const line = await divider.boundingBox();
  await swipe(line.x + line.width / 2, line.y + 20, 60, 0);
  await button(page, "Use as noise sample").waitFor();
  assert.equal(await divider.getAttribute("aria-valuenow"), "50");

  await adjust(page);
  const track = await page.getByRole("slider", { name: "Reduction" }).boundingBox();
  await swipe(track.x + 0.8 * track.width, track.y + track.height / 2, 0, -200);
  await page.waitForFunction(() => scrollY > 0);
  assert.equal(await page.getByLabel("Reduction value").inputValue(), "20");
});

test("Back returns from the Lab to the open file", async (t) => {
  const page = await site.open(t, EXAMPLE);
  await type(page, "Reduction", 7);
  await button(page, "Lab").click();
  await page.getByRole("heading", { name: "Convergence" }).waitFor();
  await page.goBack();
  await button(page, "Download").waitFor();
  assert.equal(await page.getByLabel("Reduction value").inputValue(), "7");
  assert.match(page.url(), /#v=2&example=speech&repair=false&reduction=7/);
  await page.goForward();
  await page.getByRole("heading", { name: "Convergence" }).waitFor();
});
