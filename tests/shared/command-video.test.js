/** A video comes back as that video, with its sound replaced and in sync. */

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { before, test } from "node:test";
import { CHAPTERS, chaptersOf, lagOf, noise, picture } from "./support/command.js";
import { tagsOf, useFolder } from "./support/command.js";

const { ffmpeg, copy, probe, samples, path } = useFolder();
const RATE = 8000;
const GAP = "-af 'aselect=not(between(t\\,1\\,1.5))'";
const UNEVEN = "-vf 'select=not(between(n\\,5\\,12))' -fps_mode vfr";

/** What ffprobe says of a file, with each stream's packets. */
function study(name) {
  const file = probe(name, "-show_packets -show_data_hash crc32");
  for (const stream of file.streams) {
    stream.packets = file.packets.filter(({ stream_index }) => stream_index === stream.index);
  }
  return { ...file, picture: file.streams.find(({ codec_type }) => codec_type === "video") };
}

/** A sound track as a player has it, on a clock that starts a second before the first picture. */
function heard(name, file, track) {
  const start = Math.min(...file.picture.packets.map(({ pts_time }) => Number(pts_time)));
  const filters = `asetpts=PTS-${start - 1}/TB,aresample=${RATE}:min_comp=0.001:min_hard_comp=0.01:first_pts=0`;
  return samples(name, `-copyts -map 0:a:${track} -af ${filters.replace("--", "+")}`);
}

function assertInSync(source, result, track = 0, files = [source, result].map(study)) {
  const [old, made] = files;
  const hashes = (file) => file.picture.packets.map(({ data_hash }) => data_hash);
  const times = ({ picture: { packets } }) =>
    packets.map((it) => it.pts_time - packets[0].pts_time);
  // Other formats frame the same picture otherwise.
  if (old.format.format_name === made.format.format_name)
    assert.deepEqual(hashes(made), hashes(old));
  assert.equal(times(made).length, times(old).length);
  times(old).forEach((time, i) => assert.ok(Math.abs(time - times(made)[i]) < 0.0011));

  const [was, is] = [heard(source, old, track), heard(result, made, track)];
  const first = was.findIndex((value) => Math.abs(value) > 0.02);
  for (const start of [first + RATE / 20, was.length - RATE / 4]) {
    const milliseconds = (lagOf(was, is, start, RATE / 10, RATE / 10) / RATE) * 1000;
    assert.ok(Math.abs(milliseconds) <= 1.5, `${result} is ${milliseconds} ms late at ${start}`);
  }
}

before(() => {
  writeFileSync(path("chapters"), CHAPTERS);
  writeFileSync(path("words.srt"), "1\n00:00:00,500 --> 00:00:01,000\nHello\n");
  const outputs = "-map 0 v.mp4 -map 1 a.wav -map 2 b.wav -map 0 -frames:v 1 cover.png";
  ffmpeg(`${picture(3)} ${noise(3)} ${noise(3, 44100, 2)} ${outputs}`);
});

