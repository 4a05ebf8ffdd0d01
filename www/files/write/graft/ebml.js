/** The elements of Matroska and WebM (RFC 8794 and RFC 9559). */

import { bigEndian, concat, numberOf } from "../binary.js";

/** @import { FileBytes } from "../../read/bytes.js" */

/** @typedef {{ id: number, start: number, body: number, end: number }} Place */
/** @typedef {{ id: number, body: Uint8Array }} Element */

// prettier-ignore
export const ID = {
  header: 0x1a45dfa3, segment: 0x18538067, void: 0xec, checksum: 0xbf,
  seekHead: 0x114d9b74, seek: 0x4dbb, seekId: 0x53ab, seekPosition: 0x53ac,
  info: 0x1549a966, timestampScale: 0x2ad7b1, duration: 0x4489,
  tracks: 0x1654ae6b, trackEntry: 0xae, trackNumber: 0xd7, trackUid: 0x73c5, trackType: 0x83,
  codecId: 0x86, codecPrivate: 0x63a2, codecName: 0x258688, codecDelay: 0x56aa, seekPreRoll: 0x56bb,
  defaultDuration: 0x23e383, audio: 0xe1, contentEncodings: 0x6d80,
  cluster: 0x1f43b675, timestamp: 0xe7, simpleBlock: 0xa3, blockGroup: 0xa0, block: 0xa1,
  referenceBlock: 0xfb, discardPadding: 0x75a2,
  cues: 0x1c53bb6b, cuePoint: 0xbb, cueTime: 0xb3, cuePositions: 0xb7, cueTrack: 0xf7, cueCluster: 0xf1,
  chapters: 0x1043a770, attachments: 0x1941a469,
  tags: 0x1254c367, tag: 0x7373, targets: 0x63c0, tagTrackUid: 0x63c5, simpleTag: 0x67c8, tagName: 0x45a3,
};

/** An id of four bytes and a size of eight. */
const LONGEST_HEADER = 12;
const SEARCH_BYTES = 1 << 16;

/** @param {number} first the first byte of a number of variable length */
export const widthOf = (first) => Math.clz32(first) - 23;

/** @param {Uint8Array} bytes that begin with a number of variable length */
export function variableOf(bytes) {
  const width = widthOf(bytes[0]);
  return (bytes[0] & (0xff >> width)) * 256 ** (width - 1) + numberOf(bytes.subarray(1, width));
}

/**
 * @param {number} value
 * @param {number} [width]
 */
export function variable(value, width = Math.ceil(Math.log2(value + 2) / 7)) {
  const bytes = bigEndian(value, width);
  bytes[0] |= 0x100 >> width;
  return bytes;
}

/** @param {number} value in as few bytes as hold it */
export const unsigned = (value) => bigEndian(value, Math.ceil(Math.log2(value + 2) / 8));

/**
 * @param {number} id
 * @param {ArrayLike<number>[]} parts
 */
export function element(id, ...parts) {
  const body = concat(parts);
  return concat([unsigned(id), variable(body.length), body]);
}

/** @param {Element[]} elements */
export const joined = (elements) => concat(elements.map(({ id, body }) => element(id, body)));

/**
 * @param {FileBytes["slice"]} slice
 * @param {number} start
 * @returns {Place | undefined} whose end means nothing if its size is unknown
 */
export function placeAt(slice, start) {
  const header = slice(start, start + LONGEST_HEADER);
  const idWidth = widthOf(header[0]);
  const sizeWidth = widthOf(header[idWidth]);
  if (idWidth > 4 || sizeWidth > 8 || idWidth + sizeWidth > header.length) return undefined;
  const body = start + idWidth + sizeWidth;
  const id = numberOf(header.subarray(0, idWidth));
  return { id, start, body, end: body + variableOf(header.subarray(idWidth)) };
}

/**
 * Without any checksum, which a change would make wrong.
 * @param {Uint8Array} [bytes] the body of their parent
 */
export function childrenOf(bytes = new Uint8Array()) {
  /** @type {Element[]} */
  const children = [];
  const slice = bytes.subarray.bind(bytes);
  for (let at = placeAt(slice, 0); at; at = placeAt(slice, at.end)) {
    if (at.id !== ID.checksum) children.push({ id: at.id, body: slice(at.body, at.end) });
  }
  return children;
}

/** @type {(bytes: Uint8Array | undefined, id: number) => Uint8Array | undefined} */
export const childOf = (bytes, id) => childrenOf(bytes).find((child) => child.id === id)?.body;

/** @type {(bytes: Uint8Array | undefined, id: number) => number} 0 if it is absent */
export const numberIn = (bytes, id) => numberOf(childOf(bytes, id) ?? new Uint8Array());

/**
 * The elements of a file. It steps into the segment and the clusters, which need have no size, and
 * over damage to the next cluster.
 * @param {FileBytes} file
 * @returns {Generator<Place>}
 */
export function* walk(file) {
  for (let position = 0; position < file.size;) {
    const at = placeAt(file.slice, position);
    if (at?.id === ID.segment || at?.id === ID.cluster) {
      position = at.body;
    } else if (at && at.end <= file.size) {
      yield at;
      position = at.end;
    } else {
      position = nextCluster(file, position + 1);
    }
  }
}

/** @type {(file: FileBytes, from: number) => number} */
function nextCluster(file, from) {
  for (let start = from; start < file.size; start += SEARCH_BYTES) {
    let word = 0;
    const bytes = file.slice(start, start + SEARCH_BYTES + 3);
    const last = bytes.findIndex((byte) => (word = (word << 8) | byte) === ID.cluster);
    if (last >= 0) return start + last - 3;
  }
  return file.size;
}
