/** The boxes of MP4 and QuickTime (ISO 14496-12). One that is never looked into keeps its bytes. */

import { concat, fromCode, numberOf, toCode, words } from "../binary.js";

/** @typedef {{ type: string, start: number, body: number, end: number }} Place */

export const damaged = () => new Error("the movie's index is damaged: save the sound alone");

export class Box {
  /** @type {Box[] | undefined} */
  #children;
  /** What follows the children and is no box, such as the zeros that end QuickTime's lists. @type {Uint8Array} */
  #tail = new Uint8Array();

  /**
   * @param {string} type
   * @param {Uint8Array} [body] what comes before any children
   * @param {Box[]} [children] if absent, they are taken from `body` when first asked for
   */
  constructor(type, body = new Uint8Array(), children = undefined) {
    this.type = type;
    this.body = body;
    this.#children = children;
  }

  get children() {
    if (this.#children) return this.#children;
    const { type, body } = this;
    // Unlike QuickTime's, MP4's `meta` begins with a version.
    const first = type === "meta" && toCode(body.subarray(4, 8)) !== "hdlr" ? 4 : 0;
    const boxes = places((start, end) => body.subarray(start, end), first, body.length);
    this.body = body.subarray(0, first);
    this.#tail = body.subarray(boxes.at(-1)?.end ?? first);
    return (this.#children = boxes.map((at) => new Box(at.type, body.subarray(at.body, at.end))));
  }

  set children(children) {
    this.#children = children;
  }

  /** @param {string} type */
  all(type) {
    return this.children.filter((child) => child.type === type);
  }

  /**
   * @param {string} path types, with slashes between them
   * @returns {Box | undefined}
   */
  find(path) {
    /** @type {Box | undefined} */
    let box = this;
    for (const type of path.split("/")) box = box?.all(type)[0];
    return box;
  }

  /** @param {string} path */
  get(path) {
    const box = this.find(path);
    if (!box) throw damaged();
    return box;
  }

  /**
   * Puts `boxes` in the place of the children of these types, or else last.
   * @param {string[]} types
   * @param {Box[]} boxes
   */
  replace(types, ...boxes) {
    const at = this.children.findIndex(({ type }) => types.includes(type));
    const others = this.children.filter(({ type }) => !types.includes(type));
    this.children = others.toSpliced(at < 0 ? others.length : at, 0, ...boxes);
  }

  /**
   * @param {number} at
   * @param {number} [width]
   */
  number(at, width = 4) {
    return numberOf(this.body.subarray(at, at + width));
  }

  /**
   * The rows of a table of 32-bit words, one after another.
   * @param {number} columns
   * @param {number} [at] where the number of rows is
   */
  table(columns, at = 4) {
    const length = Math.min(columns * this.number(at), (this.body.length - at - 4) / 4);
    return Array.from({ length }, (_, i) => this.number(at + 4 + 4 * i));
  }

  /** @returns {Uint8Array<ArrayBuffer>} */
  bytes() {
    const parts = [this.body, ...(this.#children ?? []).map((child) => child.bytes()), this.#tail];
    const size = parts.reduce((sum, { length }) => sum + length, 8);
    return concat([words([size]), fromCode(this.type), ...parts]);
  }
}

/**
 * @param {string} type
 * @param {number} columns
 * @param {number[]} values
 * @param {number} [version]
 */
export const tableBox = (type, columns, values, version = 0) =>
  new Box(type, concat([words([version << 24, values.length / columns]), words(values)]));

/**
 * Where the boxes of a stretch lie, up to the first that is none. The last may be cut off.
 * @param {(start: number, end: number) => Uint8Array} slice
 * @param {number} start
 * @param {number} end
 */
export function places(slice, start, end) {
  /** @type {Place[]} */
  const found = [];
  while (start + 8 <= end) {
    const header = slice(start, Math.min(start + 16, end));
    const stated = numberOf(header.subarray(0, 4));
    const body = start + (stated === 1 ? 16 : 8);
    const size = stated === 1 ? numberOf(header.subarray(8)) : stated || end - start;
    if (start + size < body || body > end) break;
    const type = toCode(header.subarray(4, 8));
    found.push({ type, start, body, end: Math.min(start + size, end) });
    start += size;
  }
  return found;
}
