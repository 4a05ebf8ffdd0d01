/** Large enough that a write's round trip does not count. */
const BUFFER_BYTES = 4 << 20;

/** Writes a file from its start, out of many small pieces. */
export class Appender {
  #buffer = new Uint8Array(BUFFER_BYTES);
  #flushed = 0;
  #held = 0;
  #sink;

  /** @param {import("./sink.js").Sink} sink */
  constructor(sink) {
    this.#sink = sink;
  }

  /** @param {Uint8Array} bytes */
  append(bytes) {
    for (let start = 0; start < bytes.length;) {
      const part = bytes.subarray(start, start + BUFFER_BYTES - this.#held);
      this.#buffer.set(part, this.#held);
      start += part.length;
      this.#held += part.length;
      if (this.#held === BUFFER_BYTES) this.flush();
    }
  }

  flush() {
    this.#sink.write(this.#flushed, this.#buffer.subarray(0, this.#held));
    [this.#flushed, this.#held] = [this.#flushed + this.#held, 0];
  }
}
