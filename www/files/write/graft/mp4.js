/** Replaces one sound track of an MP4 or QuickTime file. All other boxes and chunks are copied. */

import { bigEndian, concat, fromCode, toCode, words } from "../binary.js";
import { Box, places } from "./boxes.js";
import { TABLES, chunksOf, interleave, locate, timesOf } from "./mp4-chunks.js";
import { absorbFragments } from "./mp4-fragments.js";
import { PAUSE, durationOf, setClock, setDuration, setEdits, ticksOf } from "./mp4-times.js";
import { AHEAD_BYTES } from "./read-ahead.js";

/** @import { FileBytes } from "../../read/bytes.js" */
/** @import { Chunk } from "./mp4-chunks.js" */

/** The boxes that are written anew, or that only tell where the old samples lay. */
const NOT_COPIED = "ftyp moov mdat moof mfra sidx ssix styp prft free skip wide".split(" ");

/**
 * @param {import("./graft.js").Graft} graft
 * @param {(movie: Box, brands: Box) => void} [amend]
 * @returns {Generator<void>}
 */
export function* graftMp4(graft, amend) {
  const { original, sound, out } = graft;
  const [host, guest] = [open(original), open(sound)];
  const { movie } = host;
  const fragments = host.boxes.filter(({ type }) => type === "moof");
  if (movie.find("mvex")) absorbFragments(movie, original, fragments);
  const brands = (fragments.length > 0 ? undefined : host.brands) ?? guest.brands;
  const tracks = movie.all("trak");
  /** @param {string} kind */
  const ofKind = (kind) =>
    tracks.filter((track) => toCode(track.get("mdia/hdlr").body.subarray(8, 12)) === kind);
  const replaced = ofKind("soun")[graft.track];
  if (!replaced || !brands) throw new Error("its sound track was not found: save the sound alone");

  const fresh = guest.movie.get("trak");
  const added = chunksOf(sound, guest.boxes, [fresh]).map((c) => ({ ...c, track: replaced }));
  const pace = ofKind("vide")[0] ?? replaced;
  const old = chunksOf(original, host.boxes, [replaced, ...tracks.filter((t) => t !== replaced)]);
  const chunks = interleave(old, added, pace, timesOf(fresh)).filter(
    ({ file, track }) => file === sound || track !== replaced,
  );
  // Only a clock that counts samples can state the exact length. A picture's times are left alone.
  if (pace === replaced) setClock(movie, graft.span.rate);
  adopt(movie, replaced, fresh, graft);
  amend?.(movie, brands);

  const others = host.boxes
    .filter(({ type }) => !NOT_COPIED.includes(type))
    .map(({ start, end }) => ({ file: original, start, end }));
  const leading = others.filter(({ start }) => start < old[0]?.start);
  // Some cameras append data of their own, which is no box.
  const rest = { file: original, start: host.boxes.at(-1)?.end ?? 0, end: original.size };

  out.append(brands.bytes());
  yield* copy(leading, out);
  // The index goes first, so that the file plays while it is still arriving.
  const data = concat([words([1]), fromCode("mdat"), bigEndian(16 + sizeOf(chunks), 8)]);
  const firstChunk = () => out.position + movie.bytes().length + data.length;
  locate(chunks, 0, true);
  const wide = firstChunk() + sizeOf(chunks) >= 2 ** 32;
  locate(chunks, 0, wide);
  locate(chunks, firstChunk(), wide);
  out.append(concat([movie.bytes(), data]));
  yield* copy([...chunks, ...others.slice(leading.length), rest], out);
}

/**
 * A long chunk is copied in steps, between which more is read and a cancelling is heard.
 * @param {Pick<Chunk, "file" | "start" | "end">[]} spans
 * @param {import("../appender.js").Appender} out
 */
function* copy(spans, out) {
  for (const { file, start, end } of spans) {
    for (let at = start; at < end; at += AHEAD_BYTES) {
      yield out.copy(file, at, Math.min(at + AHEAD_BYTES, end));
    }
  }
}

/** @param {FileBytes} file */
function open(file) {
  const boxes = places(file.slice, 0, file.size);
  const read = boxes
    .filter(({ type }) => type === "ftyp" || type === "moov")
    .map(({ type, body, end }) => new Box(type, file.slice(body, end)));
  const root = new Box("", undefined, read);
  return { boxes, brands: root.find("ftyp"), movie: root.get("moov") };
}

/** @param {{ start: number, end: number }[]} spans */
const sizeOf = (spans) => spans.reduce((sum, { start, end }) => sum + end - start, 0);

/**
 * Gives `track` the samples of `fresh`. It keeps its number, name, language and references.
 * @param {Box} movie
 * @param {Box} track
 * @param {Box} fresh
 * @param {import("./graft.js").Graft} graft
 */
function adopt(movie, track, fresh, { start, span }) {
  const [header, freshHeader] = [track, fresh].map((box) => box.get("mdia/mdhd"));
  const [movieTicks, ticks] = [movie.get("mvhd"), freshHeader].map(ticksOf);
  track.get("mdia/minf").replace(["stbl"], fresh.get(TABLES));
  setDuration(header, durationOf(freshHeader), ticks);

  const skipped = span.delay / span.rate - Math.min(start, 0);
  setEdits(track, [
    { duration: Math.round(start * movieTicks), start: PAUSE },
    {
      duration: Math.ceil((span.frames * movieTicks) / span.rate),
      start: Math.round(skipped * ticks),
    },
  ]);
  const durations = movie.all("trak").map((each) => durationOf(each.get("tkhd")));
  setDuration(movie.get("mvhd"), Math.max(...durations));

  // Apple's note of the old encoder's delay would shift the new sound.
  const tags = movie.find("udta/meta/ilst");
  const isStale = (/** @type {Box} */ item) =>
    item.type === "----" && toCode(item.body.subarray(0, 64)).includes("iTunSMPB");
  if (tags) tags.children = tags.children.filter((item) => !isStale(item));
}
