/** The benchmarks' recordings, made from the page's examples. They last as long as the process. */

import { existsSync, mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { root, run } from "../../scripts/lib/shell.js";

// Not the system's temporary folder, which may lie in memory.
mkdirSync(join(root, "target"), { recursive: true });
export const scratch = mkdtempSync(join(root, "target/bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

const SOUNDS = {
  mixed: ["speech", "guitar"],
  speech: ["speech", "speech"],
  music: ["harmonics", "guitar"],
};

/** @param {string[]} args */
export const ffmpeg = (...args) => run("ffmpeg", ["-v", "error", "-nostdin", "-y", ...args]);

/**
 * Examples in turn under pink noise: 44.1 kHz, 16-bit stereo. Under speech alone the noise comes in
 * gusts, so that the voice model is used throughout.
 * @param {number} minutes a multiple of 5
 * @param {"wav" | "mp3"} [format]
 * @param {keyof typeof SOUNDS} [sound]
 * @returns {string} its path
 */
export function recording(minutes, format = "wav", sound = "mixed") {
  const path = join(scratch, `${sound}-${minutes}.${format}`);
  if (existsSync(path)) return path;
  if (minutes > 5) {
    ffmpeg(
      "-stream_loop",
      `${minutes / 5 - 1}`,
      "-i",
      recording(5, format, sound),
      "-c",
      "copy",
      path,
    );
  } else if (format === "mp3") {
    ffmpeg("-i", recording(5, "wav", sound), "-b:a", "192k", path);
  } else {
    const inputs = SOUNDS[sound].flatMap((n) => ["-i", join(root, `www/examples/${n}.flac`)]);
    const graph = [
      "[0]aformat=r=44100:cl=stereo[first]",
      "[1]aformat=r=44100:cl=stereo[second]",
      "[first][second]concat=v=0:a=1,aloop=-1:1e6[sound]",
      "anoisesrc=r=44100:c=pink:a=0.05:s=1[left]",
      "anoisesrc=r=44100:c=pink:a=0.05:s=2[right]",
      `[left][right]join${sound === "speech" ? ",tremolo=0.7:0.9,volume=4" : ""}[noise]`,
      "[sound][noise]amix=normalize=0",
    ];
    ffmpeg(...inputs, "-filter_complex", graph.join(";"), "-t", "300", path);
  }
  return path;
}

/**
 * The music, driven so hard that 3% of its samples are clipped.
 * @param {number} minutes
 */
export function clipped(minutes) {
  const path = join(scratch, `clipped-${minutes}.wav`);
  const looped = ["-stream_loop", "-1", "-i", recording(5, "wav", "music")];
  if (!existsSync(path)) ffmpeg(...looped, "-af", "volume=5.6", "-t", `${60 * minutes}`, path);
  return path;
}

/** A minute of the music in so much noise that no part of its spectrum is empty, clipped likewise. */
export function denseAndClipped() {
  const path = join(scratch, "dense.wav");
  const graph = [
    "anoisesrc=r=44100:a=0.05:s=3[left]",
    "anoisesrc=r=44100:a=0.05:s=4[right]",
    "[left][right]join[noise]",
    "[0][noise]amix=normalize=0,volume=5.3",
  ];
  ffmpeg("-i", recording(5, "wav", "music"), "-filter_complex", graph.join(";"), "-t", "60", path);
  return path;
}

/**
 * An MP4 with the usual sound as AAC, and 8 Mbit/s of picture.
 * @param {number} minutes a multiple of 5
 */
export function video(minutes) {
  const [path, picture] = [`video-${minutes}.mp4`, "picture.mp4"].map((name) =>
    join(scratch, name),
  );
  if (existsSync(path)) return path;
  if (minutes > 5) {
    ffmpeg("-stream_loop", `${minutes / 5 - 1}`, "-i", video(5), "-c", "copy", path);
  } else {
    const snow = ["-f", "lavfi", "-i", "testsrc2=s=640x360:r=30:d=5,noise=alls=40:allf=t"];
    ffmpeg(...snow, "-preset", "ultrafast", "-b:v", "8M", picture);
    ffmpeg("-stream_loop", "59", "-i", picture, "-i", recording(5), "-c:v", "copy", path);
  }
  return path;
}
