/** Files from cameras, phones and taggers, of which the command once lost or misread a part. */

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { root } from "../../scripts/lib/shell.js";
import { boxesBesideSound } from "./support/boxes.js";
import { chaptersOf, lagOf, noise, picture, tagsOf, useFolder } from "./support/command.js";

const { ffmpeg, copy, probe, samples, path } = useFolder();
const fault = (name) => join(root, "../shared/data/faults", name);
const soundsOf = (name) => probe(name).streams.filter((it) => it.codec_type === "audio");

test("an MP3 with mixed blocks is decoded as ffmpeg decodes it", () => {
  assert.doesNotMatch(copy(`${fault("si_block.mp3")} mixed.wav --depth float`), /damaged/);
  const [read, expected] = ["mixed.wav", fault("si_block.mp3")].map((name) => samples(name));
  assert.equal(read.length, expected.length);
  assert.ok(read.every((value, i) => Math.abs(value - expected[i]) < 1e-6));
});

for (const [name, tag, said] of [
  ["android.mp4", "mp4a", /^$/],
  ["pcm_camera.mp4", "twos", /^$/],
  ["spatial.mov", "mp4a", /not kept: the spatial sound track/],
]) {
  test(`every box of ${name} stays that is not the sound's`, () => {
    assert.match(copy(`${fault(name)} ${name}`), said);
    assert.deepEqual(boxesBesideSound(path(name)), boxesBesideSound(fault(name)));
    assert.deepEqual(
      soundsOf(name).map((it) => it.codec_tag_string),
      [tag],
    );
    const pictures = (file) => String(ffmpeg(`-i ${file} -map 0:v -c copy -f framecrc -`));
    assert.equal(pictures(name), pictures(fault(name)));
    assert.equal(lagOf(samples(fault(name)), samples(name), 48000, 8000, 300), 0);
  });
}

test("in another kind of video, spatial sound is left out and HEVC has Apple's name", () => {
  assert.match(copy(`${fault("spatial.mov")} moved.mkv`), /not kept: the spatial sound track/);
  ffmpeg("-i moved.mkv -c copy -map_metadata -1 -metadata TAPE=B tagged.mkv");
  assert.equal(copy("tagged.mkv moved.mp4"), "");
  const saved = probe("moved.mp4");
  assert.deepEqual(
    saved.streams.map((it) => it.codec_tag_string),
    ["hvc1", "mp4a"],
  );
  assert.equal(tagsOf(saved).tape, "B");
});

test("a camera's own data is named where it cannot stay", () => {
  ffmpeg(`${picture(1)} ${noise(1)} camera.mp4`);
  const bytes = readFileSync(path("camera.mp4"));
  bytes.write("GPMF", bytes.lastIndexOf("meta"));
  writeFileSync(path("camera.mp4"), bytes);
  assert.equal(copy("camera.mp4 same.mp4"), "");
  assert.deepEqual(boxesBesideSound(path("same.mp4")), boxesBesideSound(path("camera.mp4")));
  assert.match(copy("camera.mp4 other.mkv"), /not kept: the camera's data "GPMF"/);
});

test("an MP3 keeps its frames of ID3, an M4A its date and language, an MKA its tracks", () => {
  assert.equal(copy(`${fault("rich.mp3")} rich.mp3`), "");
  const [before, after] = [fault("rich.mp3"), path("rich.mp3")].map((it) => readFileSync(it));
  const dropped = [];
  for (let at = 10, frame; before[at] !== 0; at += frame.length) {
    frame = before.subarray(at, at + 10 + before.readUInt32BE(at + 4));
    if (!after.includes(frame)) dropped.push(frame.toString("latin1", 0, 4));
  }
  // The old encoder's name, and the comment that holds the old loudness.
  assert.deepEqual(dropped, ["TSSE", "COMM"]);
  assert.equal(tagsOf(probe("rich.mp3")).itunnorm, undefined);

  const labels = "-metadata creation_time=2020-01-02T03:04:05Z -metadata:s:0 language=swe";
  ffmpeg(`${noise(1)} ${labels} dated.m4a`);
  assert.equal(copy("dated.m4a again.m4a"), "");
  assert.deepEqual(tagsOf(probe("again.m4a")), tagsOf(probe("dated.m4a")));

  copy(`${fault("two.mka")} both/ --format same`);
  const second = (file) => samples(file, "-map 0:a:1");
  assert.deepEqual(second("both/two.mka"), second(fault("two.mka")));
});

test("9,000 chapters go to Ogg as quickly as a few", { timeout: 60_000 }, () => {
  const chapter = (_, n) =>
    `[CHAPTER]\nTIMEBASE=1/1000\nSTART=${n}\nEND=${n + 1}\ntitle=No. ${n}\n`;
  writeFileSync(path("many"), `;FFMETADATA1\n${Array.from({ length: 9000 }, chapter).join("")}`);
  ffmpeg(`${noise(10, 8000)} -i many -map_chapters 1 many.mp3`);
  const start = performance.now();
  assert.equal(copy("many.mp3 many.ogg"), "");
  assert.ok(performance.now() - start < 15_000);
  copy("many.ogg back.mp3");
  const all = Array.from({ length: 9000 }, (_, n) => [(n / 1000).toFixed(3), `No. ${n}`]);
  assert.deepEqual(chaptersOf(probe("back.mp3")), all);
});
