/** Saves a recording of any length. */

import { Bridge } from "../../workers/bridge.js";
import { KEPT_MS, sweep } from "./scratch.js";

/** @import { Format } from "./format.js" */

/**
 * @typedef {object} Result
 * @property {Blob} blob A large one lies on disk, and lasts for a quarter of an hour.
 * @property {number} clipped
 * @property {string[]} leftOut The tags and the like that the file could not hold.
 */

/**
 * After a failure there is nothing left to abort, though it does no harm.
 *
 * @typedef {object} Output
 * @property {(planar: Float32Array) => Promise<void>} write
 *   Appends frames, one channel after another. Their whole buffer is transferred.
 * @property {(onProgress?: (share: number) => void) => Promise<Result>} finish
 *   This is when a picture is copied. `onProgress` may throw, to cancel.
 * @property {() => Promise<void>} abort
 */

sweep();

/**
 * Rejects, as the methods do, with an error whose message is for the user.
 *
 * @param {import("../read/open.js").Recording} recording what the file takes its shape and tags from
 * @param {Format} format
 * @returns {Promise<Output>}
 */
export async function createOutput(recording, format) {
  /** @type {Bridge<import("./write.worker.js").Methods>} */
  const writer = new Bridge(new URL("./write.worker.js", import.meta.url));
  const abort = async () => {
    // It fails only if the worker has already ended.
    await writer.call("discard", undefined).catch(() => {});
    writer.close();
  };
  /** @type {(error: unknown) => Promise<never>} */
  const fail = async (error) => {
    await abort();
    throw error;
  };
  /** @type {Output["finish"]} */
  const complete = async (onProgress) => {
    for (;;) {
      const step = await writer.call("finish", undefined);
      if (step.done) return step.value;
      onProgress?.(step.value);
    }
  };

  await recording
    .describe()
    .then((source) => writer.call("start", { source, original: recording.file, format }))
    .catch(fail);
  return {
    write: (planar) => writer.call("write", planar, { transfer: [planar.buffer] }).catch(fail),
    async finish(onProgress) {
      const result = await complete(onProgress).catch(fail);
      writer.close();
      setTimeout(sweep, KEPT_MS + 1000);
      return result;
    },
    abort,
  };
}
