/** The reader behind the copy of a video gives the file's bytes, and seldom falls back on plain reads. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { AHEAD_BYTES, readAhead } from "../www/files/read/read-ahead.js";

const bytes = new Uint8Array(Uint32Array.from({ length: 15e6 }, (_, n) => n).buffer);
let plainReads = 0;

globalThis.FileReaderSync = class {
  readAsArrayBuffer({ from, to }) {
    plainReads++;
    return bytes.slice(from, to).buffer;
  }
};

const fileWith = (stream) => ({
  size: bytes.length,
  slice(from, to) {
    const part = bytes.subarray(from, to);
    return { from, to, size: part.length, stream: () => stream(part) };
  },
});

/** Reads it all in blocks, each after a look at its header, and then jumps back. */
async function countPlainReads(file) {
  const [ahead, copy] = [readAhead(file), new Uint8Array(bytes.length)];
  plainReads = 0;
  for (let at = 0, turn = 1; at < bytes.length; turn++) {
    await ahead.load();
    ahead.read(at, copy.subarray(at, at + 11));
    const block = copy.subarray(at, at + ((turn * 777_767) % AHEAD_BYTES));
    ahead.read(at, block);
    at += block.length;
  }
  ahead.read(5, copy.fill(0, 5, 99).subarray(5, 99));
  assert.equal(Buffer.compare(copy, bytes), 0);
  return plainReads;
}

test("only the jump back takes a plain read", async () => {
  assert.equal(await countPlainReads(fileWith((part) => new Blob([part]).stream())), 1);
});

test("plain reads take over from a stream that fails", async () => {
  const failing = () => new ReadableStream({ pull: (stream) => stream.error(new Error("gone")) });
  assert.ok((await countPlainReads(fileWith(failing))) > 10);
});

test("WebKit's streams are never used", async (context) => {
  const userAgent = "Mozilla/5.0 (iPhone) AppleWebKit/605.1.15 CriOS/140.0 Mobile Safari/604.1";
  Object.defineProperty(globalThis, "navigator", { value: { userAgent }, configurable: true });
  context.after(() => delete globalThis.navigator);
  const stream = context.mock.fn();
  await countPlainReads(fileWith(stream));
  assert.equal(stream.mock.callCount(), 0);
});
