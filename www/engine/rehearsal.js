/**
 * Chromium optimises a WebAssembly function only once it has run for a while, and all workers then share
 * the result. So the solver rehearses while the user looks for a file, and the first one is heard sooner.
 */

import { Bridge } from "../workers/bridge.js";

/** Whoever has a file ready opens it by then. */
const WAIT_MS = 300;

/** @returns {() => void} a function that calls it off */
export function rehearse() {
  /** @type {Bridge<import("./rehearsal.worker.js").RehearsalHandlers>} */
  const worker = new Bridge(new URL("./rehearsal.worker.js", import.meta.url));
  const end = () => worker.close();
  // If the solver cannot run, the first file says so.
  setTimeout(() => worker.call("rehearse", undefined).then(end, end), WAIT_MS);
  return end;
}
