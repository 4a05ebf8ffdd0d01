/** The worker's end of a `Bridge`. */

/**
 * The WebAssembly module that a worker runs on, and how to put its failures to the user.
 * @typedef {object} Runtime
 * @property {() => Promise<unknown>} load
 * @property {(error: unknown) => string} explain
 */

/**
 * Answers each call with the handler of that name, one call at a time.
 * @param {import("./protocol.js").Handlers} handlers
 * @param {Runtime} runtime
 */
export function serve(handlers, { load, explain }) {
  const loading = load();
  let loaded = false;
  // A failure to load reaches the page as the answer to its first call.
  /** @type {Promise<unknown>} */
  let turn = loading.then(() => (loaded = true)).catch(() => {});

  /** @type {(reply: import("./protocol.js").Reply, transfer?: Transferable[]) => void} */
  const send = (reply, transfer = []) => self.postMessage(reply, { transfer });

  /** @param {import("./protocol.js").Request} request */
  async function answer({ id, name, args }) {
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
      send({ id, error: explain(error), fatal: trapped || !loaded });
    }
  }
  self.onmessage = ({ data }) => (turn = turn.then(() => answer(data)));
}
