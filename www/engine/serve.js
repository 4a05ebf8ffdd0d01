/** The worker's end of a `Bridge`. */

import { messageOf } from "../errors.js";
import { loadCore } from "./core.js";

/**
 * Loads the solver, and answers each call with the handler of that name.
 * @param {import("./protocol.js").Handlers} handlers
 */
export function serve(handlers) {
  const loading = loadCore();
  let loaded = false;
  // A failure reaches the page as the answer to its first call.
  loading.then(() => (loaded = true)).catch(() => {});

  /** @type {(reply: import("./protocol.js").Reply, transfer?: Transferable[]) => void} */
  const send = (reply, transfer = []) => self.postMessage(reply, { transfer });

  /** @param {MessageEvent<import("./protocol.js").Request>} message */
  self.onmessage = async ({ data: { id, name, args } }) => {
    /** @type {Transferable[]} */
    const buffers = [];
    try {
      await loading;
      const result = await handlers[name](args, {
        emit: (event) => send({ id, event }),
        transfer: (...arrays) => buffers.push(...arrays.map((array) => array.buffer)),
      });
      send({ id, result }, buffers);
    } catch (error) {
      const trapped = error instanceof WebAssembly.RuntimeError;
      const text = trapped
        ? `The solver's worker crashed (${error.message}). It may have run out of memory.`
        : messageOf(error);
      send({ id, error: text, fatal: trapped || !loaded });
    }
  };
}
