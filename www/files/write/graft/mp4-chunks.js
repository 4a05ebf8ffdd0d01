/** Where and when the chunks of an MP4 track's samples are. */

import { tableBox } from "./boxes.js";
import { ticksOf } from "./mp4-times.js";

/** @import { Box } from "./boxes.js" */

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
