import { cancelled } from "../util/errors.js";

/** @typedef {import("./protocol.js").Handlers} Handlers */

/**
 * The bridges that await an answer. Firefox collects a worker that only its own callbacks refer to, even
 * while that waits for something, and the answer then never comes.
 * @type {Set<object>}
 */
const waiting = new Set();

/**
 * Calls the handlers that a worker has passed to `serve`. The first call starts the worker. Once it
 * has failed or been closed, every call rejects with the cause.
 * @template {Handlers} H
 */
export class Bridge {
  /** @type {Worker | undefined} */
  #worker;
  /** @type {Map<number, { resolve(result: any): void, reject(error: unknown): void, onEvent?(event: any): void }>} */
  #calls = new Map();
  #lastId = 0;
  /** @type {unknown} */
  #ended;
  #url;

  /** @param {URL} url the worker's module */
  constructor(url) {
    this.#url = url;
  }

  /** Starts the worker ahead of its first call. */
  start() {
    if (this.#ended) throw this.#ended;
    return (this.#worker ??= this.#spawn());
  }

  /**
   * @template {keyof H & string} Name
   * @param {Name} name
   * @param {Parameters<H[Name]>[0]} args
   * @param {{ transfer?: Transferable[], onEvent?: (event: any) => void }} [options]
   * @returns {Promise<Awaited<ReturnType<H[Name]>>>}
   */
  call(name, args, { transfer = [], onEvent } = {}) {
    return new Promise((resolve, reject) => {
      const id = ++this.#lastId;
      this.start().postMessage({ id, name, args }, transfer);
      this.#calls.set(id, { resolve, reject, onEvent });
      waiting.add(this);
    });
  }

  /**
   * Stops the worker at once, whatever it is doing, and frees its memory.
   * @param {unknown} [reason] what calls reject with
   */
  close(reason = cancelled()) {
    this.#ended ??= reason;
    this.#worker?.terminate();
    for (const call of this.#calls.values()) call.reject(reason);
    this.#calls.clear();
    waiting.delete(this);
  }

  #spawn() {
    /** @param {string} cause */
    const failure = (cause) => new Error(`A background worker failed: ${cause}.`);
    let worker;
    try {
      worker = new Worker(this.#url, { type: "module" });
    } catch (error) {
      throw failure(`the browser would not start it (${error})`);
    }
    worker.onerror = (event) => {
      event.preventDefault();
      this.close(failure(event.message || "its script could not be loaded"));
    };
    worker.onmessageerror = () => this.close(failure("its message could not be read"));
    worker.onmessage = ({ data }) => this.#receive(data);
    return worker;
  }

  /** @param {import("./protocol.js").Reply} reply */
  #receive(reply) {
    const call = this.#calls.get(reply.id);
    if ("event" in reply) return call?.onEvent?.(reply.event);
    if ("result" in reply) call?.resolve(reply.result);
    else if (reply.fatal) this.close(new Error(reply.error));
    else call?.reject(new Error(reply.error));
    this.#calls.delete(reply.id);
    if (this.#calls.size === 0) waiting.delete(this);
  }
}
