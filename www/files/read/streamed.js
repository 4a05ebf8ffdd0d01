/** A recording that workers decode a stretch at a time. */

import { cancelled } from "../../util/errors.js";
import { Bridge } from "../../workers/bridge.js";
import { provenance } from "./provenance.js";
import { openUnknown, openWhole } from "./web-audio.js";

/** @typedef {import("./open.js").Recording} Recording */

/** @returns {Bridge<import("./read.worker.js").Methods>} */
function startReader() {
  return new Bridge(new URL("./read.worker.js", import.meta.url));
}

/**
 * Reads a file's headers and tags.
 *
 * @param {File} file
 */
export async function describe(file) {
  const reader = startReader();
  const opened = await reader.call("open", { file }).finally(() => reader.close());
  if ("refusal" in opened) throw new Error(opened.refusal);
  return opened.info;
}

/**
 * @param {File} file
 * @param {number} [track]
 * @returns {Promise<Recording>}
 */
export async function openStreamed(file, track) {
  const reader = startReader();
  /** @type {string[]} */
  const warnings = [];
  /** @param {string} warning */
  const warn = (warning) => void (warnings.includes(warning) || warnings.push(warning));
  const heeding = { onEvent: (/** @type {{ warning: string }} */ news) => warn(news.warning) };

  let opened;
  try {
    opened = await reader.call("open", { file, track }, heeding);
    if ("info" in opened && !opened.undecodable)
      await reader.call("checkIfShort", undefined, heeding);
  } catch (error) {
    reader.close();
    throw error;
  }
  if ("refusal" in opened) {
    reader.close();
    // Web Audio has no way to choose a track.
    const recording = track === undefined && (await openUnknown(file).catch(() => undefined));
    if (!recording) throw new Error(opened.refusal);
    return recording;
  }
  const { info, undecodable } = opened;
  if (undecodable) {
    reader.close();
    return { ...(await openWhole(file, info, undecodable)), warnings };
  }

  const workers = new Set([reader]);
  return {
    ...provenance(file, info),
    rate: info.rate,
    channels: info.channels,
    frames: info.frames,
    depth: info.depth ?? "int16",
    warnings,
    read: (start, count) => reader.call("read", { start, count }, heeding),
    // A worker of its own, so that the scan never holds up a read or moves its decoder.
    async overview(columns, onProgress) {
      if (!workers.has(reader)) throw cancelled();
      const scanner = startReader();
      workers.add(scanner);
      /** @param {{ peaks?: Float32Array, warning: string }} news */
      const onEvent = (news) => (news.peaks ? onProgress(news.peaks) : warn(news.warning));
      try {
        await scanner.call("open", { file, track });
        return await scanner.call("overview", columns, { onEvent });
      } finally {
        scanner.close();
        workers.delete(scanner);
      }
    },
    describe: async () => info,
    close() {
      for (const worker of workers) worker.close();
      workers.clear();
    },
  };
}
