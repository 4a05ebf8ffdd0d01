/** Five minutes of speech: in a hall, and with DeepFilterNet3 against its makers' runtime. */

import { spawnSync } from "node:child_process";
import { cpSync, existsSync } from "node:fs";
import { join, relative } from "node:path";
import { output, root, run } from "../scripts/lib/shell.js";
import { writeSite } from "../scripts/lib/site.js";
import { ARCHIVE } from "../www/state/voice-model-file.js";
import {
  DPFS,
  OUTPUT,
  download,
  openFile,
  seconds,
  unsettle,
  withPage,
} from "./support/products.js";
import { ffmpeg, recording, scratch } from "./support/recordings.js";
import { report } from "./support/report.js";

const SECONDS = 300;
/** `.ci/scores` makes this environment, which has the model and its makers' runtime. */
const MAKERS = [join(root, "target/score-venv/bin/python"), join(root, ".ci/deep-filter")];

/** The speech example in stereo, with an echo of its own in each channel that fades in a second. */
function inAHall() {
  const path = join(scratch, "hall.wav");
  const response = (/** @type {number} */ seed) =>
    `if(eq(n,0),1,gt(t,0.02)*0.05*(random(${seed})-0.5)*exp(-6.9*t))`;
  const graph = [
    "[0]aformat=r=44100:cl=stereo,aloop=-1:1e6[speech]",
    `aevalsrc='${response(0)}|if(eq(n,0),st(1,99)*0+1,${response(1)})':d=1:s=44100[room]`,
    "[speech][room]afir=gtype=none:dry=1:wet=0.2",
  ];
  ffmpeg(
    "-i",
    join(root, "www/examples/speech.flac"),
    "-filter_complex",
    graph.join(";"),
    "-t",
    `${SECONDS}`,
    path,
  );
  return path;
}

/**
 * The processor's seconds and the peak memory in MB.
 * @param {string[]} line
 */
function costOf(...line) {
  const { status, stderr } = spawnSync("/usr/bin/time", ["-f", "%U %S %M", ...line], {
    encoding: "utf8",
  });
  if (status !== 0) throw new Error(stderr);
  const [user, system, kB] = String(stderr.trim().split("\n").at(-1)).split(" ").map(Number);
  return [user + system, kB / 1000];
}

/** @type {(path: string, folder?: string) => Promise<number>} from Download to saved */
const onThePage = (path, folder) =>
  withPage(async (page) => {
    await openFile(page, path);
    await unsettle(page);
    return seconds(() => download(page));
  }, folder);

export async function measure() {
  const hall = inAHall();
  if (!output(DPFS, ["inspect", hall]).includes("Echo,"))
    throw new Error("No echo was found in the hall.");
  const command = await seconds(() => run(DPFS, ["denoise", hall, OUTPUT]));
  report("Echo, command line, against real time", command / SECONDS, "×", 1 / 50);
  report("Echo, page, against real time", (await onThePage(hall)) / SECONDS, "×", 1 / 20);

  if (!existsSync(MAKERS[0]))
    return console.log("DeepFilterNet3 is left out until .ci/scores has run.");
  const [model, mono] = [output(MAKERS[0], [MAKERS[1], "path"]), join(scratch, "mono.wav")];
  ffmpeg("-i", recording(5, "wav", "speech"), "-ac", "1", "-ar", "48000", mono);
  const [theirs] = costOf(...MAKERS, mono, OUTPUT);
  const [ours, memory] = costOf(
    DPFS,
    "denoise",
    mono,
    OUTPUT,
    "--overwrite",
    "--voice-model",
    model,
  );
  const detail = `${ours.toFixed(1)} s against ${theirs.toFixed(1)} s, in ${memory.toFixed(0)} MB`;
  report(
    "With DeepFilterNet3, processor time against its makers' runtime",
    ours / theirs,
    "×",
    0.5,
    detail,
  );

  cpSync(model, join(scratch, ARCHIVE.path));
  writeSite(join(root, "www"), join(scratch, "site"), scratch);
  const page = await onThePage(mono, relative(root, join(scratch, "site")));
  report("With DeepFilterNet3, page, against real time", page / SECONDS, "×", 1 / 8);
}
