/** What a user does on the page. */

import { readFile, readdir, rm } from "node:fs/promises";
import { join } from "node:path";
import { parseWav } from "./audio.js";

export const button = (page, name) => page.getByRole("button", { name, exact: true });

export const pick = (page, files) => page.locator("input[type=file]").first().setInputFiles(files);

/** Drops files on the page's heading, which is no particular target. */
export function drop(page, ...files) {
  return page.evaluate(
    (files) => {
      const dataTransfer = new DataTransfer();
      for (const [name, base64] of files)
        dataTransfer.items.add(new File([Uint8Array.fromBase64(base64)], name));
      const event = new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true });
      document.querySelector("h1").dispatchEvent(event);
    },
    files.map(({ name, buffer }) => [name, buffer.toString("base64")]),
  );
}

/** Waits until the file of this name is open and solved. */
export async function opened(page, name) {
  await page.getByRole("heading", { name, exact: true }).waitFor();
  await status(page);
}

/** Selects a stretch of the timeline, by shares of its width. */
export async function select(page, from, to) {
  const { x, y, width } = await page.locator("#surface").boundingBox();
  await page.mouse.move(x + from * width, y + 20);
  await page.mouse.down();
  await page.mouse.move(x + to * width, y + 20, { steps: 3 });
  await page.mouse.up();
}

/** Waits for the solver's status to match, and returns it. */
export async function status(page, pattern = /^Done/) {
  // The page draws in the frame after a change.
  await page.evaluate(
    () => new Promise((r) => requestAnimationFrame(() => requestAnimationFrame(r))),
  );
  const line = page.locator("#run-status", { hasText: pattern });
  await line.waitFor();
  return line.textContent();
}

export const shownIsnr = async (page) =>
  Number(/ISNR (\S+)/.exec(await status(page, /^Done.*· ISNR/))[1]);

/** Opens the settings, unless they are open. */
export async function adjust(page) {
  const summary = page.locator("#adjust > summary");
  await summary.waitFor();
  if ((await page.locator("#adjust[open]").count()) === 0) await summary.click();
}

export async function unfold(page, name) {
  await adjust(page);
  await page.locator("#adjust details > summary", { hasText: name }).click();
}

/** Picks one of the settings' options, such as Paper. */
export async function option(page, name) {
  await adjust(page);
  await page.getByRole("radio", { name }).check();
}

/** Types into a slider's number field. */
export async function type(page, label, value) {
  await adjust(page);
  const field = page.getByRole("spinbutton", { name: `${label} value`, exact: true });
  await field.press("ControlOrMeta+a");
  await field.pressSequentially(String(value));
  await field.press("Enter");
}

/** Waits for a condition that no locator can express. */
export async function until(condition) {
  for (let tries = 0; !(await condition()); tries++) {
    if (tries === 600) throw new Error(`never true: ${condition}`);
    await new Promise((resolve) => setTimeout(resolve, 100));
  }
}

/** Firefox writes to a second file beside an empty one, and renames it when it has finished. */
async function takeFileFrom(folder) {
  let name, buffer;
  await until(async () => {
    const names = await readdir(folder).catch(() => []);
    [name] = names;
    if (names.length !== 1 || name.endsWith(".part")) return false;
    buffer = await readFile(join(folder, name));
    return buffer.length > 0;
  });
  await rm(join(folder, name));
  return { name, buffer };
}

/** Presses a button, and returns the file that it saves. */
export async function saved(page, name = "Download") {
  const folder = page.context().browser().downloadsPath;
  if (folder)
    return button(page, name)
      .click()
      .then(() => takeFileFrom(folder));
  const [download] = await Promise.all([page.waitForEvent("download"), button(page, name).click()]);
  return { name: download.suggestedFilename(), buffer: await readFile(await download.path()) };
}

export const downloaded = async (page) => parseWav((await saved(page)).buffer);

/** Presses "Clean and save all", and returns the `count` files that it saves, by name. */
export async function savedAll(page, count) {
  const downloads = [];
  const note = (download) => downloads.push(download);
  page.on("download", note);
  await button(page, "Clean and save all").click();
  await until(() => downloads.length === count);
  page.off("download", note);
  await page.locator("#batch-summary", { hasText: "Saved" }).waitFor();
  const read = async (file) => [file.suggestedFilename(), await readFile(await file.path())];
  return Object.fromEntries(await Promise.all(downloads.map(read)));
}

export async function alertText(page) {
  await page.getByRole("alert").waitFor();
  return page.getByRole("alert").textContent();
}
