/** The parts of a Matroska file that describe a sound track, rewritten for its new sound. */

import { bigEndian, concat, toCode, viewOf } from "../binary.js";
import { ID, childOf, childrenOf, element, joined, numberIn, unsigned, variable } from "./ebml.js";

/** The rest of a track's entry, such as its name and language, stays. */
const OF_THE_CODEC = [
  ...[ID.codecId, ID.codecPrivate, ID.codecName, ID.codecDelay, ID.seekPreRoll],
  ...[ID.defaultDuration, ID.audio, ID.contentEncodings],
];
/** The tags that state facts about a track's old packets. */
const STATISTICS = /^(BPS|DURATION|ENCODER|NUMBER_OF_|_STATISTICS_)/;
/** Room for a dozen entries. */
export const SEEK_HEAD_BYTES = 280;
const MOST_SEEKS = 12;

/** @param {Uint8Array | undefined} info */
export const ticksOf = (info) => 1e9 / (numberIn(info, ID.timestampScale) || 1e6);

/**
 * The whole element, whose size does not depend on the duration.
 * @param {Uint8Array} info
 * @param {number} duration for a file that states none, as a browser's recording
 */
export function infoWith(info, duration) {
  const stated = new Uint8Array(8);
  viewOf(stated).setFloat64(0, duration);
  const old = childOf(info, ID.duration);
  const others = childrenOf(info).filter(({ id }) => id !== ID.duration);
  return element(ID.info, joined(others), element(ID.duration, old?.some(Boolean) ? old : stated));
}

/**
 * @param {Uint8Array} tracks
 * @param {number} number of the track that changes
 * @param {Uint8Array | undefined} fresh the new sound's entry
 */
export function tracksWith(tracks, number, fresh) {
  const entries = childrenOf(tracks).map(({ id, body }) => {
    if (id !== ID.trackEntry || numberIn(body, ID.trackNumber) !== number) return { id, body };
    const kept = childrenOf(body).filter(({ id }) => !OF_THE_CODEC.includes(id));
    const added = childrenOf(fresh).filter(({ id }) => OF_THE_CODEC.includes(id));
    return { id, body: joined([...kept, ...added]) };
  });
  return element(ID.tracks, joined(entries));
}

/**
 * The whole element without a track's statistics, or nothing if that leaves it empty.
 * @param {Uint8Array} tags
 * @param {Uint8Array | undefined} uid of the track
 */
export function tagsWithout(tags, uid) {
  const nameOf = (/** @type {Uint8Array} */ tag) =>
    toCode(childOf(tag, ID.tagName)?.subarray(0, 32) ?? new Uint8Array());
  const plain = (/** @type {Uint8Array | undefined} */ id) => id?.join().replace(/^(0,)+/, "");
  const kept = childrenOf(tags).flatMap(({ id, body }) => {
    const target = childOf(childOf(body, ID.targets), ID.tagTrackUid);
    if (id !== ID.tag || !target || plain(target) !== plain(uid)) return { id, body };
    const rest = childrenOf(body).filter(
      ({ id, body }) => id !== ID.simpleTag || !STATISTICS.test(nameOf(body)),
    );
    return rest.some(({ id }) => id === ID.simpleTag) ? { id, body: joined(rest) } : [];
  });
  return kept.length > 0 ? element(ID.tags, joined(kept)) : undefined;
}

/** @param {[id: number, position: number][]} entries */
export function seekHead(entries) {
  const seeks = entries
    .slice(0, MOST_SEEKS)
    .map(([id, position]) => [
      element(ID.seekId, unsigned(id)),
      element(ID.seekPosition, bigEndian(position, 8)),
    ]);
  const head = element(ID.seekHead, ...seeks.map((parts) => element(ID.seek, ...parts)));
  const spare = SEEK_HEAD_BYTES - head.length - 9;
  return concat([head, [ID.void], variable(spare, 8), new Uint8Array(spare)]);
}
