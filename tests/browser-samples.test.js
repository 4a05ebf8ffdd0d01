/** What the browser's decoders give is copied safely, and checked. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { planesOf, silenceAbsurd } from "../www/files/read/samples.js";

const PLANES = [
  [0, 0.5],
  [-1, 0.25],
  [-0.5, 0.75],
];

test("surround is copied in its own format, whichever that is", () => {
  const scales = { u8: 2 ** 7, s16: 2 ** 15, s32: 2 ** 31, f32: 1 };
  for (const [kind, scale] of Object.entries(scales)) {
    const stored = PLANES.map((plane) => plane.map((v) => v * scale + (kind === "u8" ? 128 : 0)));
    const interleaved = [0, 1].flatMap((frame) => stored.map((plane) => plane[frame]));
    for (const [format, planes] of [
      [kind, [interleaved]],
      [`${kind}-planar`, stored],
    ]) {
      const copyTo = (into, options) => {
        assert.equal(options.format, format);
        into.set(planes[options.planeIndex]);
      };
      const read = planesOf({ format, numberOfChannels: 3, numberOfFrames: 2, copyTo });
      assert.deepEqual(
        read.map((plane) => [...plane]),
        PLANES,
        format,
      );
    }
  }
});

test("an absurd stretch is silenced, and an overshoot is not", () => {
  for (const absurd of [240, -Infinity, NaN]) {
    const plane = new Float32Array(3072).fill(2);
    assert.equal(silenceAbsurd(plane), false);
    plane[1500] = absurd;
    assert.equal(silenceAbsurd(plane), true);
    assert.deepEqual(
      [1023, 1024, 1500, 2047, 2048].map((n) => plane[n]),
      [2, 0, 0, 0, 2],
    );
  }
});
