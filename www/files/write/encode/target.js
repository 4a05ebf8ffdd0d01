import { StreamTarget } from "../../../generated/libraries/muxers.js";

const CHUNK_BYTES = 1 << 20;

/**
 * A sink as the library writes to it.
 * @param {import("../sink.js").Sink} sink
 * @param {number} [start] where its first byte goes
 */
export function targetOf(sink, start = 0) {
  const stream = new WritableStream({
    write: ({ position, data }) => sink.write(start + position, data),
  });
  return new StreamTarget(stream, { chunked: true, chunkSize: CHUNK_BYTES });
}
