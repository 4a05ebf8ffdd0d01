/** Peak memory of the command line and of the page, in MB. */

import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { run } from "../../scripts/lib/shell.js";
import { DPFS } from "./products.js";
import { scratch } from "./recordings.js";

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

/**
 * Runs the command, and returns the resident size of the largest process.
 * @param {string[]} args
 */
export function peakOfCommand(args) {
  const log = join(scratch, "rss");
  run("/usr/bin/time", ["-f", "%M", "-o", log, DPFS, ...args], { stdio: "ignore" });
  return (Number(readFileSync(log, "utf8")) * 1024) / 1e6;
}

/**
 * What the open browser takes during `work`, above what it took before.
 * @param {() => Promise<unknown>} work
 */
export async function peakOfPage(work) {
  const idle = megabytes(process.pid);
  let peak = idle;
  const timer = setInterval(() => (peak = Math.max(peak, megabytes(process.pid))), 500);
  await work().finally(() => clearInterval(timer));
  return peak - idle;
}
