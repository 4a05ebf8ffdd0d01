/** Five minutes of stereo, file to file, against ffmpeg's afftdn. */

import { join } from "node:path";
import { run } from "../scripts/lib/shell.js";
import {
  DPFS,
  OUTPUT,
  download,
  openFile,
  seconds,
  settle,
  unsettle,
  withPage,
} from "./support/products.js";
import { ffmpeg, recording, scratch } from "./support/recordings.js";
import { median, report } from "./support/report.js";

const ROUNDS = 5;

export async function measure() {
  const [input, profile] = [recording(5, "wav", "music"), join(scratch, "noise")];
  const speech = recording(5, "wav", "speech");
  run("sox", [input, "-n", "trim", "0", "0.3", "noiseprof", profile]);

  /** @type {Record<string, number[]>} */
  const times = { afftdn: [], sox: [], command: [], speech: [], page: [], wait: [], ahead: [] };
  for (let round = 0; round < ROUNDS; round++) {
    times.afftdn.push(await seconds(() => ffmpeg("-i", input, "-af", "afftdn", OUTPUT)));
    times.sox.push(await seconds(() => run("sox", [input, OUTPUT, "noisered", profile, "0.05"])));
    times.command.push(await seconds(() => run(DPFS, ["denoise", input, OUTPUT])));
    times.speech.push(await seconds(() => run(DPFS, ["denoise", speech, OUTPUT])));
    await withPage(async (page) => {
      await openFile(page, input);
      await unsettle(page);
      times.page.push(await seconds(() => download(page)));
      times.wait.push(await seconds(() => settle(page)));
      times.ahead.push(await seconds(() => download(page)));
    });
  }

  const [afftdn, sox, command, voiced, page, wait, ahead] = Object.values(times).map(median);
  const peers = `afftdn ${afftdn.toFixed(2)} s, sox ${sox.toFixed(2)} s`;
  report(
    "Command line against afftdn, music",
    command / afftdn,
    "×",
    0.65,
    `${command.toFixed(2)} s; ${peers}`,
  );
  report("Command line against afftdn, speech", voiced / afftdn, "×", 1, `${voiced.toFixed(2)} s`);
  report("Page, Download to saved, against afftdn", page / afftdn, "×", 1, `${page.toFixed(2)} s`);
  const detail = `${ahead.toFixed(2)} s, after ${wait.toFixed(0)} s`;
  report("The same, once it has been solved ahead", ahead / afftdn, "×", 1, detail);
}
