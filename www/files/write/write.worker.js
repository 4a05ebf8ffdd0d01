/** Encodes one file. */

import { serve } from "../../workers/serve.js";
import { CODECS, onDemand } from "../codecs.js";
import { openLossless } from "./lossless.js";
import { openSink } from "./sink.js";

/** @import { Result } from "./output.js" */
/** @typedef {typeof methods} Methods */

/**
 * @typedef {object} Job
 * @property {import("../read/open.js").Info} source
 * @property {Blob} original
 * @property {import("./format.js").Format} format
 */

/**
 * @typedef {object} Writer
 * @property {(planar: Float32Array) => void | Promise<void>} write
 * @property {() => AsyncIterator<number, Result>} finish It yields the share that is done.
 */

/** All that a failure must remove. @type {import("./sink.js").Sink[]} */
const sinks = [];
/** @type {Writer} */
let writer;
/** @type {ReturnType<Writer["finish"]> | undefined} */
let finishing;

/** @type {typeof openSink} */
async function openOwnSink(size) {
  const sink = await openSink(size);
  sinks.push(sink);
  return sink;
}

const methods = {
  /** @param {Job} job */
  async start(job) {
    const { coding } = job.format;
    if (!coding) return void (writer = await openLossless(job, openOwnSink));
    const { openEncoded } = await onDemand(import("./encode/file.js"));
    writer = await openEncoded(job, coding, openOwnSink);
  },

  /** @param {Float32Array} planar */
  write: (planar) => writer.write(planar),

  /** Takes one step, so that a call of `discard` can come between. */
  finish: () => (finishing ??= writer.finish()).next(),

  async discard() {
    await Promise.allSettled(sinks.splice(0).map((sink) => sink.discard()));
  },
};

serve(methods, CODECS);
