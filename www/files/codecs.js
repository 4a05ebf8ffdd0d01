/** The codecs' WebAssembly module, as the workers that read and write files use it. */

import init from "../generated/codec.js";
import { messageOf } from "../util/errors.js";
import { sentence } from "./sentence.js";

/**
 * Explains a failure to fetch code.
 * @template Loaded
 * @param {Promise<Loaded>} loading
 */
export const onDemand = (loading) =>
  loading.catch((cause) => {
    const what = "the code that reads and writes files could not be loaded";
    throw new Error(`${what}: check the connection and try again`, { cause });
  });

/** @type {import("../workers/serve.js").Runtime} */
export const CODECS = {
  load: () => onDemand(init()),
  // WebAssembly cannot catch the panic of a decoder, as native code does.
  explain: (error) =>
    error instanceof WebAssembly.RuntimeError
      ? "The file is damaged, or memory ran out: copy or export it again from its source."
      : sentence(messageOf(error)),
};
