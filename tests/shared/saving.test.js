/** The lossy formats and videos that both browsers save, against ffprobe and ffmpeg. */

import assert from "node:assert/strict";
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { before, describe, test } from "node:test";
import { root } from "../../scripts/lib/shell.js";
import { BROWSERS, useSite } from "../e2e/support/browser.js";
import { loadFileModules, resave } from "../e2e/support/files.js";
import { boxesBesideSound } from "./support/boxes.js";
import {
  HEARD_RATE,
  TAGS,
  complaints,
  decoded,
  folder,
  heard,
  inspect,
  lag,
  make,
  noise,
} from "./support/media.js";
import { decode, probe } from "./support/samples.js";

const CODECS = { mp3: "mp3", m4a: "aac", opus: "opus", ogg: "vorbis" };
const COVER = "-f lavfi -i color=s=16x16:d=0.04 cover.jpg";
const labelled = (name, options = "") =>
  make(
    name,
    COVER,
    `${noise()} -i labels.txt -i cover.jpg -map 0 -map 2 -map_metadata 1 -map_chapters 1 -c:v copy -disposition:v attached_pic ${options}`,
  );

const picture = (seconds = 3) => `-f lavfi -i testsrc=s=64x48:r=30000/1001:d=${seconds}`;
const sound = (options) => noise({ seconds: 3, ...options });
const H264 = "-c:v libx264 -preset veryfast -pix_fmt yuv420p -bf 2 -g 20";
const VP8 = "-c:v libvpx -g 20";
const GAP = "-af aselect=not(between(t\\,1\\,1.6))";
const plain = (options = "") => `${picture()} ${sound()} ${H264} ${options}`;
const full = (options) =>
  `${picture()} ${sound()} ${sound({ seed: 9, rate: 48_000 })} -i words.srt -i labels.txt -map 0 -map 1 -map 2 -map 3
   -map_metadata 4 -map_chapters 4 -metadata:s:a:0 language=swe -metadata:s:a:1 language=fra ${options}`;

/** A name, the new sound's codec, ffmpeg's lines, and the sound track to replace. */
const VIDEOS = [
  [
    "rotated.mp4",
    "aac",
    [
      `${full(`${H264} -c:s mov_text`)} upright.mp4`,
      "-i upright.mp4 -map 0 -dn -c copy -metadata:s:v rotate=90",
    ],
  ],
  [
    "second.mp4",
    "aac",
    [full(`${H264} -c:s mov_text -c:a:0 ac3 -c:a:1 aac -movflags faststart`)],
    1,
  ],
  ["timecode.mov", "aac", [`${picture()} ${sound()} -c:v mjpeg -timecode 01:00:00:00`]],
  [
    "pcm.mov",
    "pcm_s24le",
    [
      `${picture()} ${sound()} ${sound({ seed: 9 })} -map 0 -map 1 -map 2 -c:v mpeg4 -c:a pcm_s24le`,
    ],
  ],
  ["late.mp4", "aac", [`${picture()} -itsoffset 0.4 ${sound()} ${H264}`]],
  ["early.mp4", "aac", [`-itsoffset 0.4 ${picture()} ${sound()} ${H264} -vsync passthrough`]],
  [
    "trimmed.mp4",
    "aac",
    [`${picture(4)} ${sound({ seconds: 4 })} ${H264} whole.mp4`, "-ss 0.9 -i whole.mp4 -c copy"],
  ],
  ["gap.mp4", "aac", [plain(GAP)]],
  ["mp3.mp4", "mp3", [plain("-c:a libmp3lame")]],
  ["opus.mp4", "opus", [plain("-c:a libopus")]],
  ["fragments.mp4", "aac", [plain("-movflags frag_keyframe+empty_moov+default_base_moof")]],
  ["first-whole.mp4", "aac", [plain(`${GAP} -movflags frag_keyframe`)]],
  ["delayed.mp4", "aac", [plain("-movflags frag_keyframe+delay_moov")]],
  [
    "full.mkv",
    "aac",
    [full(`${H264} -c:a aac -c:s ass -attach words.srt -metadata:s:t mimetype=text/plain`)],
    1,
  ],
  ["flac.mkv", "pcm_s16le", [plain("-c:a flac -sample_fmt s16")]],
  ["surround.mkv", "aac|opus", [`${picture()} ${sound({ channels: 6 })} ${H264} -c:a libvorbis`]],
  ["full.webm", "opus", [full(`${VP8} -c:a libopus`)]],
  [
    "live.webm",
    "opus",
    [`${picture()} -itsoffset 0.4 ${sound()} ${VP8} ${GAP} -c:a libopus -live 1`],
  ],
  ["vorbis.webm", "vorbis", [`${picture()} ${sound()} ${VP8} -c:a libvorbis`]],
];

