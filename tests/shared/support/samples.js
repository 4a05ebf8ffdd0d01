/** ffmpeg as the judge of what a file holds. */

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";

const output = (program, args) => execFileSync(program, args, { maxBuffer: 1 << 30 });

/** The rate, channels, layout, codec and tags of a file's sound, and its chapters. */
export function probe(path) {
  const show = [
    "-select_streams",
    "a:0",
    "-show_streams",
    "-show_format",
    "-show_chapters",
    "-of",
    "json",
  ];
  const { streams, format, chapters } = JSON.parse(
    output("ffprobe", ["-v", "quiet", ...show, path]),
  );
  const [{ sample_rate, channels, channel_layout: layout, codec_name: codec }] = streams;
  const tags = Object.entries({ ...streams[0].tags, ...format.tags });
  const lowered = Object.fromEntries(tags.map(([key, value]) => [key.toLowerCase(), value]));
  return { rate: Number(sample_rate), channels, layout, codec, tags: lowered, chapters };
}

/**
 * As {@link probe}, with the length and the planar samples. `judge: "sox"` overrules ffmpeg,
 * and `"clock"` has it fill the gaps between the packets' times.
 */
export function decode(path, judge = "ffmpeg") {
  const facts = probe(path);
  // Browsers use libopus. ffmpeg's own decoder resamples speech differently.
  const decoder = facts.codec === "opus" ? ["-c:a", "libopus", "-request_sample_fmt", "flt"] : [];
  const fill = judge === "clock" ? ["-af", "aresample=async=1:min_hard_comp=0.01:first_pts=0"] : [];
  const raw = ["-vn", ...fill, "-f", "f32le", "-"];
  const bytes =
    judge === "sox"
      ? output("sox", ["-V0", path, "-t", "f32", "-L", "-"])
      : output("ffmpeg", ["-v", "quiet", ...decoder, "-i", path, ...raw]);
  const interleaved = new Float32Array(new Uint8Array(bytes).buffer);
  const frames = interleaved.length / facts.channels;
  const samples = interleaved.map(
    (_, i) => interleaved[(i % frames) * facts.channels + Math.floor(i / frames)],
  );
  return { ...facts, frames, samples };
}

/** The bytes of a file's cover. */
export const cover = (path) =>
  output("ffmpeg", ["-v", "quiet", "-i", path, "-map", "0:v", "-c", "copy", "-f", "rawvideo", "-"]);

/** The least agreement in dB between two correct decoders of a codec. */
function agreement(codec) {
  // The standard leaves the noise that AAC substitutes to the decoder.
  if (codec === "aac") return 30;
  // The decoders round each step differently.
  if (codec.startsWith("adpcm")) return 40;
  if (codec === "opus") return 60;
  if (["mp2", "mp3", "vorbis"].includes(codec)) return 65;
  return 130;
}

/**
 * Holds a decoded recording against the judge's. `frames` is its true length, where ffmpeg leaves
 * the encoder's padding in.
 */
export function assertSame(actual, expected, frames = expected.frames) {
  const shape = ({ rate, channels, frames }) => ({ rate, channels, frames });
  assert.deepEqual(shape(actual), { ...shape(expected), frames });
  for (let channel = 0; channel < expected.channels; channel++) {
    let [signal, error] = [0, 0];
    for (let i = 0; i < Math.min(frames, expected.frames); i++) {
      const wanted = expected.samples[channel * expected.frames + i];
      signal += wanted ** 2;
      error += (actual.samples[channel * frames + i] - wanted) ** 2;
    }
    const decibels = error === 0 ? Infinity : 10 * Math.log10(signal / error);
    assert.ok(decibels >= agreement(expected.codec), `channel ${channel} agrees to ${decibels} dB`);
  }
}
