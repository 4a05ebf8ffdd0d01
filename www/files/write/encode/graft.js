/** Has the codecs put a file of new sound into its last form. */

import { Graft } from "../../../generated/codec.js";
import { bytesOf } from "../../read/bytes.js";
import { readAhead } from "../../read/read-ahead.js";

/** Progress is reported, and cancelling heard, after this many steps of a megabyte. */
const STEPS_A_REPORT = 16;

/**
 * Writes a copy of the original with this sound, or else an M4A file with the original's labels.
 * @param {import("../write.worker.js").Job} job
 * @param {Blob} sound
 * @param {import("./sound.js").Span} span
 * @param {import("../sink.js").Sink} sink
 * @returns {AsyncGenerator<number, string[]>} the share that is done, and at last what is left out
 */
export async function* graft({ source, original, format }, sound, span, sink) {
  const { track = 0, startSeconds = 0 } = (format.grafted && source.origin) || {};
  const placement = { ...span, track, startSeconds };
  const ahead = readAhead(format.grafted ? original : sound);
  const copy = format.grafted
    ? Graft.replaceSound(sink, ahead, ahead.size, bytesOf(sound), sound.size, placement)
    : Graft.m4a(sink, ahead, ahead.size, placement, source.labels);
  for (let steps = 1, share; (share = copy.step()) !== undefined; steps++) {
    await ahead.load();
    if (steps % STEPS_A_REPORT === 0) yield share;
  }
  return copy.leftOut();
}
