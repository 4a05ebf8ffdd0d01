/** The plot of the improvement, watching the solver, and a room's echo. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { melody, wavFile } from "./support/audio.js";
import { useSite } from "./support/browser.js";
import { openLab } from "./support/lab.js";
import { button, opened, pick, saved, shownIsnr, status, until } from "./support/page.js";

const site = useSite();

/** Each stage's name and what it adds, once the plot has these stages. */
async function stagesOf(page, title, names) {
  let stages;
  await until(async () => {
    const words = await page
      .getByRole("img", { name: `Plot: ${title}` })
      .getAttribute("aria-description");
    stages = Object.fromEntries(words.split(", ").map((part) => part.replace("−", "-").split(" ")));
    return Object.keys(stages).join() === names && Object.values(stages).every(Boolean);
  });
  return Object.values(stages).map(Number);
}

test("a hall's echo is found, and the true ISNR climbs through its stage and Studio's", async (t) => {
  const page = await site.open(t);
  await button(page, "Speech in a hall").click();
  await status(page, /^Running: \d+ iterations? of echo/);
  const final = await shownIsnr(page);
  const [echo, solver] = await stagesOf(page, "Improvement", "Echo,Solver");
  assert.ok(
    echo > 0.5 && solver > 0.3 && Math.abs(echo + solver - final) < 0.15,
    `${echo} ${solver} ${final}`,
  );

  await page.getByRole("switch", { name: /^Echo, fading in about/ }).uncheck();
  await page.waitForURL(/keepEcho=true/);
  await until(async () => Math.abs(await shownIsnr(page)) < 0.3);
});

test("a dropped file shows what the pilot added, and watching it leaves the download as it is", async (t) => {
  const page = await site.open(t);
  await pick(page, wavFile("take.wav", melody().noisy));
  await opened(page, "take.wav");
  const [pilot, rest] = await stagesOf(page, "Estimated improvement", "Pilot,Solver");
  assert.ok(pilot > 5 && Math.abs(rest) < pilot / 3);
  const quick = await saved(page);

  await button(page, "Watch the solver").click();
  await status(page, /^Running: \d iterations?/);
  await status(page, /^Done, ready to download: within the tolerance after \d\d iterations/);
  const [climbed] = await stagesOf(page, "Estimated improvement", "Solver");
  assert.ok(Math.abs(climbed - pilot - rest) < 0.4, `${climbed} ${pilot} ${rest}`);
  assert.ok((await saved(page)).buffer.equals(quick.buffer));
  assert.doesNotMatch(page.url(), /start/);
});

test("the Lab takes an echo out with and without the concave term and the inertia", async (t) => {
  const lab = await openLab(site, t, { experiment: "dereverberation", clip: "speech" });
  await lab.run();
  const rows = await lab.csv();
  const at = (iteration, concave, inertia) =>
    rows.find(
      (row) => row.iteration === iteration && row.concave === concave && row.inertia === inertia,
    ).isnr_db;
  assert.ok(at(10, 1, 1) > 4 && at(2, 1, 1) > at(2, 1, 0) + 1);
  assert.notEqual(at(2, 1, 1), at(2, 0, 1));
});
