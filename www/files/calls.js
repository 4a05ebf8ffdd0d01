/** Calls a worker's methods as if they were asynchronous functions. They run one at a time. */

/** @typedef {Record<string, (...args: any[]) => unknown>} Methods */

/** @template {Methods} M The methods that the worker gives to {@link serve}. */
export class Caller {
  #worker;
  /** @type {{ resolve(value: any): void, reject(error: Error): void }[]} */
  #waiting = [];
  /** @type {Error | undefined} */
  #ended;
  /** Hears what the worker passes to {@link report}. @type {(news: any) => void} */
  onReport = () => {};

  /** @param {Worker} worker */
  constructor(worker) {
    this.#worker = worker;
    worker.onmessage = ({ data }) => {
      if ("news" in data) this.onReport(data.news);
      else if ("error" in data) this.#waiting.shift()?.reject(new Error(data.error));
      else this.#waiting.shift()?.resolve(data.result);
    };
    worker.onerror = (event) => {
      event.preventDefault();
      this.close(new Error(NOT_LOADED));
    };
  }

  /**
   * The buffers of any typed arrays among `args` are transferred.
   *
   * @template {keyof M} Name
   * @param {Name} method
   * @param {Parameters<M[Name]>} args
   * @returns {Promise<Awaited<ReturnType<M[Name]>>>}
   */
  call(method, ...args) {
    return new Promise((resolve, reject) => {
      if (this.#ended) throw this.#ended;
      this.#worker.postMessage({ method, args }, buffersOf(args));
      this.#waiting.push({ resolve, reject });
    });
  }

  /** @param {Error} [reason] */
  close(reason = closed()) {
    this.#ended ??= reason;
    this.#worker.terminate();
    for (const { reject } of this.#waiting.splice(0)) reject(this.#ended);
  }
}

export const closed = () => new DOMException("The file was closed.", "AbortError");

/**
 * In the worker: answers a {@link Caller}. A typed array that a method returns is transferred.
 *
 * @param {Promise<unknown>} loaded what the methods must wait for
 * @param {Methods} methods
 */
export function serve(loaded, methods) {
  const ready = loaded.then(
    () => true,
    () => false,
  );
  let turn = Promise.resolve();
  /** After a trap, WebAssembly's state is not to be trusted. @type {Error | undefined} */
  let trap;
  self.onmessage = ({ data: { method, args } }) => {
    turn = turn.then(async () => {
      try {
        if (!(await ready)) throw new Error(NOT_LOADED);
        if (trap) throw trap;
        const result = await methods[method](...args);
        self.postMessage({ result }, { transfer: buffersOf([result]) });
      } catch (error) {
        if (error instanceof WebAssembly.RuntimeError) trap = error;
        self.postMessage({ error: explain(error) });
      }
    });
  };
}

/**
 * In the worker: tells the {@link Caller} something before the call returns.
 *
 * @param {unknown} news
 */
export function report(news) {
  self.postMessage({ news });
}

/**
 * A message of the codecs, which the command line shares, as a sentence.
 *
 * @param {string} message
 */
export function sentence(message) {
  return message.replace(/^./, (letter) => letter.toUpperCase()).replace(/\.?$/, ".");
}

const NOT_LOADED =
  "The code that reads and writes files could not be loaded: check the connection and try again.";

/** @param {unknown} error */
function explain(error) {
  // WebAssembly cannot catch the panic of a decoder, as native code does.
  if (error instanceof WebAssembly.RuntimeError) {
    return "The file is damaged, or memory ran out: copy or export it again from its source.";
  }
  return sentence(error instanceof Error ? error.message : String(error));
}

/** @param {unknown[]} values */
function buffersOf(values) {
  return values.flatMap((value) => (ArrayBuffer.isView(value) ? [value.buffer] : []));
}
