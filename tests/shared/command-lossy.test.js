/** The lossy files that the command has ffmpeg write, against ffprobe and ffmpeg. */

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { before, test } from "node:test";
import { CHAPTERS, chaptersOf, lagOf, noise, picture } from "./support/command.js";
import { tagsOf, useFolder } from "./support/command.js";

const { sh, ffmpeg, copy, probe, samples, path } = useFolder();
const CODECS = { mp3: "mp3", m4a: "aac", opus: "opus", ogg: "vorbis" };
const TAGS = {
  title: "Été; a=b #1 \\ 山田",
  artist: "Zoë",
  album_artist: "Both",
  track: "3/12",
  date: "2021",
  comment: "two\nlines",
  tape: "B side",
};
const soundOf = (name) => probe(name).streams.find(({ codec_type }) => codec_type === "audio");

before(() => {
  writeFileSync(path("chapters"), CHAPTERS);
  ffmpeg(`${noise(2.001)} ${picture(1)} -map 0 plain.wav -map 1 -frames:v 1 cover.jpg`);
  const tags = Object.entries(TAGS).map(([key, value]) => `-metadata '${key}=${value}'`);
  const inputs = "-i plain.wav -i cover.jpg -i chapters -map 0 -map 1 -c:v copy";
  ffmpeg(`${inputs} -ac 2 -b:a 128k ${tags.join(" ")} tagged.mp3`);
});

test("tags, cover, chapters, time and length last through every format in turn", () => {
  const [source, { length }] = [samples("plain.wav"), samples("tagged.mp3")];
  let last = "tagged.mp3";
  for (const extension of ["m4a", "opus", "ogg", "mp3"]) {
    const name = `turn.${extension}`;
    assert.equal(copy(`${last} ${name}`), "");
    const [saved, sound] = [probe(name), samples(name)];
    assert.equal(saved.streams[0].codec_name, CODECS[extension]);
    const tags = tagsOf(saved);
    for (const [key, value] of Object.entries(TAGS)) assert.equal(tags[key], value, name);
    assert.deepEqual(chaptersOf(saved), chaptersOf(probe("tagged.mp3")));
    const cover = ffmpeg(`-i ${name} -map 0:v -c copy -f image2pipe -`);
    assert.deepEqual(cover, readFileSync(path("cover.jpg")));
    for (const start of [0, length - 2000]) assert.equal(lagOf(source, sound, start), 0, name);
    // Some versions of ffmpeg play the last packet of AAC to its end, past the noted length.
    assert.equal(extension === "m4a" ? saved.streams[0].duration_ts : sound.length, length, name);
    last = name;
  }
});

test("short files, and those that end just after a packet, keep their length", () => {
  ffmpeg("-i plain.wav -af atrim=end_sample=11530 short.wav");
  for (const name of ["short.mp3", "short.ogg"]) {
    copy(`short.wav ${name}`);
    copy(`${name} back.wav`);
    assert.deepEqual([samples(name).length, samples("back.wav").length], [11530, 11530], name);
  }
});

test("the bitrate is the recording's or the chosen one, and a rerun gives the same file", () => {
  copy("tagged.mp3 -o same --format same");
  assert.equal(soundOf("same/tagged.mp3").bit_rate, "128000");
  assert.match(copy("tagged.mp3 chosen.mp3 --bitrate 70k"), /saved at 64 kbit/);
  assert.equal(soundOf("chosen.mp3").bit_rate, "64000");
  copy("plain.wav once.opus");
  copy("- - --format OPUS < plain.wav | cmp - once.opus");
});

test("a rate or channels that the codec lacks are fitted, and that is said", () => {
  for (const [made, extension, expected, said] of [
    ["-ar 88200 -ac 6", "mp3", ["44100", 2], /resampled to 44100 Hz.*\n.*mixed down to stereo/],
    ["-ar 2000", "m4a", ["8000", 1], /resampled to 8000 Hz/],
    ["-ar 44100 -af 'aformat=cl=5.1(side)'", "opus", ["48000", 6], /^.*48000 Hz.*\n$/],
    ["-ar 96000", "ogg", ["96000", 1], /^$/],
  ]) {
    ffmpeg(`-i plain.wav -t 0.5 ${made} odd.wav`);
    assert.match(copy(`odd.wav odd.${extension}`), said);
    const { sample_rate, channels } = soundOf(`odd.${extension}`);
    assert.deepEqual([sample_rate, channels], expected);
  }
  ffmpeg("-f lavfi -i aevalsrc=0:c=hexadecagonal:d=0.1 many.wav");
  assert.match(copy("many.wav many.opus", 1), /cannot hold 16 channels/);
});

test("restored peaks are turned down, not clipped", () => {
  ffmpeg("-f lavfi -i 'aevalsrc=sin(880*t)+0.7*sin(1384*t):s=8000:d=1' clipped.wav");
  assert.match(String(sh("dpfs repair clipped.wav mended.mp3").stderr), /turned down by 5\.\d dB/);
  const peak = Math.max(...samples("mended.mp3").map(Math.abs));
  assert.ok(peak > 0.8 && peak < 1, `${peak}`);
});

test("ALAC stays lossless, and what is not kept is named", () => {
  ffmpeg("-i plain.wav -c:a alac alac.m4a");
  assert.equal(copy("alac.m4a again.m4a --format same"), "");
  assert.deepEqual(samples("again.m4a"), samples("alac.m4a"));
  assert.match(copy("tagged.mp3 sound.webm"), /not kept: the cover\n$/);
});
