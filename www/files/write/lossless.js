/** The formats that the codecs write. */

import { AudioWriter } from "../../generated/codec.js";
import { FORMATS } from "../../generated/formats.js";

export const SAMPLE_BYTES = { int16: 2, int24: 3, float32: 4 };

/**
 * @param {import("./write.worker.js").Job} job
 * @param {typeof import("./sink.js").openSink} openSink
 * @returns {Promise<import("./write.worker.js").Writer>}
 */
export async function openLossless({ source, format: { container, depth } }, openSink) {
  const sink = await openSink(source.frames * source.channels * SAMPLE_BYTES[depth]);
  const writer = new AudioWriter(sink, source, container, depth);
  const type = FORMATS.find(({ extensions }) => extensions.includes(container))?.mediaType;
  return {
    write: (planar) => writer.write(planar),
    finish: () => ({
      async next() {
        const [leftOut, clipped] = [writer.leftOut(), writer.finish()];
        const blob = await sink.close();
        return { done: true, value: { blob: blob.slice(0, blob.size, type), clipped, leftOut } };
      },
    }),
  };
}
