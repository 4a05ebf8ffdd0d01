/** Loads the solver's WebAssembly module, in the page or in a worker. */

import init from "../generated/dpfs.js";
import { messageOf } from "../util/errors.js";

/** A module whose one function type returns a 128-bit vector, which is valid only with SIMD. */
const SIMD_PROBE = Uint8Array.of(0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123);

export async function loadCore() {
  if (typeof WebAssembly !== "object" || !WebAssembly.validate(SIMD_PROBE)) {
    throw new Error(
      "This browser lacks WebAssembly SIMD, which the solver needs. " +
        "Use a current version of Chrome, Edge, Firefox or Safari.",
    );
  }
  // Of all that the page uses, browsers gained this last.
  if (!("any" in AbortSignal)) {
    throw new Error("This browser is too old: dpfs needs Chrome 116, Firefox 124 or Safari 17.4.");
  }
  try {
    await init();
  } catch (cause) {
    throw new Error(`The solver could not be loaded (${messageOf(cause)}). Reload the page.`, {
      cause,
    });
  }
}

/** @type {import("../workers/serve.js").Runtime} */
export const SOLVER = {
  load: loadCore,
  explain: (error) =>
    error instanceof WebAssembly.RuntimeError
      ? `The solver's worker crashed (${error.message}). It may have run out of memory.`
      : messageOf(error),
};
