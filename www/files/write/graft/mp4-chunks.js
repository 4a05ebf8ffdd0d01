/** Where and when the chunks of an MP4 track's samples are. */

import { tableBox } from "./boxes.js";
import { ticksOf } from "./mp4-times.js";

/** @import { FileBytes } from "../../read/bytes.js" */
/** @import { Box, Place } from "./boxes.js" */

/**
 * @typedef {object} Chunk
 * @property {FileBytes} file
 * @property {number} start
 * @property {number} end
 * @property {Box} track
 * @property {number} index
 */

export const TABLES = "mdia/minf/stbl";

/** @param {Box} track */
export function offsetsOf(track) {
  const wide = track.find(`${TABLES}/co64`)?.table(2);
  if (!wide) return track.find(`${TABLES}/stco`)?.table(1) ?? [];
  return Array.from({ length: wide.length / 2 }, (_, i) => wide[2 * i] * 2 ** 32 + wide[2 * i + 1]);
}

/**
 * @param {Box} track
 * @param {number[]} offsets
 * @param {boolean} wide whether they may pass 32 bits
 */
export function setOffsets(track, offsets, wide) {
  const values = wide ? offsets.flatMap((at) => [Math.floor(at / 2 ** 32), at]) : offsets;
  const box = wide ? tableBox("co64", 2, values) : tableBox("stco", 1, values);
  track.get(TABLES).replace(["stco", "co64"], box);
}

/**
 * The second of its media at which each chunk begins.
 * @param {Box} track
 */
export function timesOf(track) {
  const ticks = ticksOf(track.get("mdia/mdhd"));
  const groups = track.get(`${TABLES}/stsc`).table(3);
  const runs = track.get(`${TABLES}/stts`).table(2);
  let [group, run, time] = [0, 0, 0];
  return offsetsOf(track).map((_, chunk) => {
    const start = time / ticks;
    while (groups[group + 3] <= chunk + 1) group += 3;
    for (let left = groups[group + 1]; left > 0 && run < runs.length;) {
      const count = Math.min(left, runs[run]);
      time += count * runs[run + 1];
      left -= count;
      if ((runs[run] -= count) === 0) run += 2;
    }
    return start;
  });
}

/**
 * In the file's order. A chunk reaches to the next or to the end of its box, which holds for any codec.
 * @param {FileBytes} file
 * @param {Place[]} boxes
 * @param {Box[]} tracks
 * @returns {Chunk[]}
 */
export function chunksOf(file, boxes, tracks) {
  const chunks = tracks
    .flatMap((track) =>
      offsetsOf(track).map((start, index) => ({ file, start, end: start, track, index })),
    )
    .sort((a, b) => a.start - b.start);
  let box = 0;
  for (const [index, chunk] of chunks.entries()) {
    while (boxes[box]?.end <= chunk.start) box++;
    chunk.end = Math.min(chunks[index + 1]?.start ?? Infinity, boxes[box]?.end ?? chunk.start);
  }
  return chunks;
}

/**
 * Puts each chunk of the new sound before the first of `pace` that is due after it.
 * @param {Chunk[]} old
 * @param {Chunk[]} added
 * @param {Box} pace
 * @param {number[]} addedTimes
 */
export function interleave(old, added, pace, addedTimes) {
  const times = timesOf(pace);
  const chunks = [];
  let [next, due, last] = [0, 0, -1];
  for (const chunk of old) {
    if (chunk.track === pace) due = times[chunk.index];
    // What a cut-off file lacks must stay beyond its end, and chunks that share a place stay together.
    if (chunk.end >= chunk.file.size) due = Infinity;
    while (chunk.start > last && addedTimes[next] <= due) chunks.push(added[next++]);
    chunks.push(chunk);
    last = chunk.start;
  }
  return chunks.concat(added.slice(next));
}

/**
 * Notes in each track where its chunks will lie.
 * @param {Chunk[]} chunks
 * @param {number} position of the first
 * @param {boolean} wide
 */
export function locate(chunks, position, wide) {
  /** @type {Map<Box, number[]>} */
  const offsets = new Map();
  for (const { track, index, start, end } of chunks) {
    const list = offsets.get(track) ?? [];
    offsets.set(track, list);
    list[index] = position;
    position += end - start;
  }
  for (const [track, list] of offsets) setOffsets(track, list, wide);
}
