/** The commands and flags for inspecting, repairing and other formats. `command.test.js` has the rest. */

import assert from "node:assert/strict";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { wavFile } from "../e2e/support/audio.js";
import { CONTENTS, QUALITIES, RATE, SWITCHES } from "./findings-support.js";
import { assertFindings, troubled } from "./findings-support.js";
import { released, useCommand } from "./support.js";

const { run, read } = useCommand();
const folder = mkdtempSync(join(tmpdir(), "dpfs-findings-"));
after(() => rmSync(folder, { recursive: true }));
const TROUBLED = join(folder, "troubled.wav");
writeFileSync(TROUBLED, wavFile("", [troubled()], RATE).buffer);

let results = 0;
/** Runs a command on a recording, and returns the bytes of the result. */
function resultOf(command, flags, input = "in.wav") {
  const name = `${++results}.wav`;
  run(`${command} ${input} ${name} ${flags}`.trim());
  return read(name);
}

test("inspect prints words, or JSON for one recording or several", () => {
  assert.match(run(`inspect ${TROUBLED} --track 1`), /--keep-hz/);
  assertFindings(JSON.parse(run(`inspect ${TROUBLED} --json`)));
  const several = JSON.parse(run(`inspect in.wav ${TROUBLED} --json`));
  assert.deepEqual(
    several.map(({ file }) => file),
    ["in.wav", TROUBLED],
  );
  assertFindings(several[1]);
});

test("the switches and lists of findings", () => {
  for (const name of SWITCHES) {
    resultOf("denoise", `--${name.replace(/[A-Z]/, (capital) => `-${capital.toLowerCase()}`)}`);
  }
  const [usual, kept] = ["", "--keep-hz 50,100"].map((f) => resultOf("denoise", f, TROUBLED));
  assert.notDeepEqual(kept, usual);
  assert.deepEqual(resultOf("denoise", "--keep-tones --remove-hz 50", TROUBLED), usual);
});

test("repair, as a command and as flags", () => {
  for (const command of ["repair", "denoise"]) {
    for (const quality of QUALITIES) resultOf(command, `--quality ${quality}`);
    for (const end of [-12, 12]) resultOf(command, `--click-sensitivity ${end}`);
    assert.notDeepEqual(resultOf(command, "--fill 0.2,0.21"), resultOf(command, ""));
  }
  const [all, clipping, others] = ["", "--only clipping", "--only clicks,dropouts"].map((flags) =>
    resultOf("repair", flags, TROUBLED),
  );
  assert.notDeepEqual(others, all);
  assert.notDeepEqual(others, clipping);
  run(`denoise ${TROUBLED} best.wav --repair`);
  const flags = "--threads 1 --track 1 --depth 24 --format wav --trace repair.csv --overwrite";
  assert.match(
    run(`repair ${TROUBLED} --output mended.wav ${flags} --reference best.wav`),
    /^ISNR -?\d+\.\d\d dB$/m,
  );
});

test("contents, the inertial method, and profiles of version 2", () => {
  for (const content of CONTENTS) resultOf("denoise", `--content ${content}`);
  for (const model of ["studio", "paper"])
    resultOf("denoise", `--model ${model} --method inertial --iterations 3`);
  const profile = released("../samples/profile-v2.json");
  assert.notDeepEqual(resultOf("denoise", `--profile ${profile}`), resultOf("denoise", ""));
});

test("values with units, and times with a dash", () => {
  for (const [typed, plain] of [
    ["--reduction 12dB", "--reduction 12"],
    ["--window 40ms --sensitivity 1,5", "--window 40 --sensitivity 1.5"],
    ["--noise 0:00-0:00.2", "--noise 0:0.2"],
    ["--model PAPER --iterations 2", "--model paper --iterations 2"],
  ])
    assert.deepEqual(resultOf("denoise", typed), resultOf("denoise", plain), typed);
});

test("the estimate's line, and its column after the released ones", () => {
  const printed = run(`denoise ${TROUBLED} estimated.wav --estimate --trace estimated.csv`);
  assert.match(printed, /: estimated ISNR -?\d+\.\d dB$/m);
  const header = String(read("estimated.csv")).split("\n")[0].split(",");
  assert.deepEqual(header.slice(18, 20), ["gap", "estimated_isnr"]);
});

test("formats, of which those that need ffmpeg get as far as opening the recording", () => {
  run("denoise in.wav out.aiff");
  assert.equal(read("out.aiff").toString("latin1", 0, 4), "FORM");
  run("denoise in.wav -o same --format same");
  assert.equal(read("same/in.wav").toString("latin1", 0, 4), "RIFF");
  assert.match(run("denoise in.wav -"), /^RIFF/);
  for (const format of ["mp3", "m4a", "opus", "ogg", "mp4", "mov", "mkv", "webm"])
    run(`denoise missing.wav -o lossy --format ${format} --bitrate 128k`, 1);
  run("denoise missing.wav -o lossy --format unheard-of", 2);
});

test("the man page and completions", () => {
  assert.match(run("man"), /^\.TH /m);
  for (const shell of ["bash", "zsh", "fish", "elvish", "powershell"])
    assert.match(run(`completions ${shell}`), /keep-noise/);
});
