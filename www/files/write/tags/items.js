/** Tags, covers and chapters for an M4A file. The library knows only the commonest tags, and no chapters. */

import { mp4Name } from "../../../generated/codec.js";
import { bigEndian, concat, fromCode, utf8, words } from "../binary.js";
import { Box } from "../graft/boxes.js";

/** The kinds of value. */
const [BINARY, TEXT, INTEGER] = [0, 1, 21];
/** @type {Record<string, number | undefined>} */
const PICTURES = { "image/gif": 12, "image/jpeg": 13, "image/png": 14, "image/bmp": 27 };
/** The bytes that these items' numbers take. @type {Record<string, number | undefined>} */
const NUMBERS = { tmpo: 2, cpil: 1, stik: 1 };
/** Nero's list of chapters counts them, and the bytes of a title, in one byte. */
const MOST = 255;
const CHAPTER_TICKS = 1e7;

/** @type {(kind: number, value: ArrayLike<number>) => Box} */
const data = (kind, value) => new Box("data", concat([words([kind, 0]), value]));

/** @param {import("../../../generated/codec.js").Labels} labels */
export function m4aLabels({ tags = [], pictures = [], chapters = [], extras = [], unread = [] }) {
  const leftOut = [...extras.flatMap(({ label }) => label ?? []), ...unread];
  const keys = new Set(tags.map(({ key }) => key));
  const items = [...keys].map((key) =>
    itemFor(
      key,
      tags.flatMap((tag) => (tag.key === key ? tag.value : [])),
    ),
  );
  const covers = pictures.flatMap((picture) => {
    const kind = PICTURES[picture.mediaType];
    if (!kind) leftOut.push("a picture of a kind that M4A does not hold");
    return kind ? data(kind, picture.data) : [];
  });
  if (covers.length > 0) items.push(new Box("covr", undefined, covers));
  const handler = new Box("hdlr", concat([words([0, 0]), fromCode("mdirappl"), new Uint8Array(9)]));
  const boxes = [new Box("meta", words([0]), [handler, new Box("ilst", undefined, items)])];
  if (chapters.length > 0) boxes.push(chapterList(chapters.slice(0, MOST)));
  if (chapters.length > MOST) leftOut.push(`the chapters after the first ${MOST}`);
  if (chapters.some(({ title }) => utf8(title).length > MOST))
    leftOut.push("the ends of long chapter titles");
  return {
    leftOut: [...new Set(leftOut)],
    /** @type {(movie: Box, brands: Box) => void} */
    amend(movie, brands) {
      movie.replace(["udta"], new Box("udta", undefined, boxes));
      brands.body = concat([fromCode("M4A "), words([0]), fromCode("M4A isommp42")]);
    },
  };
}

/** @type {(key: string, values: string[]) => Box} */
function itemFor(key, values) {
  const name = mp4Name(key) ?? "";
  const [, number, total = 0] = /^(\d{1,4})(?:\/(\d{1,4}))?$/.exec(values.join()) ?? [];
  const [width, isPair] = [NUMBERS[name], name === "trkn" || name === "disk"];
  if (number && isPair) {
    const pair = [0, number, total, 0].map((value) => bigEndian(Number(value), 2));
    return new Box(name, undefined, [data(BINARY, concat(pair))]);
  }
  if (number && width)
    return new Box(name, undefined, [data(INTEGER, bigEndian(Number(number), width))]);
  // Most programs read only an item's first value.
  const text = data(TEXT, utf8(values.join("; ")));
  if (name && !width && !isPair) return new Box(name, undefined, [text]);
  /** @type {(type: string, text: string) => Box} */
  const field = (type, text) => new Box(type, concat([words([0]), utf8(text)]));
  return new Box("----", undefined, [field("mean", "com.apple.iTunes"), field("name", key), text]);
}

/** @param {{ startSeconds: number, title: string }[]} chapters */
function chapterList(chapters) {
  const rows = chapters.flatMap(({ startSeconds, title }) => {
    const name = new Uint8Array(MOST);
    const { written } = new TextEncoder().encodeInto(title, name);
    const start = bigEndian(Math.round(Math.max(startSeconds, 0) * CHAPTER_TICKS), 8);
    return [start, [written], name.subarray(0, written)];
  });
  return new Box("chpl", concat([words([1 << 24, 0]), [chapters.length], ...rows]));
}
