/** Reads the blocks of a Matroska file, and writes them into new clusters with an index. */

import { bigEndian, concat, viewOf } from "../binary.js";
import { ID, element, placeAt, unsigned, variable, variableOf, widthOf } from "./ebml.js";

/** @import { FileBytes } from "../../read/bytes.js" */
/** @import { Place } from "./ebml.js" */

/**
 * @typedef {object} Block
 * @property {number} track
 * @property {number} time in the file's ticks
 * @property {boolean} key
 * @property {number} timeAt where its time lies in the file. Its flags and its frames follow.
 * @property {number} end of its frames
 */

export const KEY = 0x80;
/** A block's time is 16 signed bits from its cluster's. */
const REACH = 2 ** 15;
/** The index has at most two entries a second. */
const CUE_SECONDS = 0.5;

/**
 * @param {FileBytes} file
 * @param {Place} place
 * @param {number} clusterTime
 * @returns {Block | undefined} if the element is a block or a group that holds one
 */
export function blockAt(file, place, clusterTime) {
  let block = place.id === ID.simpleBlock ? place : undefined;
  let refers = false;
  for (let position = place.body; place.id === ID.blockGroup && position < place.end;) {
    const child = placeAt(file.slice, position);
    if (child?.id === ID.block) block = child;
    refers ||= child?.id === ID.referenceBlock;
    position = child?.end ?? place.end;
  }
  if (!block || block.end > place.end) return undefined;
  const header = file.slice(block.body, Math.min(block.body + 11, block.end));
  const width = widthOf(header[0]);
  if (header.length < width + 3) return undefined;
  return {
    track: variableOf(header),
    time: clusterTime + viewOf(header).getInt16(width),
    key: block === place ? (header[width + 2] & KEY) !== 0 : !refers,
    timeAt: block.body + width,
    end: block.end,
  };
}

export class Clusters {
  /** The time of the latest block. */
  latest = 0;
  /** @type {Uint8Array[]} */
  #cues = [];
  #cued = -Infinity;
  /** @type {{ start: number, sizeAt: number, time: number } | undefined} */
  #open;
  #out;
  #layout;

  /**
   * @param {import("../appender.js").Appender} out
   * @param {{ segment: number, ticks: number, indexed: number }} layout
   *   where the segment's body begins, the ticks in a second, and the track to seek by
   */
  constructor(out, layout) {
    this.#out = out;
    this.#layout = layout;
  }

  /**
   * Makes ready for a block, which the caller then appends.
   * @param {Pick<Block, "track" | "time" | "key">} block
   * @returns {Uint8Array} the time that it must state
   */
  admit({ track, time, key }) {
    const { segment, ticks, indexed } = this.#layout;
    const cued = key && track === indexed && time - this.#cued >= CUE_SECONDS * ticks;
    if (cued || Math.abs(time - (this.#open?.time ?? time)) >= REACH) this.close();
    const cluster = (this.#open ??= this.#begin(Math.max(time, 0)));
    if (cued) {
      const where = element(ID.cueCluster, unsigned(cluster.start - segment));
      const positions = element(ID.cuePositions, element(ID.cueTrack, unsigned(track)), where);
      this.#cues.push(element(ID.cuePoint, element(ID.cueTime, unsigned(cluster.time)), positions));
      this.#cued = time;
    }
    this.latest = Math.max(this.latest, time);
    return bigEndian(time - cluster.time, 2);
  }

  /** Ends the cluster. */
  close() {
    const sizeAt = this.#open?.sizeAt;
    if (sizeAt) this.#out.patch(sizeAt, variable(this.#out.position - sizeAt - 8, 8));
    this.#open = undefined;
  }

  /** The body of the index. */
  get cues() {
    return concat(this.#cues);
  }

  /** @param {number} time */
  #begin(time) {
    const start = this.#out.position;
    const stamp = element(ID.timestamp, unsigned(time));
    this.#out.append(concat([unsigned(ID.cluster), variable(0, 8), stamp]));
    return { start, sizeAt: start + 4, time };
  }
}
