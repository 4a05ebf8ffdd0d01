/** A recording that workers decode a stretch at a time. */

import { cancelled } from "../../util/errors.js";
import { Bridge } from "../../workers/bridge.js";
import { openWhole } from "./web-audio.js";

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
  return (await reader.call("open", file).finally(() => reader.close())).info;
}

/**
 * @param {File} file
 * @returns {Promise<Recording>}
 */
export async function openStreamed(file) {
  const reader = startReader();
  /** @type {string[]} */
  const warnings = [];
  /** @param {string} warning */
  const warn = (warning) => void (warnings.includes(warning) || warnings.push(warning));
  const heeding = { onEvent: (/** @type {{ warning: string }} */ news) => warn(news.warning) };

  let opened;
  try {
    opened = await reader.call("open", file, heeding);
    if (!opened.undecodable) await reader.call("checkIfShort", undefined, heeding);
  } catch (error) {
    reader.close();
    throw error;
  }
  const { info, undecodable } = opened;
  if (undecodable) {
    reader.close();
    return { ...(await openWhole(file, info, undecodable)), warnings };
  }

  const workers = new Set([reader]);
  return {
    name: file.name,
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
        await scanner.call("open", file);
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
