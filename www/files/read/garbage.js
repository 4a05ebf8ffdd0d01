/**
 * Chromium frees what was read from a file only in a full collection, and lets up to a gigabyte wait for
 * one. A large new buffer brings that on. Its pages are never touched, so it takes no memory itself.
 */

const COLLECT_AFTER_BYTES = 48 << 20;
const PROMPT_BYTES = 256 << 20;
/** Other browsers might fill the buffer with zeros. */
const IS_CHROMIUM = "userAgentData" in (globalThis.navigator ?? {});

let waiting = 0;

/** @param {number} bytes that have been read from a file, and will soon be garbage */
export function noteGarbage(bytes) {
  waiting += bytes;
  if (!IS_CHROMIUM || waiting < COLLECT_AFTER_BYTES) return;
  waiting = 0;
  try {
    new ArrayBuffer(PROMPT_BYTES);
  } catch {
    // A browser that has no such room has just collected all it can.
  }
}
