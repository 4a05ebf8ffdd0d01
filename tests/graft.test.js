/** Mutates videos, and has the page's code copy them. For a long run, set `FUZZ_ROUNDS`. */

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { root } from "../scripts/lib/shell.js";
import { graftMatroska } from "../www/files/write/graft/matroska.js";
import { graftMp4 } from "../www/files/write/graft/mp4.js";

const ROUNDS = Number(process.env.FUZZ_ROUNDS ?? 150);
const fixture = (name) => new Uint8Array(readFileSync(join(root, "tests/formats", name)));

const fileOf = (bytes) => ({ size: bytes.length, slice: (start, end) => bytes.slice(start, end) });

/** Counts bytes, and fails on any that lie outside their file. */
const counter = () => ({
  position: 0,
  append({ length }) {
    this.position += length;
  },
  copy({ size }, start, end) {
    assert.ok(start >= 0 && start <= end && end <= size, `copies ${start} to ${end} of ${size}`);
    this.position += end - start;
  },
  patch(at, { length }) {
    assert.ok(at + length <= this.position);
  },
});

let state = 1;
const below = (limit) => (state = (state * 48_271) % 2_147_483_647) % limit;

/** Headers and indexes lie near the ends. */
function mutated(original) {
  const bytes = original.slice(0, below(8) === 0 ? below(original.length) + 1 : undefined);
  for (let count = 1 + below(4); count > 0; count--) {
    const near = below(Math.min(bytes.length, 2000));
    const at = [near, bytes.length - 1 - near, below(bytes.length)][below(3)];
    bytes.fill([0, 1, 0x7f, 0xff, below(256)][below(5)], at, at + 1 + 3 * below(2));
  }
  return bytes;
}

for (const [method, sound, names] of [
  [graftMp4, "late.mp4", ["video.mp4", "fragments.mp4", "tracks.mov", "labels.m4a"]],
  [graftMatroska, "gap.mka", ["tracks.webm", "tracks.mkv", "labels.mka"]],
]) {
  for (const name of names) {
    test(`no mutation of ${name} makes its copy crash or grow`, () => {
      const [original, fresh] = [fixture(name), fileOf(fixture(sound))];
      const span = { rate: 8000, delay: 1024, frames: 601, padding: 423 };
      let copied = 0;
      for (let round = 0; round < ROUNDS; round++) {
        const parts = { original: fileOf(mutated(original)), sound: fresh, out: counter() };
        try {
          Array.from(method({ ...parts, track: 0, start: 0, span }));
          copied++;
        } catch (error) {
          assert.match(error.message, /save the sound alone/, `round ${round}: ${error.stack}`);
        }
        assert.ok(parts.out.position < 3 * (original.length + fresh.size), `round ${round}`);
      }
      assert.ok(copied > ROUNDS / 4);
    });
  }
}
