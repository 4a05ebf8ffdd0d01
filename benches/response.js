/** How quickly the page answers, with an hour of stereo open. */

import { download, openFile, withPage } from "./support/products.js";
import { recording } from "./support/recordings.js";
import { median, report } from "./support/report.js";

/** The player's lead: new audio sounds this long after it has arrived. */
const LEAD_MS = 15;
/** Each with its aim, in milliseconds. */
const SLIDERS = { Reduction: 30, Sensitivity: 60 };

/** Runs in the page. Records the time from each input to the next new audio. */
function watch() {
  /** @type {number | undefined} */
  let asked;
  window.waits = [];
  window.addEventListener("input", ({ timeStamp }) => (asked = timeStamp), true);
  new PerformanceObserver((list) => {
    const mark = list.getEntries().find(({ startTime }) => asked && startTime > asked);
    if (!mark) return;
    window.waits.push(mark.startTime - asked);
    asked = undefined;
  }).observe({ type: "mark" });
}

/**
 * The longest task on the page's main thread during `work`, in milliseconds, from Chromium's trace.
 * @param {import("playwright-core").Page} page
 * @param {() => Promise<void>} work
 */
async function longestTask(page, work) {
  const browser = page.context().browser();
  await browser.startTracing(page, { categories: ["disabled-by-default-devtools.timeline"] });
  await work();
  const events = JSON.parse(String(await browser.stopTracing())).traceEvents;
  const main = events.filter(({ args }) => args?.name === "CrRendererMain").map(({ tid }) => tid);
  const tasks = events.filter(
    ({ name, tid, dur }) => name === "RunTask" && dur && main.includes(tid),
  );
  return tasks.map(({ dur }) => dur / 1000).reduce((a, b) => Math.max(a, b));
}

export async function measure() {
  const hour = recording(60);
  await withPage(async (page) => {
    await page.evaluate(watch);
    await openFile(page, hour);
    const [first] = await page.evaluate(() => window.waits.splice(0));
    report("Drop of an hour-long WAV, until audio", (first + LEAD_MS) / 1000, "s", 2);

    await page.waitForTimeout(5000);
    await page.click("#play");
    await page.click("#adjust > summary");
    for (const model of ["Studio", "Paper"]) {
      await page.getByRole("radio", { name: model }).check();
      await page.getByRole("slider", { name: "Position" }).fill("600");
      await page.waitForTimeout(1500);
      for (const [name, aim] of Object.entries(SLIDERS)) {
        await page.evaluate(() => window.waits.splice(0));
        for (let move = 0; move < 11; move++) {
          await page.getByRole("slider", { name }).press(move % 2 ? "ArrowLeft" : "ArrowRight");
          // After the longer pause, the page is busy drawing the rest of the timeline.
          await page.waitForTimeout(move % 5 === 3 ? 1500 : 700);
        }
        const waits = (await page.evaluate(() => window.waits)).map((wait) => wait + LEAD_MS);
        const detail = `worst of ${waits.length}: ${Math.max(...waits).toFixed(0)} ms`;
        report(`${name} moved, until new audio, ${model}`, median(waits), "ms", aim, detail);
      }
    }
  });

  await withPage(async (page) => {
    await openFile(page, recording(5));
    await page.click("#play");
    await page.click("#adjust > summary");
    // The first Play waits for the browser to open the sound device, which is no part of solving.
    await page.waitForTimeout(500);
    const longest = await longestTask(page, async () => {
      await download(page);
      await page.getByRole("radio", { name: "Paper" }).check();
      await page.waitForTimeout(8000);
    });
    report("Longest main-thread task while solving", longest, "ms", 50, "playing and saving");
  });
}
