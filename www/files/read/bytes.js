import { noteGarbage } from "./garbage.js";

const SHORTEST_READ = 64 << 10;
const LONGEST_READ = 2 << 20;

/**
 * @typedef {object} FileBytes
 * @property {number} size
 * @property {(position: number, into: Uint8Array) => void} read
 */

/**
 * A file as the codecs read it, in a worker. Each read of a file is a round trip to another process,
 * so reads grow while they go forward, and are short again after a jump.
 *
 * @param {Blob} file
 * @returns {FileBytes}
 */
export function bytesOf(file) {
  const reader = new FileReaderSync();
  let [start, held] = [0, new Uint8Array()];
  return {
    size: file.size,
    read(position, into) {
      const end = position + into.length;
      if (position < start || end > start + held.length) {
        const forward = position >= start && position <= start + held.length + SHORTEST_READ;
        const ahead = forward ? Math.min(2 * held.length, LONGEST_READ) : SHORTEST_READ;
        const part = file.slice(position, Math.max(end, position + ahead));
        try {
          held = new Uint8Array(reader.readAsArrayBuffer(part), 0, part.size);
        } catch (cause) {
          throw new Error("it has been moved or changed, so choose it again", { cause });
        }
        start = position;
        noteGarbage(held.length);
      }
      into.set(held.subarray(position - start, end - start));
    },
  };
}
