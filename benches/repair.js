/** Repair of a minute of stereo in which 3% of the samples are clipped, against ffmpeg's adeclip. */

import { run } from "../scripts/lib/shell.js";
import { DPFS, OUTPUT, download, seconds, withPage } from "./support/products.js";
import { clipped, denseAndClipped, ffmpeg, recording } from "./support/recordings.js";
import { median, report } from "./support/report.js";

export async function measure() {
  const [input, sound] = [clipped(1), recording(5, "wav", "music")];
  for (const [name, file] of [
    ["Command line", input],
    ["Dense music", denseAndClipped()],
  ]) {
    const peer = await seconds(() => ffmpeg("-i", file, "-af", "adeclip", OUTPUT));
    const ours = await seconds(() => run(DPFS, ["repair", file, OUTPUT], { stdio: "ignore" }));
    const detail = `${ours.toFixed(1)} s against ${peer.toFixed(1)} s`;
    report(`${name} against adeclip`, ours / peer, "×", 1, detail);
  }

  const ratios = [];
  for (let round = 0; round < 5; round++) {
    // A float result does not wait on disk for its peak, which is no part of looking.
    const words = ["denoise", sound, OUTPUT, "--depth", "float"];
    const plain = await seconds(() => run(DPFS, words));
    ratios.push((await seconds(() => run(DPFS, [...words, "--repair"]))) / plain);
  }
  report("Time added by looking for damage", 100 * (median(ratios) - 1), "%", 10);

  await withPage(async (page) => {
    const heard = await seconds(async () => {
      await page.locator("input[type=file]").first().setInputFiles(input);
      await page.waitForFunction(() => performance.getEntriesByName("new audio").length > 0);
    });
    report("Page, from the drop until audio", heard, "s", 1);
    const saving = await seconds(() => download(page));
    report("Page, Download against real time", saving / 60, "×", 0.2, `${saving.toFixed(1)} s`);
  });
}
