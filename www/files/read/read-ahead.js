/**
 * A file that is read from start to end. A stream is twice as quick as plain reads, but it can only be
 * awaited between them.
 */

import { bytesOf } from "./bytes.js";
import { noteGarbage } from "./garbage.js";

/** A read of up to this many bytes that follows the last one finds them loaded. */
export const AHEAD_BYTES = 4 << 20;
/** So does one that goes back by this many, as from a block's header to its start. */
const BEHIND_BYTES = 64 << 10;
const WINDOW_BYTES = 24 << 20;

/** Safari, and every browser on iOS. There the stream of a blob stalls, or piles up in memory. */
function isWebKit() {
  const agent = globalThis.navigator?.userAgent ?? "";
  return agent.includes("AppleWebKit") && !agent.includes("Chrome");
}

/**
 * @param {Blob} file
 * @returns {import("./bytes.js").FileBytes & { load(): Promise<void> | undefined }}
 */
export function readAhead(file) {
  const plain = bytesOf(file);
  if (isWebKit()) return { ...plain, load: () => undefined };
  const held = new Uint8Array(Math.min(file.size, WINDOW_BYTES));
  let [start, end, next, isBroken] = [0, 0, 0, false];

  async function refill() {
    start = end = Math.max(0, next - BEHIND_BYTES);
    const part = file.slice(start, start + held.length);
    const reader = part.stream().getReader();
    for (let chunk; (chunk = (await reader.read()).value); end += chunk.length) {
      held.set(chunk, end - start);
    }
    noteGarbage(end - start);
  }

  return {
    size: file.size,
    read(position, into) {
      next = position + into.length;
      if (position < start || next > end) plain.read(position, into);
      else into.set(held.subarray(position - start, next - start));
    },
    load() {
      if (isBroken || Math.min(next + AHEAD_BYTES, file.size) <= end) return undefined;
      // Plain reads take over, and name the cause if they fail too.
      return refill().catch(() => void (isBroken = true));
    },
  };
}