for (const [name, recipe, codec, extension = name.split(".")[1]] of [
  ["late.mp4", `-i v.mp4 -itsoffset 0.4 -i a.wav ${GAP} ${UNEVEN}`, "aac"],
  ["early.mov", "-itsoffset 0.3 -i v.mp4 -i b.wav -c:v copy -c:a pcm_s24le", "pcm_s24le"],
  ["trimmed.mp4", "-ss 0.75 -i late.mp4 -c copy", "aac"],
  ["fragments.mp4", `-i v.mp4 -i a.wav ${GAP} -g 5 -movflags frag_keyframe+empty_moov`, "aac"],
  ["dolby.mp4", `-i v.mp4 -itsoffset 0.2 -i a.wav ${GAP} -c:v copy -c:a ac3`, "ac3"],
  ["dolby.mkv", "-i v.mp4 -i a.wav -c:v copy -c:a ac3", "ac3"],
  ["mp3.mkv", "-i v.mp4 -i a.wav -c:v copy -c:a libmp3lame", "mp3"],
  ["opus.mp4", "-i v.mp4 -i a.wav -c:v copy -c:a libopus", "opus"],
  ["aac.mkv", `-i v.mp4 -i a.wav ${GAP} -c:v copy -c:a aac`, "aac"],
  ["live.mkv", "-i v.mp4 -i a.wav -c:v copy -c:a flac -output_ts_offset 5000", "flac"],
  ["opus.webm", `-i v.mp4 -itsoffset 0.4 -i a.wav ${GAP} -c:v libvpx`, "opus"],
  ["vorbis.webm", "-i v.mp4 -i b.wav -c:v libvpx -c:a libvorbis", "vorbis"],
  ["moved.mp4", "-i trimmed.mp4 -c copy", "opus", "mkv"],
  ["broadcast.ts", "-itsoffset 0.3 -i v.mp4 -i a.wav -c:v copy", "aac", "mp4"],
  ["old.avi", "-i v.mp4 -i a.wav -c:a pcm_s16le", "pcm_s16le", "mkv"],
  ["theora.ogv", "-i v.mp4 -itsoffset 0.2 -i a.wav", "opus", "mkv"],
]) {
  test(`${name} as ${extension}`, () => {
    const result = `clean-${name}.${extension}`;
    ffmpeg(`${recipe} ${name}`);
    assert.equal(copy(`${name} ${result}`), "");
    const files = [name, result].map(study);
    assert.equal(files[1].streams[1].codec_name, codec);
    assertInSync(name, result, 0, files);
  });
}