const chaptersOf = ({ chapters }) =>
  chapters.map(({ start_time, tags }) => [Number(start_time), tags.title]);
const coverOf = ({ streams }) =>
  streams.find((s) => s.disposition.attached_pic)?.packets[0].data_hash;

/** Near the start and near the end, `result` must be within `most` seconds of `source`. */
function assertInTime(source, result, most) {
  const first = source.findIndex((sample) => Math.abs(sample) > 0.02);
  for (const at of [first + 3000, source.length - 8000]) {
    const { frames, likeness } = lag(source, result, at);
    assert.ok(
      likeness > 0.9 && Math.abs(frames) <= most * HEARD_RATE,
      `${frames} late, ${likeness} alike`,
    );
  }
}

for (const browser of BROWSERS) {
  describe(browser, () => {
    const site = useSite({ browser, folder: "www" });
    let page;
    before(async () => {
      page = await loadFileModules(await site.browser.newPage(), site);
    });

    /** Only Opus comes from the browser's own encoder. The rest runs the same code in both. */
    const inFull = (codec) => browser === "chromium" || codec.includes("opus");

    async function save(input, wish, track) {
      const saved = await resave(page, readFileSync(join(folder, input), "base64"), wish, track);
      const name = `saved.${saved.format.container}`;
      writeFileSync(join(folder, name), saved.bytes, "base64");
      assert.deepEqual([complaints(name), saved.source.warnings], ["", []]);
      const reopened = await page.evaluate(
        async ([bytes, track]) => {
          const { frames, rate, warnings, close } = await window.openRecording(
            window.fileOf(bytes),
            track,
          );
          close();
          return { frames, rate, warnings };
        },
        [saved.bytes, track],
      );
      assert.deepEqual(reopened.warnings, []);
      return { ...saved, name, path: join(folder, name), reopened };
    }

    function assertLength({ source, reopened, name, path }) {
      const frames = Math.ceil((source.frames * reopened.rate) / source.rate);
      assert.equal(reopened.frames, frames);
      // ffmpeg decodes the padding of an M4A file, though it knows the true duration.
      if (!name.endsWith("m4a")) return assert.equal(decode(path).frames, frames);
      const { packets, duration } = inspect(name).streams[0];
      assert.equal(packets.at(-1).pts + packets.at(-1).duration, frames);
      // An edit list goes by the movie's clock, which in ffmpeg's files counts milliseconds.
      assert.ok(Math.abs(duration - frames / reopened.rate) < 0.001);
    }

    for (const [container, codec] of Object.entries(CODECS)) {
      test(`${container} is in time, of the same length, and has the labels`, async () => {
        const input = labelled("labelled.mp3", "-b:a 192k");
        const saved = await save(input, { container });
        const [before, after, facts] = [inspect(input), inspect(saved.name), probe(saved.path)];
        assert.deepEqual([facts.codec, facts.channels, saved.leftOut], [codec, 2, []]);
        assertLength(saved);
        for (const channel of [0, 1]) {
          assertInTime(decoded(input, channel), decoded(saved.name, channel), 0);
        }
        for (const [key, value] of Object.entries(TAGS)) assert.equal(facts.tags[key], value);
        assert.deepEqual(
          [chaptersOf(after), coverOf(after)],
          [chaptersOf(before), coverOf(before)],
        );
        assert.ok(coverOf(after) && after.chapters.length === 2);
      });

      if (!inFull(codec)) continue;
      test(`${container} comes back as itself, at its own bitrate or a chosen one`, async () => {
        const input = make(`own.${container}`, `${noise()} -b:a 96k`);
        const [own, low] = [await save(input), await save(input, { kbps: 48 })];
        assert.deepEqual(
          [own.format.container, own.remarks, low.format.coding.kbps],
          [container, [], 48],
        );
        const ratio = own.bytes.length / readFileSync(join(folder, input), "base64").length;
        assert.ok(ratio > 0.6 && ratio < 1.5, `${ratio} times the size`);
        assertLength(low);
      });

      for (const [rate, channels, seconds] of [
        [7000, 1, 0.7],
        [192_000, 6, 0.4],
        [48_000, 1, 0.002],
      ]) {
        test(`${container} from ${seconds} s of ${channels} channels at ${rate} Hz`, async () => {
          const input = make(`odd-${rate}.wav`, noise({ rate, channels, seconds }));
          const saved = await save(input, { container });
          const [facts, said] = [probe(saved.path), saved.remarks.join()];
          assert.equal(/kHz/.test(said), facts.rate !== rate, said);
          assert.equal(/mixed to stereo/.test(said), facts.channels !== channels, said);
          assertLength(saved);
          if (seconds < 0.1) return;
          for (const channel of facts.channels === 6 ? [0, 1, 2, 4, 5] : [0]) {
            const { frames, likeness } = lag(
              decoded(input, channel),
              decoded(saved.name, channel),
              5000,
            );
            // A mix holds other channels too.
            assert.ok(
              Math.abs(frames) <= 2 && likeness > (facts.channels === channels ? 0.9 : 0.4),
              `${channel}: ${frames}, ${likeness}`,
            );
          }
        });
      }
    }

    test("an M4A file keeps its labels as they were", async () => {
      const input = labelled("labelled.m4a");
      const saved = await save(input);
      const [before, after] = [inspect(input), inspect(saved.name)];
      assert.deepEqual([after.format.tags, after.chapters], [before.format.tags, before.chapters]);
      assert.equal(coverOf(after), coverOf(before));
      assertInTime(heard(input), heard(saved.name), 0);
    });

    test("a phone's boxes and a second track stay, and what does not is named", async () => {
      for (const name of ["spatial.mov", "two.mka"]) {
        copyFileSync(join(root, "../shared/data/faults", name), join(folder, name));
      }
      const movie = await save("spatial.mov");
      assert.match(movie.leftOut.join(), /spatial sound/);
      assert.deepEqual(boxesBesideSound(movie.path), boxesBesideSound(join(folder, "spatial.mov")));
      const both = await save("two.mka");
      assert.deepEqual(heard(both.name, { track: 1 }), heard("two.mka", { track: 1 }));
      const one = await save("two.mka", { container: "flac" });
      assert.deepEqual(
        [both.remarks, one.remarks],
        [[], ["Only one of its 2 sound tracks was saved."]],
      );
    });

    test("what a format cannot hold is named", async () => {
      const saved = await save(make("broadcast.wav", `${noise()} -write_bext 1`), {
        container: "mp3",
      });
      assert.match(saved.leftOut.join(), /bext|broadcast/i);
    });

    test("the browser's decoders open a transport stream", async () => {
      const input = make("stream.ts", plain("-c:a aac"));
      const saved = await save(input);
      assert.match(saved.remarks.join(), /Only the sound/);
      assertInTime(decoded(input, 0), decoded(saved.name, 0), 0.001);
    });

    for (const [input, codec, lines, track = 0] of VIDEOS) {
      if (!inFull(codec) && !["rotated.mp4", "full.mkv"].includes(input)) continue;
      test(`${input} comes back with only its sound changed`, async () => {
        const saved = await save(make(input, ...lines), {}, track);
        assert.equal(saved.name.split(".")[1], input.split(".")[1]);
        const [before, after] = [inspect(input), inspect(saved.name)];
        const { index } = before.streams.filter(({ codec_type }) => codec_type === "audio")[track];
        assert.match(after.streams[index].codec_name, new RegExp(`^(${codec})$`));
        const kept = ({ streams, chapters, format }) => ({
          chapters,
          title: format.tags.title,
          streams: streams.map((stream) => ({
            language: stream.tags?.language,
            disposition: stream.disposition,
            channels: stream.channels,
            ...(stream.index !== index && {
              setup: [stream.codec_name, stream.extradata_hash, stream.side_data_list, stream.tags],
              packets: stream.packets.map(({ data_hash, flags }) => data_hash + flags),
            }),
          })),
        });
        assert.deepEqual(kept(after), kept(before));
        for (const stream of before.streams.filter((stream) => stream.index !== index)) {
          const moved = stream.packets.map(
            ({ pts_time = 0 }, i) =>
              pts_time - (after.streams[stream.index].packets[i].pts_time ?? 0),
          );
          assert.ok(
            moved.every((seconds) => Math.abs(seconds) < 0.001),
            `stream ${stream.index} moved by ${moved[0]} s`,
          );
        }
        assertInTime(heard(input, { track }), heard(saved.name, { track }), 0.002);
        assert.ok(
          Math.abs(
            saved.reopened.frames / saved.reopened.rate - saved.source.frames / saved.source.rate,
          ) < 0.002,
        );
      });
    }
  });
}
