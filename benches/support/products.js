/** The command line and the page, as the benchmarks drive them. */

import { mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { chromium } from "playwright-core";
import { serve } from "../../scripts/lib/server.js";
import { root } from "../../scripts/lib/shell.js";
import { findChromium } from "../../scripts/lib/toolchain.js";
import { scratch } from "./recordings.js";

/** @import { Page } from "playwright-core" */

export const DPFS = join(root, "target/release/dpfs");

/** Where the programs write. */
export const OUTPUT = join(scratch, "out.wav");

/** @param {() => unknown} work */
export async function seconds(work) {
  // Replacing a large file takes time that is no program's own.
  rmSync(OUTPUT, { force: true });
  const began = performance.now();
  await work();
  return (performance.now() - began) / 1000;
}

/**
 * Opens the page in a new Chromium profile. A private window would keep its files in memory.
 * @template T
 * @param {(page: Page) => Promise<T>} work
 * @param {string} [folder]
 */
export async function withPage(work, folder = "dist") {
  const { url, server } = await serve(join(root, folder), 0);
  const profile = mkdtempSync(join(scratch, "profile-"));
  const viewport = { width: 1366, height: 768 };
  const options = { executablePath: findChromium(), viewport, downloadsPath: profile };
  const context = await chromium.launchPersistentContext(profile, options);
  try {
    const [page] = context.pages();
    page.setDefaultTimeout(30 * 60_000);
    await page.goto(url, { waitUntil: "networkidle" });
    // The browser is busy for a while after it starts.
    await page.waitForTimeout(2000);
    return await work(page);
  } finally {
    await context.close();
    server.close();
    rmSync(profile, { recursive: true, force: true, maxRetries: 5 });
  }
}

/**
 * Opens a file, and waits until the preview has come to rest.
 * @param {Page} page
 * @param {string} path
 */
export async function openFile(page, path) {
  await page.locator("input[type=file]").first().setInputFiles(path);
  await page.locator("#run-status", { hasText: "Done" }).waitFor();
  await page.waitForTimeout(1500);
}

/**
 * Waits until the page has solved all that it solves ahead.
 * @param {Page} page
 */
export async function settle(page) {
  const solvers = () => page.workers().filter((worker) => worker.url().includes("solver"));
  do await page.waitForTimeout(1500);
  while (solvers().length > 1);
}

/**
 * Moves a slider there and back, which discards what was solved ahead. That work rests for a second.
 * @param {Page} page
 */
export async function unsettle(page) {
  await page.click("#adjust > summary");
  for (const key of ["ArrowRight", "ArrowLeft"]) {
    await page.getByRole("slider", { name: "Reduction" }).press(key);
    await page.waitForTimeout(300);
  }
}

/**
 * Presses Download, and waits until the file is on disk.
 * @param {Page} page
 */
export async function download(page) {
  const [file] = await Promise.all([page.waitForEvent("download"), page.click("#download")]);
  await file.path();
}
