/** Small recordings and videos made by ffmpeg, and ffmpeg's view of what became of them. */

import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export const folder = mkdtempSync(join(tmpdir(), "dpfs-saving-"));
process.on("exit", () => rmSync(folder, { recursive: true }));

const run = (program, line) =>
  execFileSync(program, ["-v", "error", ...line.trim().split(/\s+/)], {
    cwd: folder,
    maxBuffer: 1 << 28,
  });

export const TAGS = {
  title: "Zoë <b>",
  artist: "Ann",
  album: "Takes",
  date: "2021",
  track: "3/12",
};
const chapter = (start, end, title) =>
  `[CHAPTER]\nTIMEBASE=1/1000\nSTART=${start}\nEND=${end}\ntitle=${title}\n`;
const tagLines = Object.entries(TAGS).map((pair) => `${pair.join("=")}\n`);
writeFileSync(
  join(folder, "labels.txt"),
  `;FFMETADATA1\n${tagLines.join("")}${chapter(0, 750, "One")}${chapter(750, 2000, "Två")}`,
);
writeFileSync(join(folder, "words.srt"), "1\n00:00:00,500 --> 00:00:01,500\nHello\n");

/** Noise that differs in each channel and never repeats, so that any shift shows. */
export function noise({ rate = 44_100, channels = 2, seconds = 2.0137, seed = 1 } = {}) {
  const each = Array.from({ length: channels }, (_, c) => c);
  const sources = each.map(
    (c) => `anoisesrc=r=${rate}:d=${seconds}:a=0.5:seed=${seed + c}[c${c}];`,
  );
  const merge = channels > 1 ? `amerge=${channels},aformat=cl=${channels}c,` : "";
  const low = `lowpass=${Math.min(1500, rate / 6)}`;
  return `-f lavfi -i ${sources.join("")}${each.map((c) => `[c${c}]`).join("")}${merge}${low},${low}`;
}

/** Makes a file once, by each of these lines of ffmpeg in turn. The last writes it. */
export function make(name, ...lines) {
  if (!existsSync(join(folder, name))) {
    lines.forEach((line, i) => run("ffmpeg", `-y ${line} ${i === lines.length - 1 ? name : ""}`));
  }
  return name;
}

/** The format, streams and chapters, and in each stream its packets. */
export function inspect(name) {
  const show = "-show_format -show_streams -show_chapters -show_packets -show_data_hash md5";
  const { packets, streams, ...rest } = JSON.parse(run("ffprobe", `${show} -of json ${name}`));
  for (const stream of streams) {
    stream.packets = packets.filter(({ stream_index }) => stream_index === stream.index);
  }
  return { ...rest, streams };
}

/** What ffmpeg complains of while it decodes the picture and the sound. */
export function complaints(name) {
  const line = `-v error -i ${name} -map 0:v? -map 0:a -f null -`;
  const script = { cwd: folder, encoding: "utf8" };
  return spawnSync("ffmpeg", line.split(" "), script).stderr;
}

export const HEARD_RATE = 48_000;

const floats = (line) =>
  new Float32Array(new Uint8Array(run("ffmpeg", `${line} -f f32le -`)).buffer);

/** A channel at `HEARD_RATE`, from its first sample on. */
export const decoded = (name, channel) =>
  floats(`-i ${name} -vn -af pan=mono|c0=c${channel},aresample=${HEARD_RATE}`);

/** The first channel of a sound track at `HEARD_RATE`, placed by its times on the file's own clock. */
export function heard(name, { track = 0 } = {}) {
  const placed = "aresample=async=1:min_comp=0.0001:min_hard_comp=0.01:first_pts=0";
  const filter = `pan=mono|c0=c0,${placed},aresample=${HEARD_RATE}`;
  return floats(`-copyts -i ${name} -map 0:a:${track} -af ${filter}`);
}

/** By how many frames `result` is late over a stretch from `at`, and how alike the two then are. */
export function lag(source, result, at, length = 3000, reach = 1500) {
  let best = { frames: NaN, likeness: 0 };
  for (let frames = -reach; frames <= reach; frames++) {
    let [product, a, b] = [0, 0, 0];
    for (let n = at; n < at + length; n += 3) {
      const value = result[n + frames] ?? 0;
      product += source[n] * value;
      a += source[n] ** 2;
      b += value ** 2;
    }
    const likeness = product / Math.sqrt(a * b);
    if (likeness > best.likeness) best = { frames, likeness };
  }
  return best;
}