for (const [extension, more] of [
  ["mp4", "-i cover.png -map 5 -disposition:4 attached_pic -c:s mov_text"],
  ["mkv", "-attach cover.png -metadata:s:t mimetype=image/png -c:a libopus"],
]) {
  test(`all else in an ${extension} is copied in its order`, () => {
    const [name, result] = [`full.${extension}`, `clean.${extension}`];
    const [cover, options] = more.startsWith("-i") ? more.split(/(?<=png) /) : ["", more];
    const inputs = `-i a.wav -i v.mp4 -i b.wav -i words.srt -i chapters ${cover}`;
    const labels =
      "-metadata title=Holiday -metadata:s:0 language=eng -metadata:s:2 language=fra " +
      "-disposition:0 0 -disposition:2 default -metadata creation_time=2020-01-02T03:04:05Z";
    ffmpeg(`${inputs} -map 0 -map 1 -map 2 -map 3 -c:v copy ${options} ${labels} ${name}`);
    assert.match(copy(`${name} ${result}`), /sound track 2 of 2.* 1 \(eng/);
    assert.match(copy(`${name} ${result} --track 1`), /^$/);
    assert.match(copy(`${name} ${result} --track 3`, 1), /track/);

    const files = [name, result].map(study);
    const outline = (file) => ({
      streams: file.streams.map((it) => [it.codec_name, it.tags?.language, it.disposition]),
      copied: [2, 3].map((i) => file.streams[i].packets.slice(0, 2).map((it) => it.data_hash)),
      chapters: chaptersOf(file),
      tags: [tagsOf(file).title, tagsOf(file).creation_time],
    });
    assert.deepEqual(outline(files[1]), outline(files[0]));
    for (const track of [0, 1]) assertInSync(name, result, track, files);
  });
}

test("a phone's video keeps its rotation, place and data track, which only another kind loses", () => {
  const place = "com.apple.quicktime.location.ISO6709";
  const labels = `-timecode 01:00:00:00 -metadata ${place}=+48.8+002.3/ -movflags use_metadata_tags`;
  ffmpeg(`-i v.mp4 -i a.wav -c:v copy ${labels} phone.mov`);
  // The time code becomes a track of Apple's timed metadata, and the picture is turned.
  const bytes = readFileSync(path("phone.mov"));
  bytes.write("mebx", bytes.lastIndexOf("stsd") + 16);
  bytes.write("meta", bytes.lastIndexOf("mhlrtmcd") + 4);
  const matrix = bytes.indexOf("tkhd") + 44;
  [0, 1, 0, -1, 0].forEach((value, i) => bytes.writeInt32BE(value << 16, matrix + 4 * i));
  writeFileSync(path("phone.mov"), bytes);

  assert.equal(copy("phone.mov phones/ --format same"), "");
  const data = (name) => study(name).streams[2].packets.map(({ data_hash }) => data_hash);
  assert.deepEqual(data("phones/phone.mov"), data("phone.mov"));
  assert.match(copy("phone.mov phone.mp4"), /not kept: the data track \(mebx\)\n$/);
  for (const saved of ["phones/phone.mov", "phone.mp4"].map((name) => probe(name))) {
    assert.equal(saved.streams[0].side_data_list[0].rotation, -90);
    assert.equal(saved.format.tags[place], "+48.8+002.3/");
  }
});

/** An MP4 whose index comes last, with each track cut to these parts, as [start, length]. */
function withCuts(bytes, parts) {
  const words = (...values) => Buffer.from(Uint32Array.from(values).buffer).swap32();
  const boxes = [];
  for (let at = 0; at < bytes.length; at += bytes.readUInt32BE(at)) {
    const name = bytes.toString("latin1", at + 4, at + 8);
    let body = bytes.subarray(at + 8, at + bytes.readUInt32BE(at));
    if (name === "moov" || name === "trak") body = withCuts(body, parts);
    if (name === "edts") {
      const [delay, scale] = [
        body.readUInt32BE(20),
        bytes.readUInt32BE(bytes.indexOf("mdhd") + 16),
      ];
      const rows = parts.flatMap(([start, length]) => [
        length * 1000,
        delay + start * scale,
        65536,
      ]);
      body = Buffer.concat([
        words(16 + 4 * rows.length),
        Buffer.from("elst"),
        words(0, parts.length, ...rows),
      ]);
    }
    boxes.push(words(8 + body.length), Buffer.from(name, "latin1"), body);
  }
  return Buffer.concat(boxes);
}

test("a movie that an editor has trimmed or cut plays the same frames", () => {
  ffmpeg("-i v.mp4 -i a.wav -g 10 -movie_timescale 1000 uncut.mp4");
  const frames = (name) =>
    String(ffmpeg(`-i ${name} -map 0:v -fps_mode passthrough -f framecrc -`));
  // prettier-ignore
  for (const parts of [[[0.5, 1.5]], [[0, 0.5], [1.5, 1.5]]]) {
    writeFileSync(path("cut.mp4"), withCuts(readFileSync(path("uncut.mp4")), parts));
    assert.doesNotMatch(copy("cut.mp4 cut.mov"), /not kept/);
    assert.equal(frames("cut.mov"), frames("cut.mp4"));
    const [whole, sound] = ["a.wav", "cut.mov"].map((name) => samples(name));
    const [[start, length], seconds] = [parts.at(-1), parts.reduce((sum, part) => sum + part[1], 0)];
    assert.equal(lagOf(sound, whole.subarray((start + length - seconds) * 48000), 60000), 0);
    assert.equal(Number(probe("cut.mov").format.duration), seconds);
  }
  assert.match(copy("cut.mp4 cut.mkv", 1), /has cuts/);
});

test("subtitles are converted for another format, and a picture never is", () => {
  ffmpeg("-i v.mp4 -i a.wav -i words.srt -c:v copy subtitled.mkv");
  copy("subtitled.mkv subtitled.mp4");
  assert.match(String(ffmpeg("-i subtitled.mp4 -f srt -")), /00:00:00,50\d.*\nHello/);
  assert.match(copy("subtitled.mkv no.webm", 1), /WebM cannot hold the picture \(h264\)/);
});
