/** Every experiment of the Lab, from the link to the saved files. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { useSite } from "./support/browser.js";
import { paperIsnr } from "./support/isnr.js";
import { RATE, openLab, tune } from "./support/lab.js";
import { button, saved } from "./support/page.js";

const site = useSite();
const [low, high] = [tune("low.wav", 400), tune('=1+1, "high".wav', 900)];

const near = (actual, expected, within) =>
  assert.ok(Math.abs(actual - expected) <= within, `${actual} for ${expected}`);
const excerpt = ({ samples }, start = 1) => samples.slice(start * RATE, (start + 2) * RATE);

test("convergence is linear down to rounding once frozen, and creeps otherwise", async (t) => {
  const lab = await openLab(site, t, {}, [low.file]);
  await lab.run();
  const rows = await lab.csv();
  const [paper, frozen] = ["paper", "frozen"].map((run) => rows.filter((row) => row.run === run));
  assert.deepEqual([paper.length, frozen.length], [1001, 1001]);
  assert.ok(paper[1000].distance > 0.1 * paper[0].distance);
  assert.ok(frozen[1000].distance < 1e-4 * frozen[0].distance);
  const fitted = frozen.filter((row) => row.fitted !== null);
  assert.ok(fitted.length > 50);
  for (const row of fitted) near(Math.log10(row.fitted / row.distance), 0, 0.15);
  assert.match(await lab.findings(), /never froze[^]*frozen after iteration \d.*rounding floor/);
  assert.match(await lab.findings(), /FBDC found the minimiser to a KKT residual of/);
  assert.ok(paper[0].limit_residual <= 1e-4);
  assert.ok((await lab.bench.locator("math").count()) > 0);
  await lab.assertPicture();
  await lab.assertAccessible();
});

test("the race keeps to its budget, and tabulates several clips", async (t) => {
  const lab = await openLab(site, t, { experiment: "race", budget: 0.3 }, [low.file, high.file]);
  await lab.run();
  const laps = await lab.csv();
  const clips = [low.file.name, `'${high.file.name}`];
  assert.deepEqual([...new Set(laps.map((lap) => lap.clip))], clips);
  assert.ok(laps.every(({ seconds }) => seconds >= 0 && seconds <= 0.3));

  const table = await lab.csv("Save table");
  assert.equal(table.length, 4);
  for (const [lane, method] of ["adaptive", "line-search", "fbdc", "inertial"].entries()) {
    const row = table[lane];
    const own = laps.filter((lap) => lap.method === row.method);
    near(own[4].isnr_db, paperIsnr(excerpt(low), RATE, { method, iterations: 5 }), 1e-3);
    const ends = clips.map((clip) => own.findLast((lap) => lap.clip === clip));
    const [a, b] = ends.map((lap) => lap.isnr_db);
    near(row.isnr_db, (a + b) / 2, 1e-9);
    near(row.upper_quartile - row.lower_quartile, Math.abs(a - b) / 2, 1e-9);
    assert.equal(row.iterations, (ends[0].iteration + ends[1].iteration) / 2);
    const shown = await lab.bench.locator("tbody tr").nth(lane).innerText();
    assert.ok(shown.includes(row.isnr_db.toFixed(2)), shown);
  }
  await lab.assertPicture();
  await lab.assertAccessible();
});

for (const [experiment, method, count] of [
  ["r1-r2", "adaptive", 40],
  ["gamma-alpha", "adaptive", 20],
  ["nu-eta", "line-search", 36],
]) {
  test(`the sweep ${experiment} measures every cell, and a cell can be applied`, async (t) => {
    const noise = { snr: 20, seed: 7 };
    const lab = await openLab(site, t, { experiment, steps: 20, start: 2, ...noise }, [low.file]);
    await lab.run();
    const rows = await lab.csv();
    assert.equal(rows.length, count);
    assert.match(rows[0].conditions, /white noise at 20 dB, seed 7/);
    const cellOf = (row) =>
      Object.fromEntries(experiment.split("-").map((n) => [n, row[n] ?? row[`${n}_over_gamma`]]));
    for (const row of rows) {
      const settings = { method, iterations: 20, ...cellOf(row) };
      near(row.isnr_db, paperIsnr(excerpt(low, 2), RATE, settings, noise), 1e-3);
    }
    const cells = lab.bench.locator("td button");
    assert.deepEqual(
      await cells.allInnerTexts(),
      rows.map((row) => row.isnr_db.toFixed(3)),
    );

    await cells.last().press("Enter");
    const wanted = Object.entries({ model: "paper", method, ...cellOf(rows.at(-1)) });
    await lab.page.waitForFunction((wanted) => {
      const link = new URLSearchParams(location.hash.slice(1));
      return wanted.every(([key, value]) => link.get(key) === String(value));
    }, wanted);
    assert.match(await lab.page.locator(".lab-baseline").innerText(), /paper's settings, but/);
    await lab.assertPicture();
    await lab.assertAccessible();
  });
}

test("cells of two sweeps add up", async (t) => {
  const lab = await openLab(site, t, { experiment: "r1-r2", steps: 10 }, [low.file]);
  await lab.run();
  await button(lab.page, "Sweep γ × α").click();
  await lab.run();
  await lab.bench.locator("td button").first().click();
  await button(lab.page, "Sweep r₁ × r₂").click();
  await lab.bench.locator("td button").first().click();
  await lab.page.getByText("but r₁ = 4, r₂ = 0, γ = 0.05").waitFor();
});

test("plain DPFS stalls on the counterexample, and Adaptive DPFS does not", async (t) => {
  const lab = await openLab(site, t, { experiment: "counterexample" });
  const ends = async () => {
    await lab.reaches("Done");
    const rows = await lab.csv();
    return ["Plain", "Adaptive"].map((name) => rows.findLast((r) => r.method.startsWith(name)));
  };
  const moves = [];
  for (const key of ["Home", "End"]) {
    await lab.bench.getByRole("slider").press(key);
    const [plain, adaptive] = await ends();
    near(plain.x1, 2.619, 0.002);
    near(plain.kkt_residual, Math.SQRT2 * (plain.x1 + 1), 1e-4);
    near(adaptive.x1, 200 / Math.SQRT2, 1e-3);
    near(adaptive.kkt_residual, 0, 1e-3);
    moves.push(adaptive.schedule_moves);
  }
  // The schedule rests once 3√2/(moves + 1) ≤ ε, here for 0.03 and for 1.
  assert.deepEqual(moves, [141, 4]);
  await lab.page.waitForURL(/lab\.threshold=1\b/);
  await lab.assertPicture();
  await lab.assertAccessible();
});

test("Cancel ends the workers of each long experiment, and it can run again", async (t) => {
  const lab = await openLab(site, t, { steps: 10000, budget: 100, clip: "guitar" });
  const labWorkers = () => lab.page.workers().filter((w) => w.url().endsWith("lab.worker.js"));
  for (const name of ["Convergence", "Race", "Sweep r₁ × r₂"]) {
    await lab.page.getByRole("button", { name, exact: true }).click();
    await lab.press("Run");
    await lab.page.waitForFunction(
      () => document.querySelector(".lab progress:not([hidden])").value,
    );
    const closing = labWorkers().map((worker) => worker.waitForEvent("close"));
    assert.ok(closing.length > 0);
    await lab.press("Cancel");
    await Promise.all([...closing, lab.reaches("Cancelled")]);
  }
  await lab.page.locator("#lab input[type=file]").setInputFiles(low.file);
  await lab.bench.getByRole("slider").press("Home");
  await lab.run();
});

test("a bad link, a silent clip and a file that is not audio are each explained", async (t) => {
  const lab = await openLab(site, t, { experiment: "race", snr: 1000 });
  const says = (text) => lab.page.getByRole("alert").filter({ hasText: text }).waitFor();
  await lab.page.locator("#notice", { hasText: "lab.snr must be a number from 0 to 60" }).waitFor();
  assert.equal(await lab.bench.locator("h2").innerText(), "Race");
  assert.doesNotMatch(await lab.page.locator("#notice").textContent(), /default settings/);
  const text = { name: "notes.txt", mimeType: "text/plain", buffer: Buffer.from("no audio here") };
  for (const [file, message] of [
    [tune("hush.wav", 400, 0).file, /hush\.wav: the excerpt is silent/],
    [text, /notes\.txt/],
  ]) {
    await lab.page.locator("#lab input[type=file]").setInputFiles(file);
    await lab.run("Failed");
    await says(message);
  }
  await lab.page.locator("#lab input[type=file]").setInputFiles(low.file);
  await lab.bench.getByRole("slider").press("Home");
  await lab.run();
  assert.equal(await lab.page.getByRole("alert").count(), 0);
});

test("the file that the Denoise view has open can be the clip", async (t) => {
  const lab = await openLab(site, t, { experiment: "gamma-alpha", steps: 10 });
  await lab.page.getByRole("button", { name: "Denoise", exact: true }).click();
  await lab.page.locator("input[type=file]").first().setInputFiles(high.file);
  await lab.page.getByRole("button", { name: "Download", exact: true }).waitFor();
  await lab.page.getByRole("button", { name: "Lab", exact: true }).click();
  await lab.page.locator("#lab option[value=loaded]:enabled").waitFor({ state: "attached" });
  await lab.page.locator("#lab select").selectOption("loaded");
  await lab.run();
  const [{ gamma, alpha_over_gamma: alpha, isnr_db }] = await lab.csv();
  near(isnr_db, paperIsnr(excerpt(high), RATE, { gamma, alpha, iterations: 10 }), 1e-3);
});

test("a sweep's cell leaves Iterations and Reduction as they were", async (t) => {
  const link = "#v=2&view=lab&model=paper&iterations=77&reduction=9&lab.experiment=gamma-alpha";
  const page = await site.open(t, link);
  await page.locator(".lab-bench:visible td button").first().click();
  await page.waitForURL(/gamma=0.05/);
  await button(page, "Back to the paper's settings").click();
  await page.waitForURL((url) => !url.hash.includes("gamma="));
  assert.match(page.url(), /iterations=77&reduction=9/);
});

test("a cancelled run shows and saves only what it has measured, and says so", async (t) => {
  const options = { experiment: "declipping", budget: 100, steps: 1000 };
  const lab = await openLab(site, t, options, [low.file], { serviceWorkers: "block" });
  const cancel = () => lab.press("Cancel").then(() => lab.reaches("Cancelled"));
  await lab.run();
  // The plot keeps its width in the picture, and so its text keeps its size.
  const drawn = await lab.bench.locator("canvas").evaluate(({ width }) => width);
  assert.ok((await saved(lab.page, "Save picture")).buffer.readUInt32BE(16) >= drawn);

  // Its workers never load, so this run measures nothing.
  await lab.page.context().route("**/lab.worker.js", () => {});
  await lab.press("Run");
  await cancel();
  await lab.page.context().unrouteAll({ behavior: "ignoreErrors" });
  assert.deepEqual(
    [await lab.findings(), await lab.bench.locator(".readout").innerText()],
    ["", ""],
  );
  assert.ok(await button(lab.bench, "Save picture").isDisabled());

  await button(lab.page, "Race").click();
  await lab.press("Run");
  await button(lab.bench, "Save CSV").click({ trial: true });
  await cancel();
  assert.ok(await button(lab.bench, "Save table").isDisabled());
  assert.match((await lab.csv())[0].conditions, /Cancelled before the end/);

  await button(lab.page, "Sweep r₁ × r₂").click();
  await lab.press("Run");
  await lab.bench.locator("td button", { hasText: /\d/ }).first().waitFor();
  await cancel();
  const [, count] = /^Only (\d+) of 40 cells/.exec(await lab.findings());
  assert.equal((await lab.csv()).length, Number(count));
});

test("convergence says so when the minimiser is not reached", async (t) => {
  const page = await site.open(
    t,
    "#v=2&view=lab&model=paper&r1=1&lambda=1&lab.steps=10&lab.freeze=0.2",
  );
  await page.locator("#lab input[type=file]").setInputFiles(low.file);
  await button(page, "Run").click();
  await page.getByText("FBDC did not reach the minimiser").waitFor();
});
