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

  get position() {
    return this.#flushed + this.#held;
  }

  /** @param {Uint8Array} bytes */
  append(bytes) {
    this.copy(
      { read: (at, into) => into.set(bytes.subarray(at, at + into.length)) },
      0,
      bytes.length,
    );
  }

  /**
   * @param {Pick<import("../read/bytes.js").FileBytes, "read">} source
   * @param {number} start
   * @param {number} end
   */
  copy(source, start, end) {
    while (start < end) {
      const room = this.#buffer.subarray(this.#held, this.#held + end - start);
      source.read(start, room);
      start += room.length;
      this.#held += room.length;
      if (this.#held === BUFFER_BYTES) this.flush();
    }
  }

  /**
   * Overwrites what has been appended.
   * @param {number} position
   * @param {Uint8Array<ArrayBuffer>} bytes
   */
  patch(position, bytes) {
    if (position >= this.#flushed) return this.#buffer.set(bytes, position - this.#flushed);
    if (position + bytes.length > this.#flushed) this.flush();
    this.#sink.write(position, bytes);
  }

  flush() {
    this.#sink.write(this.#flushed, this.#buffer.subarray(0, this.#held));
    [this.#flushed, this.#held] = [this.position, 0];
  }
}
