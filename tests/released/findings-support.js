/** What was released for inspecting and repairing. Nothing may be taken from these lists. */

import assert from "node:assert/strict";
import { melody } from "../e2e/support/audio.js";

export const CONTENTS = ["auto", "voice", "music"];
export const QUALITIES = ["standard", "fast", "best"];
export const KINDS = ["noise", "tone", "offset", "clipping", "clicks", "dropouts"];
export const SWITCHES = [
  "repair",
  "keepClipping",
  "keepClicks",
  "keepDropouts",
  "keepNoise",
  "keepOffset",
  "keepTones",
];
export const RATE = 16_000;

/** One channel of clipped notes, with hiss, hum at 50 Hz and an offset. */
export function troubled() {
  const [signal] = melody({ seconds: 4, rate: RATE, noise: 0.005 }).noisy;
  const hum = (n) => 0.02 * Math.sin((2 * Math.PI * 50 * n) / RATE);
  return signal.map((value, n) => Math.max(-0.25, Math.min(value + hum(n) + 0.02, 0.25)));
}

/** Checks the form of what is found in `troubled()` with the default settings. */
export function assertFindings({ findings, changes, voiceShare, voice }) {
  assert.ok(changes.every(Number.isFinite) && voiceShare >= 0 && voiceShare <= 1);
  assert.equal(typeof voice, "string");
  for (const kind of ["noise", "tone", "offset", "clipping"]) {
    const { text, level, hertz, channels, sure, removed } = findings.find((f) => f.kind === kind);
    assert.equal(typeof text, "string");
    assert.ok(kind === "clipping" ? level === null : level < 0, kind);
    assert.ok(kind === "tone" ? Math.abs(hertz - 50) < 1 : hertz === null, kind);
    assert.deepEqual([channels, sure, removed], [[0], true, kind !== "clipping"]);
  }
}
