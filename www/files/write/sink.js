/** Where a worker puts the bytes of a result: in memory if they are few, and otherwise on disk. */

import { createScratchFile, sweep } from "./scratch.js";

/**
 * @typedef {object} Sink
 * @property {(position: number, bytes: Uint8Array<ArrayBuffer>) => void} write
 *   At the end, or over bytes that are already there.
 * @property {() => Promise<Blob>} close
 * @property {() => Promise<void>} discard
 */

/** A result larger than this goes to disk. */
const SMALL_BYTES = 128e6;
/** A browser that has no private file system, as in some private windows, keeps this much. */
const MOST_IN_MEMORY = 2e9;

const NO_ROOM =
  "the browser has no room for it. Free some disk space, leave private browsing, or save as FLAC";

/**
 * @param {number} size at most about this many bytes will be written
 * @returns {Promise<Sink>}
 */
export async function openSink(size) {
  if (size <= SMALL_BYTES) return inMemory();
  await sweep();
  return onDisk().catch(inMemory);
}

/** @returns {Promise<Sink>} */
async function onDisk() {
  const { file, remove } = await createScratchFile();
  const access = await file.createSyncAccessHandle();
  return {
    write(at, bytes) {
      let written;
      try {
        written = access.write(bytes, { at });
      } catch (cause) {
        throw new Error(NO_ROOM, { cause });
      }
      // Firefox tells of a full disk by writing less.
      if (written !== bytes.length) throw new Error(NO_ROOM);
    },
    close() {
      access.close();
      return file.getFile();
    },
    discard() {
      access.close();
      return remove();
    },
  };
}

/** @returns {Sink} */
function inMemory() {
  /** @type {Blob[]} */
  let parts = [];
  let size = 0;
  return {
    write(position, bytes) {
      const end = position + bytes.length;
      if (end > MOST_IN_MEMORY) throw new Error(NO_ROOM);
      const part = new Blob([bytes]);
      if (position === size) {
        parts.push(part);
      } else {
        const whole = new Blob(parts);
        parts = [whole.slice(0, position), part, whole.slice(end)];
      }
      size = Math.max(size, end);
    },
    async close() {
      const blob = new Blob(parts);
      // Chromium makes a blob that it has no room for, and fails only when it is read.
      await blob
        .slice(-1)
        .arrayBuffer()
        .catch((cause) => Promise.reject(new Error(NO_ROOM, { cause })));
      return blob;
    },
    async discard() {
      parts = [];
    },
  };
}
