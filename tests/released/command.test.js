/** Every released flag, alias and value is accepted. `tests/cli` tests what they do. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { METHODS, MODELS, RANGES, endsOf, useCommand } from "./support.js";

const { run, read } = useCommand();

let results = 0;
/** Cleans `in.wav` into a new file, and returns its bytes. */
function clean(flags, extension = "wav") {
  const name = `${++results}.${extension}`;
  run(`denoise in.wav ${name} ${flags}`.trim());
  return read(name);
}
const magicOf = (bytes) => bytes.toString("latin1", 0, 4);

test("help, version and exit statuses", () => {
  for (const line of ["-h", "--help", "help"]) assert.match(run(line), /denoise/);
  for (const line of ["denoise -h", "denoise --help", "help denoise"])
    assert.match(run(line), /--reduction/);
  for (const line of ["-V", "--version"]) assert.match(run(line), /^dpfs \d+\.\d+\.\d+/);
  run("denoise missing.wav out.wav", 1);
  run("denoise in.wav out.wav --no-such-flag", 2);
});

test("a result goes to a file or into a folder", () => {
  run("denoise in.wav plain/");
  for (const flag of ["-o", "--output-dir", "--out-dir"]) {
    run(`denoise in.wav ${flag} to${flag}`);
    assert.deepEqual(read(`to${flag}/in.wav`), read("plain/in.wav"));
  }
  run("denoise in.wav plain/in.wav several");
  for (const name of ["in.wav", "in-2.wav"]) assert.equal(magicOf(read(`several/${name}`)), "RIFF");
});

test("formats, by flag and by extension", () => {
  for (const [name, magic] of Object.entries({
    wav: "RIFF",
    wave: "RIFF",
    rf64: "RIFF",
    flac: "fLaC",
  })) {
    for (const extension of [name, name.toUpperCase()])
      assert.equal(magicOf(clean("", extension)), magic);
    run(`denoise in.wav -o as-${name} --format ${name}`);
    assert.equal(magicOf(read(`as-${name}/in.${name === "flac" ? "flac" : "wav"}`)), magic);
  }
});

test("depths", () => {
  const depths = { 16: 16, int16: 16, 24: 24, int24: 24, float: 32, 32: 32, float32: 32 };
  for (const [name, bits] of Object.entries(depths)) {
    const wav = clean(`--depth ${name}`);
    assert.equal(wav.readUInt16LE(wav.indexOf("fmt ") + 22), bits, name);
  }
});

test("models, methods, and both ends of every numeric setting", () => {
  const flagOf = (name) => `--${name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
  for (const model of MODELS) {
    for (const method of METHODS) {
      for (const end of [0, 1]) {
        // At its upper end, the tolerance stops the run long before its last iteration.
        const flags = Object.entries(endsOf(RANGES, end)).map(
          ([name, value]) => `${flagOf(name)} ${value}`,
        );
        assert.equal(
          magicOf(clean(`--model ${model} --method ${method} ${flags.join(" ")}`)),
          "RIFF",
        );
      }
    }
  }
  assert.deepEqual(clean("--threads 1"), clean("--threads=64"));
});

test("noise samples, and profiles of version 1", () => {
  assert.deepEqual(clean("--noise :0.2"), clean("--noise 0:0.2 --save-profile saved.json"));
  assert.deepEqual(clean("--noise 0.1:"), clean("--noise 0.1:0.5"));
  const { version, spacing, levels } = JSON.parse(read("saved.json"));
  assert.ok(version >= 1 && spacing > 0 && levels.every(Number.isFinite));
  for (const name of ["saved", "profile"])
    assert.notDeepEqual(clean(`--profile ${name}.json`), clean(""));
});

test("the ISNR line, and the trace's columns in order", () => {
  const columns = (
    "iteration,segment,isnr,dx,dy,dz,moved,alpha,rho,accepted_trial,inner_iterations," +
    "objective,lagrangian,energy,merit,kkt_x,kkt_y,kkt_z,gap"
  ).split(",");
  run("denoise in.wav clean.wav --model paper");
  for (const model of MODELS) {
    const flags = `--model ${model} --iterations 2 --reference clean.wav --trace ${model}.csv`;
    assert.match(run(`denoise in.wav ${model}.wav ${flags}`), /^ISNR -?\d+\.\d\d dB$/m);
    const [header, ...rows] = String(read(`${model}.csv`))
      .trim()
      .split("\n")
      .map((line) => line.split(","));
    assert.deepEqual(header.slice(0, columns.length), columns);
    assert.deepEqual(
      rows.map((row) => row.slice(0, 2).join()),
      ["0,0", "1,0", "2,0"],
    );
  }
});
