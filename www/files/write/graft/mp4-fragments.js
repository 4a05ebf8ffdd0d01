/** A movie written as it is recorded has a small index before each fragment. This makes them one. */

import { Box } from "./boxes.js";
import { SampleTables } from "./mp4-samples.js";
import { idOf, ticksOf } from "./mp4-times.js";

/** @typedef {{ description: number, duration: number, size: number, flags: number }} Defaults */

const NOT_A_KEY = 0x1_0000;

/**
 * @param {Box} movie
 * @param {import("../../read/bytes.js").FileBytes} file
 * @param {import("./boxes.js").Place[]} fragments its `moof` boxes
 */
export function absorbFragments(movie, file, fragments) {
  const tracks = new Map(
    movie.all("trak").map((track) => [idOf(track), new SampleTables(track, file.size)]),
  );
  const presets = movie.get("mvex").all("trex");
  for (const { start, body, end } of fragments.filter(({ end }) => end < file.size)) {
    // Unless it says otherwise, a track's data follows that of the track before.
    let position = start;
    for (const part of new Box("moof", file.slice(body, end)).all("traf")) {
      const header = part.get("tfhd");
      const tables = tracks.get(header.number(4));
      const preset = presets.find((box) => box.number(4) === header.number(4));
      if (!tables || !preset) continue;
      const field = optionalFields(header);
      const base = field(0x1, header.number(0) & 0x2_0000 ? start : position, 8);
      const [description, duration, size, flags] = [0x2, 0x8, 0x10, 0x20].map((flag, index) =>
        field(flag, preset.number(8 + 4 * index)),
      );
      const time = part.find("tfdt");
      if (time) tables.resumeAt(time.number(4, time.body[0] === 1 ? 8 : 4));
      position = base;
      for (const run of part.all("trun")) {
        const defaults = { description, duration, size, flags };
        position = addRun(tables, run, defaults, { base, position, end: file.size });
      }
    }
  }
  for (const tables of tracks.values()) tables.store(ticksOf(movie.get("mvhd")));
  movie.replace(["mvex"]);
}

/**
 * @param {SampleTables} tables
 * @param {Box} run
 * @param {Defaults} defaults
 * @param {{ base: number, position: number, end: number }} place
 * @returns {number} where its data ends
 */
function addRun(tables, run, defaults, { base, position, end }) {
  const field = optionalFields(run);
  const start = run.number(0) & 0x1 ? base + (field(0x1, 0) | 0) : position;
  const firstFlags = field(0x4, defaults.flags);
  const stated = Math.min(run.number(4), end - start);
  let count = 0;
  for (position = start; count < stated; count++) {
    const [duration, size] = [field(0x100, defaults.duration), field(0x200, defaults.size)];
    const key = !(field(0x400, count === 0 ? firstFlags : defaults.flags) & NOT_A_KEY);
    if ((position += size) > end) break;
    tables.addSample({ duration, size, key, delay: field(0x800, 0) | 0 });
  }
  if (count > 0) tables.addChunk(start, count, defaults.description);
  return position;
}

/**
 * Reads the fields that follow a box's flags and first word. Each is there only if its flag is set.
 * @param {Box} box
 * @returns {(flag: number, otherwise: number, width?: number) => number}
 */
function optionalFields(box) {
  const flags = box.number(0);
  let at = 8;
  return (flag, otherwise, width = 4) =>
    flags & flag ? box.number((at += width) - width, width) : otherwise;
}
