/** Peak memory on two hours of stereo. */

import { readFileSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { run } from "../scripts/lib/shell.js";
import { DPFS, download, openFile, withPage } from "./support/products.js";
import { recording, scratch } from "./support/recordings.js";
import { report } from "./support/report.js";

/**
 * The proportional set size of a process's descendants, in MB.
 * @param {number | string} pid
 * @returns {number}
 */
function megabytes(pid) {
  try {
    const children = readdirSync(`/proc/${pid}/task`)
      .flatMap((task) => readFileSync(`/proc/${pid}/task/${task}/children`, "utf8").split(" "))
      .filter(Boolean);
    const pss = /^Pss: +(\d+)/m.exec(readFileSync(`/proc/${pid}/smaps_rollup`, "utf8"))?.[1];
    const own = pid === process.pid ? 0 : (Number(pss ?? 0) * 1024) / 1e6;
    return children.reduce((sum, child) => sum + megabytes(child), own);
  } catch {
    // The process has just ended.
    return 0;
  }
}

export async function measure() {
  for (const format of /** @type {const} */ (["wav", "mp3"])) {
    const [input, output, log] = [
      recording(120, format),
      join(scratch, "out.wav"),
      join(scratch, "rss"),
    ];
    run("/usr/bin/time", ["-f", "%M", "-o", log, DPFS, "denoise", input, output]);
    rmSync(output);
    const resident = (Number(readFileSync(log, "utf8")) * 1024) / 1e6;
    report(`Two hours of ${format}, command line`, resident, "MB", 200);

    await withPage(async (page) => {
      const idle = megabytes(process.pid);
      let peak = idle;
      const timer = setInterval(() => (peak = Math.max(peak, megabytes(process.pid))), 500);
      await openFile(page, input);
      await download(page);
      clearInterval(timer);
      report(
        `Two hours of ${format}, page, above idle`,
        peak - idle,
        "MB",
        600,
        `idle: ${idle.toFixed(0)} MB`,
      );
    });
  }
}
