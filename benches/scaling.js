/** Ten times the length must take under ten times as long, in the same memory. */

import { rmSync } from "node:fs";
import { extname, join } from "node:path";
import { run } from "../scripts/lib/shell.js";
import { peakOfCommand, peakOfPage } from "./support/memory.js";
import { download, openFile, seconds, unsettle, withPage } from "./support/products.js";
import { clipped, recording, scratch, video } from "./support/recordings.js";
import { report } from "./support/report.js";

/** Each kind of input by its length, and the shorter of its two lengths in minutes. */
const INPUTS = { noise: [recording, 5], repair: [clipped, 0.5], video: [video, 5] };

/** @type {Record<string, (path: string) => Promise<{ time: number, memory: number }>>} */
const PRODUCTS = {
  async "command line"(path) {
    const output = join(scratch, `scaled${extname(path)}`);
    let memory = 0;
    const time = await seconds(
      () => (memory = peakOfCommand(["denoise", path, output, "--repair"])),
    );
    rmSync(output);
    return { time, memory };
  },
  page: (path) =>
    withPage(async (page) => {
      let time = 0;
      const memory = await peakOfPage(async () => {
        await openFile(page, path);
        await unsettle(page);
        time = await seconds(() => download(page));
      });
      return { time, memory };
    }),
};

export async function measure() {
  for (const [kind, [make, minutes]] of Object.entries(INPUTS)) {
    const paths = [make(minutes), make(10 * minutes)];
    run("sync", []);
    for (const [name, clean] of Object.entries(PRODUCTS)) {
      const [short, long] = [await clean(paths[0]), await clean(paths[1])];
      const detail = `${long.time.toFixed(1)} s; ${short.memory.toFixed(0)} and ${long.memory.toFixed(0)} MB`;
      report(`Ten times the length, ${kind}, ${name}`, long.time / short.time, "×", 10, detail);
    }
  }
}
