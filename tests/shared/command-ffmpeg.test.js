/** What the command has ffmpeg read, what happens when ffmpeg fails, and the manual's examples. */

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { before, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { find, root } from "../../scripts/lib/shell.js";
import { AS_IT_IS, DPFS, lagOf, noise, picture, tagsOf, useFolder } from "./support/command.js";

const { cwd, env, sh, ffmpeg, copy, probe, samples, path, names } = useFolder();
const ENDLESS = "--model paper --iterations 100000";
/** As Homebrew's plain ffmpeg, which knows no encoder of that name. */
const WITHOUT_VORBIS = 'exec $real "${@/libvorbis/absent}"';

before(() => {
  ffmpeg(`${noise(1, 16000)} a.wav -metadata title=Été a.wma`);
  mkdirSync(path("programs"));
});

/** Puts a script in ffmpeg's place, and returns the PATH that has it. */
function standIn(script) {
  const text = `#!/bin/bash\nreal=${find("ffmpeg")}\n${script}\n`;
  writeFileSync(path("programs/ffmpeg"), text, { mode: 0o755 });
  return `${path("programs")}:${env.PATH}`;
}

test("what only ffmpeg reads comes out as ffmpeg decodes it", () => {
  // Debian's ffmpeg has these two encoders, and conda-forge's has not.
  const encoders = String(ffmpeg("-encoders"));
  const rare = Object.entries({ spx: "libspeex", gsm: "libgsm" })
    .filter(([, encoder]) => encoders.includes(encoder))
    .map(([extension]) => `a.${extension}`);
  ffmpeg(`-i a.wav a.ac3 a.ts a.wv ${rare.join(" ").replace("a.gsm", "-ar 8000 a.gsm")}`);
  const refused = ["mm_gsm610.wav", "mm_speex.ogg", "mutagen_silence.wma"];
  const files = [
    ...["wma", "ac3", "ts", "wv"].map((extension) => `a.${extension}`),
    ...rare,
    ...refused.map((name) => join(root, "../shared/data/refused", name)),
    join(root, "tests/formats/he-aac.aac"),
  ];
  for (const file of files) {
    assert.doesNotMatch(copy(`'${file}' read.wav --depth float`), /damaged|cut off/);
    const [read, expected] = ["read.wav", `'${file}'`].map((name) => samples(name));
    assert.equal(read.length, expected.length, file);
    assert.ok(
      read.every((value, i) => Math.abs(value - expected[i]) < 1e-4),
      file,
    );
  }
  copy("- tagged.flac < a.wma");
  assert.equal(tagsOf(probe("tagged.flac")).title, "Été");
  assert.match(String(sh("dpfs inspect a.wma").stdout), /dB/);
});

test("a name is never an option, a protocol or a pattern", () => {
  const source = samples("a.wma");
  for (const name of ["-x", "a:b", "concat:a.wav|a", "%d $HOME"]) {
    copyFileSync(path("a.wma"), path(`${name}.wma`));
    copy(`-- '${name}.wma' '${name}.mp3'`);
    assert.equal(lagOf(source, samples(`'file:${name}.mp3'`), 4000), 0, name);
  }
});

test("a playlist is not followed", () => {
  ffmpeg("-i a.wav part.ts");
  const lists = {
    "list.m3u8": "#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\npart.ts\n#EXT-X-ENDLIST\n",
    "list.wma": "ffconcat version 1.0\nfile part.ts\n",
  };
  for (const [name, text] of Object.entries(lists)) {
    writeFileSync(path(name), text);
    assert.ok(samples(name).length > 0, "ffmpeg by itself follows it");
    assert.match(copy(`${name} no.wav`, 1), /not a known kind of audio/);
  }
});

test("when ffmpeg fails or is killed, nothing is left and the old file stays", () => {
  writeFileSync(path("old.mp3"), "old");
  const before = names();
  const afterTrial = '[[ "$*" == *-frames:a* ]] && exec $real "$@"';
  for (const [script, line, said] of [
    ['$real "$@" | head -c 9000; kill -9 $$', "a.wma new.wav", /ffmpeg failed: signal: 9/],
    ["echo No such filter >&2; exit 1", `a.wav old.mp3 ${ENDLESS}`, /failed: No such filter/],
    [WITHOUT_VORBIS, `a.wav new.ogg ${ENDLESS}`, /built without libvorbis: .*ffmpeg-full/],
    [`${afterTrial}; $real "$@"; kill -9 $$`, "a.wav old.mp3", /ffmpeg failed: signal: 9/],
    [`${afterTrial}; echo No room >&2; exit 1`, "a.wav old.mp3", /ffmpeg failed: No room/],
  ]) {
    const { stderr } = sh(`PATH='${standIn(script)}' dpfs denoise ${line}`, 1);
    assert.match(String(stderr), said);
    assert.deepEqual(names(), before);
    assert.equal(String(readFileSync(path("old.mp3"))), "old");
  }
});

test("a video whose codec this ffmpeg lacks gets another, and that is said", () => {
  ffmpeg(`${picture(1)} -i a.wav -c:v libvpx -c:a libvorbis vorbis.webm`);
  const line = `PATH='${standIn(WITHOUT_VORBIS)}' dpfs denoise vorbis.webm opus.webm ${AS_IT_IS}`;
  assert.match(String(sh(line).stderr), /saved as opus, since this ffmpeg lacks libvorbis/);
});

test("an interruption ends ffmpeg too", async () => {
  const note = "echo $$ > programs/next; mv programs/next programs/pid";
  const PATH = standIn(`[[ "$*" == *-frames:a* ]] || { ${note}; }; exec $real "$@"`);
  const before = names();
  const child = spawn(DPFS, `denoise a.wav new.m4a ${ENDLESS}`.split(" "), { cwd, env: { PATH } });
  const exit = once(child, "exit");
  while (!existsSync(path("programs/pid"))) {
    assert.equal(child.exitCode, null);
    await sleep(10);
  }
  child.kill("SIGTERM");
  assert.deepEqual(await exit, [null, "SIGTERM"]);
  assert.throws(() => process.kill(Number(readFileSync(path("programs/pid"))), 0), /ESRCH/);
  assert.deepEqual(names(), before);
});

test("on a terminal it asks before it replaces a recording", () => {
  for (const [answer, status, left] of [
    ["", 1, { "take.wav": true }],
    ["y", 0, { "take.wav": false }],
    ["k", 0, { "take.old.wav": true, "take.wav": false }],
  ]) {
    writeFileSync(path("take.wav"), "mine");
    const line = `echo ${answer} | script -qec 'dpfs denoise a.wav take.wav ${AS_IT_IS}' /dev/null`;
    assert.match(String(sh(line, status).stdout), /did not write take.wav. Replace it\?/);
    const takes = names().filter((name) => name.startsWith("take"));
    const areMine = takes.map((name) => [name, String(readFileSync(path(name))) === "mine"]);
    assert.deepEqual(Object.fromEntries(areMine), left);
  }
});

test("the examples in the manual run", () => {
  mkdirSync(path("manual/tapes"), { recursive: true });
  const outputs = "manual/noisy.wav manual/tapes/one.mp3 manual/talk.mp4";
  ffmpeg(`${noise(4, 8000)} ${picture(4)} ${outputs} -map 0:a -af volume=0.5 manual/clean.wav`);
  for (const name of ["command-line", "hiss-and-hum", "echo", "voice", "repair", "video"]) {
    const manual = readFileSync(join(root, `docs/${name}.md`), "utf8");
    const examples = [...manual.matchAll(/```sh\n(.*?)```/gs)];
    assert.ok(examples.length > 0, name);
    for (const [, example] of examples) sh(`cd manual; set -o pipefail\n${example}`);
  }
});
