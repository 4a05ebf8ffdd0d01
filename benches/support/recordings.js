/** The benchmarks' recordings, made from the page's examples. They last as long as the process. */

import { existsSync, mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { root, run } from "../../scripts/lib/shell.js";

// Not the system's temporary folder, which may lie in memory.
mkdirSync(join(root, "target"), { recursive: true });
export const scratch = mkdtempSync(join(root, "target/bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

/** @param {string[]} args */
export const ffmpeg = (...args) => run("ffmpeg", ["-v", "error", "-nostdin", "-y", ...args]);

/**
 * Speech and guitar in turn under pink noise: 44.1 kHz, 16-bit stereo.
 * @param {number} minutes a multiple of 5
 * @param {"wav" | "mp3"} [format]
 * @returns {string} its path
 */
export function recording(minutes, format = "wav") {
  const path = join(scratch, `${minutes}.${format}`);
  if (existsSync(path)) return path;
  if (minutes > 5) {
    ffmpeg("-stream_loop", `${minutes / 5 - 1}`, "-i", recording(5, format), "-c", "copy", path);
  } else if (format === "mp3") {
    ffmpeg("-i", recording(5), "-b:a", "192k", path);
  } else {
    const inputs = ["speech", "guitar"].flatMap((n) => [
      "-i",
      join(root, `www/examples/${n}.flac`),
    ]);
    const graph = [
      "[0]aformat=r=44100:cl=stereo[speech]",
      "[speech][1]concat=v=0:a=1,aloop=-1:1e6[sound]",
      "anoisesrc=r=44100:c=pink:a=0.05:s=1[left]",
      "anoisesrc=r=44100:c=pink:a=0.05:s=2[right]",
      "[left][right]join[noise]",
      "[sound][noise]amix=normalize=0",
    ];
    ffmpeg(...inputs, "-filter_complex", graph.join(";"), "-t", "300", path);
  }
  return path;
}
