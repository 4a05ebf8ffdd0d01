/**
 * Puts new sound into a copy of the file that it came from. A muxer would carry over only the codecs,
 * tracks and tags that it knows, so the library muxes the sound alone, and that track is moved across.
 */

import { bytesOf } from "../../read/bytes.js";
import { Appender } from "../appender.js";
import { readAhead } from "./read-ahead.js";

/** @import { FileBytes } from "../../read/bytes.js" */

/**
 * @typedef {object} Graft
 * @property {FileBytes} original
 * @property {FileBytes} sound a file of the same kind, with one track
 * @property {number} track which of the sound tracks is replaced, from 0
 * @property {number} start the second, on the original's clock, at which the sound begins
 * @property {import("../encode/sound.js").Span} span
 * @property {Appender} out
 */

/** Progress is reported, and cancelling heard, after this many bytes. */
const STEP_BYTES = 16 << 20;

/**
 * Yields the share that is done.
 * @param {(graft: Graft) => Generator<void>} method
 * @param {{ original: Blob, sound: Blob } & Pick<Graft, "track" | "start" | "span">} parts
 * @param {import("../sink.js").Sink} sink
 */
export async function* graft(method, { original, sound, ...rest }, sink) {
  const out = new Appender(sink);
  const ahead = readAhead(original);
  const steps = method({ ...rest, original: ahead, sound: bytesOf(sound), out });
  for (let reported = 0; !steps.next().done;) {
    await ahead.load();
    if (out.position - reported < STEP_BYTES) continue;
    reported = out.position;
    yield reported / (original.size + sound.size);
  }
  out.flush();
}
