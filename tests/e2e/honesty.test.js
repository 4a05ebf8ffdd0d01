/** What the page shows and says is what is in force. */

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { faulty, melody, wavFile } from "./support/audio.js";
import { useSite } from "./support/browser.js";
import { alertText, button, pick, select, status, type, unfold, until } from "./support/page.js";

const site = useSite();
const bad = (name) => ({ name, mimeType: "", buffer: Buffer.from("words ".repeat(99)) });

async function openWith(t, channels, link = "", options = {}) {
  const page = await site.open(t, link, options);
  await pick(page, wavFile("take.wav", channels));
  await status(page);
  return page;
}

test("a message covers no control, and goes with its cause", async (t) => {
  const page = await openWith(t, faulty(3));
  await pick(
    page,
    [1, 2, 3].map((n) => bad(`${"long name ".repeat(6)}${n}.wav`)),
  );
  await alertText(page);
  for (const width of [1280, 1000, 360]) {
    await page.setViewportSize({ width, height: 800 });
    const covered = await page.evaluate(() => {
      const box = document.querySelector("#alert-box").getBoundingClientRect();
      const controls = [
        ...document.querySelectorAll("header button, #denoise :is(button, select)"),
      ];
      return controls.flatMap((control) => {
        const { left, right, top, bottom } = control.getBoundingClientRect();
        const overlaps =
          left < box.right && right > box.left && top < box.bottom && bottom > box.top;
        return overlaps ? control.textContent : [];
      });
    });
    assert.deepEqual(covered, [], `${width} px`);
  }
  await page.setViewportSize({ width: 1280, height: 800 });
  await page.getByRole("switch", { name: /^DC/ }).uncheck();
  await page.getByRole("alert").waitFor({ state: "hidden" });

  await select(page, 0.02, 0.4);
  await button(page, "Use as noise sample").click();
  await page.locator("#notice", { hasText: "Take care" }).waitFor();
  await button(page, "Undo").click();
  await page.locator("#notice").waitFor({ state: "hidden" });
});

test("at Reduction 0 the noise is said to be kept, and Ctrl+Z in its field undoes that", async (t) => {
  const page = await openWith(t, faulty(3));
  const notes = () => page.locator("#findings-list :is(.noise, .offset) .help").allTextContents();
  await type(page, "Reduction", 0);
  await status(page);
  assert.deepEqual(await notes(), ["kept: Reduction is 0", "removed"]);

  const field = page.getByLabel("Reduction value");
  await field.pressSequentially("7");
  await field.press("ControlOrMeta+z");
  await status(page);
  assert.equal(await field.inputValue(), "0");
  await field.press("ControlOrMeta+z");
  await status(page);
  assert.equal(await field.inputValue(), "20");
  assert.deepEqual(await notes(), ["removed", "removed"]);
});

test("Space plays after a click on a finding, and flips one that Tab has reached", async (t) => {
  const page = await openWith(t, faulty(3));
  await button(page, "Loop").click();
  const offset = page.getByRole("switch", { name: /^DC/ });
  for (const [target, label, isOn] of [
    [offset, "Pause", false],
    [page.getByText(/^DC offset/), "Play", true],
  ]) {
    await target.click();
    await page.keyboard.press("Space");
    await button(page, label).waitFor();
    assert.equal(await offset.isChecked(), isOn);
  }
  await button(page, "Play").focus();
  await page.keyboard.press("Shift+Tab");
  await page.keyboard.press("Space");
  await page.waitForURL(/keepOffset=true/);
});

test("two tones a hundred hertz apart are switched one by one", async (t) => {
  const tone = (hertz, n) => 0.01 * Math.sin((2 * Math.PI * hertz * n) / 16_000);
  const [notes] = melody({ seconds: 4, noise: 0.003 }).noisy;
  const page = await openWith(t, [notes.map((value, n) => value + tone(7000, n) + tone(7100, n))]);
  const switches = [/7\.00 kHz/, /7\.10 kHz/].map((name) => page.getByRole("switch", { name }));
  const states = () => status(page).then(() => Promise.all(switches.map((s) => s.isChecked())));
  for (const each of switches) await each.uncheck();
  assert.deepEqual(await states(), [false, false]);
  await switches[0].check();
  assert.deepEqual(await states(), [true, false]);
});

test("the ISNR of a long recording says which stretch it is of", async (t) => {
  const page = await openWith(t, melody({ seconds: 25 }).noisy);
  assert.match(await status(page), /dB, in 0:00 to 0:\d\d alone$/);
  await page.getByRole("slider", { name: "Position" }).fill("24");
  await status(page, /dB, in 0:\d\d to 0:25 alone$/);
});

test("diagnostics can be ticked in the middle of a stepped run", async (t) => {
  const page = await openWith(
    t,
    melody({ seconds: 1 }).clean,
    "#model=paper&iterations=30&add=white",
  );
  await button(page, "Step from start").click();
  await status(page, /^Paused: 0 /);
  for (let step = 0; step < 4; step++) await button(page, "Step").click();
  const isnr = /ISNR \S+/.exec(await status(page, /^Paused: 4 /))[0];
  await unfold(page, "Solver");
  await page.getByLabel("Plot diagnostics").check();
  await page.locator("#diagnostic-plots", { hasText: /ψ \d/ }).waitFor();
  assert.ok((await status(page, /^Paused: 4 /)).includes(isnr));
  await button(page, "Step").click();
  await status(page, /^Paused: 5 /);
});

test("a video that will not open gets advice that keeps its picture", async (t) => {
  const page = await site.open(t);
  const speex = readFileSync(new URL("../formats/speex.ogg", import.meta.url));
  await pick(page, [bad("film.avi"), { ...bad("talk.ogv"), buffer: speex }, bad("song.mp3")]);
  const [film, talk, song] = (await alertText(page)).split("\n");
  for (const line of [film, talk]) {
    assert.match(line, /keep its picture.*-c:v copy/);
    assert.doesNotMatch(line, /wav/i);
  }
  assert.doesNotMatch(song, /picture/);
});

test("large text on a phone cuts off no button", async (t) => {
  const page = await openWith(t, faulty(2), "", { viewport: { width: 360, height: 740 } });
  // Phones scale either the root's size, or all text but no length.
  for (const element of ["documentElement", "body"]) {
    await page.evaluate((element) => (document[element].style.fontSize = "28px"), element);
    await until(() => page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
    const cut = await page
      .locator("button:visible")
      .evaluateAll((all) =>
        all.filter((b) => b.scrollWidth > b.clientWidth).map((b) => b.textContent),
      );
    assert.deepEqual(cut, []);
    await page.evaluate((element) => (document[element].style.fontSize = ""), element);
  }
});
