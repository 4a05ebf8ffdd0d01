/** Saves a recording of any length. */

import { Bridge } from "../../workers/bridge.js";
import { KEPT_MS, sweep } from "./scratch.js";

/**
 * @typedef {object} Format
 * @property {string} container the extension of one of the formats in generated/formats.js
 * @property {import("../read/open.js").Depth} depth
 */

/**
 * After a failure there is nothing left to abort, though it does no harm.
 *
 * @typedef {object} Output
 * @property {(planar: Float32Array) => Promise<void>} write
 *   Appends frames, one channel after another. Their whole buffer is transferred.
 * @property {() => Promise<{ blob: Blob, clipped: number }>} finish
 *   A large blob lies on disk, and lasts for a quarter of an hour.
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
export async function createOutput(recording, { container, depth }) {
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

  await recording
    .describe()
    .then((source) => writer.call("start", { source, container, depth }))
    .catch(fail);
  return {
    write: (planar) => writer.call("write", planar, { transfer: [planar.buffer] }).catch(fail),
    async finish() {
      const result = await writer.call("finish", undefined).catch(fail);
      writer.close();
      setTimeout(sweep, KEPT_MS + 1000);
      return result;
    },
    abort,
  };
}
