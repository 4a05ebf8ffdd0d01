/** How quickly the page answers, with an hour of stereo open. */

import { download, openFile, withPage } from "./support/products.js";
import { recording } from "./support/recordings.js";
import { median, report } from "./support/report.js";

/** The player's lead: new audio sounds this long after it has arrived. */
const LEAD_MS = 25;

/** Runs in the page. Records the time from each input to the next new audio, and every long task. */
function watch() {
  /** @type {number | undefined} */
  let asked;
  Object.assign(window, { waits: [], longTasks: [] });
  window.addEventListener("input", ({ timeStamp }) => (asked = timeStamp), true);
  new PerformanceObserver((list) => {
    const mark = list.getEntries().find(({ startTime }) => asked && startTime > asked);
    if (!mark) return;
    window.waits.push(mark.startTime - asked);
    asked = undefined;
  }).observe({ type: "mark" });

  // The browser reports only tasks of over 50 ms, so a timer's lateness measures the shorter ones.
  window.watchTasks = () => {
    let last = performance.now();
    window.longTasks = [];
    setInterval(() => {
      window.longTasks.push(performance.now() - last - 4);
      last = performance.now();
    }, 4);
  };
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
    for (const model of ["Studio", "Paper"]) {
      await page.getByRole("radio", { name: model }).check();
      await page.getByRole("slider", { name: "Position" }).fill("600");
      await page.waitForTimeout(1500);
      await page.evaluate(() => window.waits.splice(0));
      for (let move = 0; move < 15; move++) {
        const key = move % 2 ? "ArrowLeft" : "ArrowRight";
        await page.getByRole("slider", { name: move < 8 ? "Sensitivity" : "Reduction" }).press(key);
        await page.waitForTimeout(700);
      }
      const waits = (await page.evaluate(() => window.waits)).map((wait) => wait + LEAD_MS);
      const detail = `worst of ${waits.length}: ${Math.max(...waits).toFixed(0)} ms`;
      report(`Slider moved, until new audio, ${model}`, median(waits), "ms", 150, detail);
    }
  });

  await withPage(async (page) => {
    await page.evaluate(watch);
    await openFile(page, recording(5));
    await page.click("#play");
    await page.evaluate(() => window.watchTasks());
    await download(page);
    await page.getByRole("radio", { name: "Paper" }).check();
    await page.waitForTimeout(8000);
    const longest = await page.evaluate(() => Math.max(...window.longTasks));
    report("Longest main-thread stall while solving", longest, "ms", 50, "playing and saving");
  });
}
