/** Replaces one sound track of a Matroska or WebM file. All other blocks and elements are copied. */

import { bigEndian, concat, numberOf } from "../binary.js";
import { ID, childOf, childrenOf, element, numberIn, unsigned, variable, walk } from "./ebml.js";
import { Clusters, KEY, blockAt } from "./matroska-blocks.js";
import * as headers from "./matroska-headers.js";

/** @import { FileBytes } from "../../read/bytes.js" */
/** @import { Place } from "./ebml.js" */
/** @import { Graft } from "./graft.js" */

/** @typedef {{ time: number, bytes(statedTime: Uint8Array): Uint8Array }} NewBlock */

const [PICTURE, SOUND] = [1, 2];
const COPIED = [ID.chapters, ID.attachments, ID.tags];

/**
 * @param {Graft} graft
 * @returns {Generator<void>}
 */
export function* graftMatroska(graft) {
  const { original, sound, span, out } = graft;
  const { header, info, tracks } = open(original);
  const entries = childrenOf(tracks).map(({ body }) => body);
  /** @param {number} type */
  const ofType = (type) => entries.filter((entry) => numberIn(entry, ID.trackType) === type);
  const replaced = ofType(SOUND)[graft.track];
  if (!replaced) throw new Error("its sound track was not found: save the sound alone");
  const track = numberIn(replaced, ID.trackNumber);

  out.append(element(ID.header, header));
  out.append(concat([unsigned(ID.segment), variable(0, 8)]));
  const segment = out.position;
  out.append(new Uint8Array(headers.SEEK_HEAD_BYTES));
  /** @type {[number, number][]} */
  const seeks = [];
  /** @param {number} id of the element that is written next */
  const note = (id) => seeks.push([id, out.position - segment]);
  note(ID.info);
  out.append(headers.infoWith(info, 0));
  note(ID.tracks);
  out.append(headers.tracksWith(tracks, track, childOf(open(sound).tracks, ID.trackEntry)));

  const ticks = headers.ticksOf(info);
  const indexed = numberIn(ofType(PICTURE)[0] ?? replaced, ID.trackNumber);
  const clusters = new Clusters(out, { segment, ticks, indexed });
  const added = newBlocks(graft, track, ticks);
  let next = added.next().value;
  /** @param {number} time */
  function* addUpTo(time) {
    for (; next && next.time <= time; next = added.next().value) {
      yield out.append(next.bytes(clusters.admit({ track, time: next.time, key: true })));
    }
  }
  /** @param {Place} place */
  function copyElement({ id, start, body, end }) {
    clusters.close();
    const uid = childOf(replaced, ID.trackUid);
    const tags = id === ID.tags && headers.tagsWithout(original.slice(body, end), uid);
    if (tags === undefined) return;
    note(id);
    if (tags) out.append(tags);
    else out.copy(original, start, end);
  }

  /** @type {Place[]} */
  const trailing = [];
  let clusterTime;
  for (const place of walk(original)) {
    if (place.id === ID.timestamp) {
      clusterTime = numberOf(original.slice(place.body, place.end));
      clusters.close();
    } else if (COPIED.includes(place.id)) {
      if (clusterTime === undefined) copyElement(place);
      else trailing.push(place);
    }
    const block = blockAt(original, place, clusterTime ?? 0);
    if (!block) continue;
    // Players seek to the start of a cluster, so a key frame goes before the sound of its own time.
    yield* addUpTo(block.time - 1);
    if (block.track === track) continue;
    const time = clusters.admit(block);
    out.copy(original, place.start, block.timeAt);
    out.append(time);
    yield out.copy(original, block.timeAt + time.length, place.end);
  }
  yield* addUpTo(Infinity);
  clusters.close();
  const { cues } = clusters;
  if (cues.length > 0) {
    note(ID.cues);
    out.append(element(ID.cues, cues));
  }
  trailing.forEach(copyElement);

  const duration = Math.max(clusters.latest, (graft.start + span.frames / span.rate) * ticks);
  const size = variable(out.position - segment, 8);
  out.patch(segment - 8, concat([size, headers.seekHead(seeks), headers.infoWith(info, duration)]));
}

/**
 * The bodies of the elements that describe a file.
 * @param {FileBytes} file
 */
function open(file) {
  /** @type {Map<number, Uint8Array>} */
  const found = new Map();
  const wanted = [ID.header, ID.info, ID.tracks];
  for (const { id, body, end } of walk(file)) {
    if (wanted.includes(id)) found.set(id, file.slice(body, end));
    if (found.size === wanted.length) break;
  }
  const [header, info, tracks] = wanted.map((id) => found.get(id) ?? new Uint8Array());
  return { header, info, tracks };
}

/**
 * The new sound's blocks, on the original's clock. The last notes the encoder's padding.
 * @param {Graft} graft
 * @param {number} track their number
 * @param {number} ticks in a second
 * @returns {Generator<NewBlock, undefined>}
 */
function* newBlocks({ sound, start, span }, track, ticks) {
  const soundTicks = headers.ticksOf(open(sound).info);
  const padding = bigEndian(Math.round((1e9 * span.padding) / span.rate), 4);
  /** @type {(block: import("./matroska-blocks.js").Block, padded: boolean) => NewBlock} */
  const moved = ({ time, timeAt, end }, padded) => ({
    time: Math.round((start + time / soundTicks) * ticks),
    bytes(stated) {
      const parts = [variable(track), stated, [padded ? 0 : KEY], sound.slice(timeAt + 3, end)];
      if (!padded) return element(ID.simpleBlock, ...parts);
      const block = element(ID.block, ...parts);
      return element(ID.blockGroup, block, element(ID.discardPadding, padding));
    },
  });
  let clusterTime = 0;
  let held;
  for (const place of walk(sound)) {
    if (place.id === ID.timestamp) clusterTime = numberOf(sound.slice(place.body, place.end));
    const block = blockAt(sound, place, clusterTime);
    if (block && held) yield moved(held, false);
    held = block ?? held;
  }
  if (held) yield moved(held, span.padding > 0);
}
