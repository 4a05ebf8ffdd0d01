/** The clocks, durations and edit lists of an MP4 file. */

import { bigEndian, concat, viewOf, words } from "../binary.js";
import { Box, damaged } from "./boxes.js";

/**
 * A stretch that the movie plays.
 * @typedef {object} Edit
 * @property {number} duration in the movie's ticks
 * @property {number} start in the media's ticks, or `PAUSE`
 */

export const PAUSE = -1;
const NORMAL_SPEED = 0x1_0000;

/** @param {Box} header a `mvhd`, `tkhd` or `mdhd` */
const widthOf = (header) => (header.body[0] === 1 ? 8 : 4);

/** @param {Box} header */
const afterDates = (header) => 4 + 2 * widthOf(header);

/** @param {Box} header */
const durationAt = (header) => afterDates(header) + (header.type === "tkhd" ? 8 : 4);

/** @param {Box} header a `mvhd` or `mdhd` */
export const ticksOf = (header) => header.number(afterDates(header));

/** @param {Box} track */
export const idOf = (track) => track.get("tkhd").number(afterDates(track.get("tkhd")));

/** @param {Box} header */
export const durationOf = (header) => header.number(durationAt(header), widthOf(header));

/**
 * @param {Box} header
 * @param {number} duration
 * @param {number} [ticks] in a second
 */
export function setDuration(header, duration, ticks) {
  if (header.body.length < durationAt(header) + widthOf(header)) throw damaged();
  if (widthOf(header) === 4 && duration >= 2 ** 31) {
    const [{ body }, at, wider] = [header, durationAt(header), new Uint8Array(4)];
    const dates = [wider, body.subarray(4, 8), wider, body.subarray(8, at)];
    header.body = concat([[1], body.subarray(1, 4), ...dates, wider, body.subarray(at)]);
  }
  header.body.set(bigEndian(duration, widthOf(header)), durationAt(header));
  if (ticks) header.body.set(words([ticks]), afterDates(header));
}

/**
 * @param {Box} track
 * @returns {Edit[]}
 */
export function editsOf(track) {
  const list = track.find("edts/elst");
  if (!list) return [];
  const [width, view] = [widthOf(list), viewOf(list.body)];
  const length = Math.min(list.number(4), (list.body.length - 8) / (2 * width + 4));
  return Array.from({ length }, (_, index) => {
    const at = 8 + index * (2 * width + 4);
    const start = view.getInt8(at + width) < 0 ? PAUSE : list.number(at + width, width);
    return { duration: list.number(at, width), start };
  });
}

/**
 * Also gives the track their duration.
 * @param {Box} track
 * @param {Edit[]} edits
 */
export function setEdits(track, edits) {
  const rows = edits.filter(({ duration }) => duration > 0);
  const wide = rows.some(({ duration, start }) => Math.max(duration, start) >= 2 ** 31);
  const fields = rows.flatMap(({ duration, start }) => [
    ...[duration, start].map((value) => bigEndian(value, wide ? 8 : 4)),
    words([NORMAL_SPEED]),
  ]);
  const list = new Box("elst", concat([words([Number(wide) << 24, rows.length]), ...fields]));
  track.replace(["tkhd", "edts"], track.get("tkhd"), new Box("edts", undefined, [list]));
  setDuration(
    track.get("tkhd"),
    rows.reduce((sum, { duration }) => sum + duration, 0),
  );
}

/**
 * Gives the movie's clock so many ticks in a second.
 * @param {Box} movie
 * @param {number} ticks
 */
export function setClock(movie, ticks) {
  const header = movie.get("mvhd");
  const before = ticksOf(header);
  if (before === 0) throw damaged();
  /** @param {number} duration */
  const scaled = (duration) => Math.round((duration * ticks) / before);
  for (const track of movie.all("trak")) {
    const edits = editsOf(track).map((edit) => ({ ...edit, duration: scaled(edit.duration) }));
    if (edits.length > 0) setEdits(track, edits);
    else setDuration(track.get("tkhd"), scaled(durationOf(track.get("tkhd"))));
  }
  setDuration(header, scaled(durationOf(header)), ticks);
}
