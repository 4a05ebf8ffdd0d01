/** The loudness and the true peak of what the command saves, by ffmpeg's meter. */

import assert from "node:assert/strict";
import { join } from "node:path";
import { before, test } from "node:test";
import { root } from "../../scripts/lib/shell.js";
import { picture, useFolder } from "./support/command.js";

const { sh, ffmpeg, copy, samples } = useFolder();
const SPEECH = join(root, "www/examples/speech.flac");
const CLEAN = join(root, "../shared/data/clean");

function meter(name, track = 0, stretch = "") {
  const line = `ffmpeg -nostdin -nostats ${stretch} -i ${name} -map 0:a:${track} -af ebur128=peak=true -f null -`;
  const summary = String(sh(line).stderr).split("Summary:").at(-1);
  const [loudness, peak] = [/I: +(\S+) LUFS/, /Peak: +(\S+) dBFS/].map((it) => it.exec(summary)[1]);
  return { loudness: Number(loudness), peak: Number(peak) };
}

function assertMeets(name, target, track) {
  const { loudness, peak } = meter(name, track);
  assert.ok(Math.abs(loudness - target) <= 0.5 && peak <= -1, `${name}: ${loudness}, ${peak}`);
}

before(() => {
  const layouts = {
    mono: "mono|c0=0.3*c0",
    stereo: "stereo|c0=0.5*c0|c1=0.2*c0",
    surround: "5.1|c0=0.1*c0|c1=0.1*c0|c2=0.4*c0|c3=0.4*c0|c4=0.2*c0|c5=0.2*c0",
  };
  for (const [name, pan] of Object.entries(layouts)) {
    ffmpeg(`-i '${SPEECH}' -af 'pan=${pan}' -ar 48000 ${name}.wav`);
  }
});

for (const name of ["mono", "stereo", "surround"]) {
  test(`${name} is measured as ffmpeg does, and meets its target as WAV, MP3 and video`, () => {
    const [found, theirs] = [
      JSON.parse(sh(`dpfs inspect ${name}.wav --json`).stdout),
      meter(`${name}.wav`),
    ];
    assert.ok(Math.abs(found.loudness - theirs.loudness) < 0.15, `${found.loudness}`);
    assert.ok(Math.abs(found.truePeak - theirs.peak) < 0.15, `${found.truePeak}`);

    ffmpeg(`${picture(4)} -i ${name}.wav -c:v mpeg4 ${name}.mp4`);
    for (const [from, to, target] of [
      ["wav", "wav", -14],
      ["wav", "mp3", -16],
      ["mp4", "mp4", -16],
    ]) {
      const said = copy(`${name}.${from} ${name}-loud.${to} --loudness ${target}`);
      assertMeets(`${name}-loud.${to}`, target);
      const told = Number(/to −(\S+) LUFS/.exec(said)[1]);
      assert.ok(Math.abs(told + meter(`${name}-loud.${to}`).loudness) < 0.25, said);
    }
  });
}

test("peaks stay down at a low bitrate, and in the second sound track of a video", () => {
  copy("mono.wav thin.opus --loudness -16 --bitrate 16");
  assertMeets("thin.opus", -16);
  ffmpeg(`${picture(4)} -i mono.wav -i stereo.wav -map 0 -map 1 -map 2 -c:v mpeg4 two.mkv`);
  copy("two.mkv second.mkv --track 2 --loudness -14");
  assertMeets("second.mkv", -14, 1);
  assert.deepEqual(meter("second.mkv"), meter("two.mkv"));
});

test("the peaks of bright sound stay down between the samples", () => {
  ffmpeg("-f lavfi -i anoisesrc=d=2:r=44100:c=violet:seed=1 bright.wav");
  assert.match(copy("bright.wav out.wav --loudness -8"), /limiter/);
  assertMeets("out.wav", -8);
});

test("two real speakers come to one level, and real music stays as it is", (t) => {
  const inputs = ["speech_male", "speech_female", "jazz"].map((it) => `-i '${CLEAN}/${it}.flac'`);
  const part = (input, decibels, name) =>
    `[${input}]aresample=16000,aformat=flt:16000:mono,atrim=0:6,volume=${decibels}dB[${name}];`;
  const parts = part(0, -6, "a") + part(1, -20, "b") + part(2, -20, "c");
  const joined = `-filter_complex '${parts}[a][b][c]concat=3:0:1' -c:a pcm_f32le`;
  ffmpeg(`${inputs.join(" ")} ${joined} talk.wav`);
  assert.match(copy("talk.wav even.wav --level-voices"), /dB apart are now even/);
  const [before, after] = ["talk.wav", "even.wav"].map((name) => {
    const [host, guest] = [0, 6].map((start) => meter(name, 0, `-ss ${start} -t 6`));
    return host.loudness - guest.loudness;
  });
  t.diagnostic(`${before.toFixed(1)} LU apart, and then ${after.toFixed(1)}`);
  assert.ok(before > 10 && Math.abs(after) < 1);
  assert.deepEqual(samples("even.wav", "-ss 12.5"), samples("talk.wav", "-ss 12.5"));
});

test("the user is told of the limiter, of a target out of reach and of silence", () => {
  assert.doesNotMatch(copy("mono.wav out.wav --loudness -30"), /limiter|warning/);
  assert.match(copy("mono.wav out.wav --loudness -14"), /limiter lowers peaks by up to \d/);
  assert.match(copy("mono.wav out.mp3 --loudness -6"), /warning: .*−6.0 LUFS is out of reach/);
  assert.ok(meter("out.mp3").peak <= -1);
  ffmpeg("-f lavfi -i anullsrc=r=8000:d=1 silence.wav");
  assert.match(copy("silence.wav out.mp3 --loudness -16"), /warning: .*cannot be measured/);
  assert.match(String(sh("dpfs inspect silence.wav").stdout), /It is silent/);
  assert.match(String(sh("dpfs inspect mono.wav").stdout), /Loudness −\d+\.\d LUFS, true peak −/);
});
