/** Adds samples to the tables of an MP4 track. */

import { concat, words } from "../binary.js";
import { Box, damaged, tableBox } from "./boxes.js";
import { TABLES, offsetsOf, setOffsets } from "./mp4-chunks.js";
import { PAUSE, editsOf, setDuration, setEdits, ticksOf } from "./mp4-times.js";

/**
 * Runs are a count and a value, in turn.
 * @type {(runs: number[], value: number, count?: number) => void}
 */
function extend(runs, value, count = 1) {
  if (runs.at(-1) === value) runs[runs.length - 2] += count;
  else if (count > 0) runs.push(count, value);
}

/** @param {number[]} runs */
const expand = (runs) => runs.flatMap((count, i) => (i % 2 ? [] : Array(count).fill(runs[i + 1])));

export class SampleTables {
  /** In the media's ticks: when the first sample is decoded, and when the next will be. */
  #origin = 0;
  #time = 0;
  /** From when to when the samples are shown. */
  #shown = [Infinity, 0];
  /** @type {number[]} */
  #sizes = [];
  /** @type {number[]} */
  #keys = [];
  #count;
  #durations;
  #delays;
  #groups;
  #offsets;
  #track;

  /**
   * @param {Box} track it may have samples already
   * @param {number} most how many its file has room for
   */
  constructor(track, most) {
    const tables = track.get(TABLES);
    this.#track = track;
    this.#offsets = offsetsOf(track);
    this.#groups = tables.get("stsc").table(3);
    this.#durations = tables.get("stts").table(2);
    this.#durations.forEach((n, i, runs) => (this.#time += i % 2 ? 0 : n * runs[i + 1]));

    const sizes = tables.get("stsz");
    this.#count = sizes.number(8);
    if (this.#count > most) throw damaged();
    if (sizes.number(4) > 0) extend(this.#sizes, sizes.number(4), this.#count);
    else for (const size of sizes.table(1, 8)) extend(this.#sizes, size);

    this.#delays = (tables.find("ctts")?.table(2) ?? []).map((value) => value | 0);
    if (this.#delays.length === 0) extend(this.#delays, 0, this.#count);
    if (this.#count > 0) this.#shown = [this.#delays[1], this.#time];

    const keys = tables.find("stss")?.table(1);
    let next = 1;
    for (const key of keys ?? []) {
      if (key < next || key > this.#count) break;
      extend(this.#keys, 0, key - next);
      extend(this.#keys, 1);
      next = key + 1;
    }
    extend(this.#keys, keys ? 0 : 1, this.#count + 1 - next);
  }

  /**
   * Has the next sample decoded at this time, by making the last one longer or shorter.
   * @param {number} time
   */
  resumeAt(time) {
    if (this.#count === 0) return void (this.#origin = this.#time = time);
    const [count, last] = this.#durations.splice(-2);
    const duration = Math.max(last + time - this.#time, 1);
    extend(this.#durations, last, count - 1);
    extend(this.#durations, duration);
    this.#time += duration - last;
  }

  /** @param {{ duration: number, size: number, delay: number, key: boolean }} sample */
  addSample({ duration, size, delay, key }) {
    extend(this.#durations, duration);
    extend(this.#sizes, size);
    extend(this.#delays, delay);
    extend(this.#keys, Number(key));
    this.#shown[0] = Math.min(this.#shown[0], this.#time + delay);
    this.#time += duration;
    this.#shown[1] = Math.max(this.#shown[1], this.#time + delay);
    this.#count++;
  }

  /**
   * @param {number} offset
   * @param {number} samples
   * @param {number} description
   */
  addChunk(offset, samples, description) {
    this.#groups.push(this.#offsets.push(offset), samples, description);
  }

  /** @param {number} movieTicks in a second */
  store(movieTicks) {
    const tables = this.#track.get(TABLES);
    const size = this.#sizes.length === 2 ? this.#sizes[1] : 0;
    const sizes = words(size ? [] : expand(this.#sizes));
    tables.children = [
      tables.get("stsd"),
      tableBox("stts", 2, this.#durations),
      tableBox("stsc", 3, this.#groups),
      new Box("stsz", concat([words([0, size, this.#count]), sizes])),
    ];
    if (this.#delays.some((delay, i) => i % 2 && delay !== 0)) {
      const signed = this.#delays.some((delay) => delay < 0);
      tables.children.push(tableBox("ctts", 2, this.#delays, Number(signed)));
    }
    if (this.#keys.length > 2) {
      const keys = expand(this.#keys).flatMap((key, index) => (key ? index + 1 : []));
      tables.children.push(tableBox("stss", 1, keys));
    }
    setOffsets(this.#track, this.#offsets, true);
    if (this.#count > 0) this.#storeTimes(movieTicks);
  }

  /**
   * Tables begin at time 0, so a later start moves to the edit list.
   * @param {number} movieTicks
   */
  #storeTimes(movieTicks) {
    const header = this.#track.get("mdia/mdhd");
    setDuration(header, this.#time - this.#origin);
    const scale = movieTicks / ticksOf(header);
    const edits = editsOf(this.#track);
    const last = edits.pop() ?? { duration: 0, start: 0 };
    const start = Math.max(last.start, this.#shown[0]);
    const paused = edits.at(-1)?.start === PAUSE ? (edits.pop()?.duration ?? 0) : 0;
    setEdits(this.#track, [
      ...edits,
      { duration: paused + Math.round((start - last.start) * scale), start: PAUSE },
      { duration: Math.ceil((this.#shown[1] - start) * scale), start: start - this.#origin },
    ]);
  }
}
