/** Encodes one file. */

import { AudioWriter } from "../../generated/codec.js";
import { FORMATS } from "../../generated/formats.js";
import { serve } from "../../workers/serve.js";
import { CODECS } from "../codecs.js";
import { openSink } from "./sink.js";

/** @typedef {typeof methods} Methods */

const SAMPLE_BYTES = { int16: 2, int24: 3, float32: 4 };

/** @type {import("./sink.js").Sink | undefined} */
let sink;
/** @type {AudioWriter} */
let writer;
let type = "";

const methods = {
  /** @param {import("./output.js").Format & { source: import("../read/open.js").Info }} args */
  async start({ source, container, depth }) {
    sink = await openSink(source.frames * source.channels * SAMPLE_BYTES[depth]);
    writer = new AudioWriter(sink, source, container, depth);
    type = FORMATS.find(({ extensions }) => extensions.includes(container))?.mediaType ?? "";
  },

  /** @param {Float32Array} planar */
  write: (planar) => writer.write(planar),

  async finish() {
    if (!sink) throw new Error("saving was cancelled");
    const clipped = writer.finish();
    const blob = await sink.close();
    return { blob: blob.slice(0, blob.size, type), clipped };
  },

  async discard() {
    await sink?.discard();
    sink = undefined;
  },
};

serve(methods, CODECS);
