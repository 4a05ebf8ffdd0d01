/** Writes the files that need the libraries: the lossy formats, and videos. */

import {
  MkvOutputFormat,
  MovOutputFormat,
  Mp4OutputFormat,
  Output,
} from "../../../generated/libraries/muxers.js";
import { SAMPLE_BYTES } from "../lossless.js";
import { graft } from "./graft.js";
import { muxMp3 } from "./mp3.js";
import { muxOgg } from "./ogg.js";
import { openSound } from "./sound.js";
import { targetOf } from "./target.js";

/** @import { Sink } from "../sink.js" */
/** @import { Job, Writer } from "../write.worker.js" */

/**
 * Sets up the file of the sound alone. With `complete`, that is the result. Without, it is then grafted.
 * @callback Muxer
 * @param {Job} job
 * @param {Sink} sink
 * @returns {{
 *   output: import("mediabunny").Output,
 *   leftOut?: string[],
 *   complete?: (span: import("./sound.js").Span) => void,
 * }}
 */

/** @type {Muxer} */
function muxMp4({ format: { container, coding } }, sink) {
  // Cameras put PCM into MP4 in QuickTime's form, and few players know the other.
  const Kind = container === "mov" || coding?.codec === "pcm" ? MovOutputFormat : Mp4OutputFormat;
  const output = new Output({ format: new Kind({ fastStart: false }), target: targetOf(sink) });
  output.setMetadataTags({ creationTime: null });
  return { output };
}

/** @type {Muxer} */
function muxMatroska(_, sink) {
  return { output: new Output({ format: new MkvOutputFormat(), target: targetOf(sink) }) };
}

/** @type {Record<string, Muxer>} */
const MUXERS = {
  mp3: muxMp3,
  opus: muxOgg,
  ogg: muxOgg,
  m4a: muxMp4,
  mp4: muxMp4,
  mov: muxMp4,
  mkv: muxMatroska,
  webm: muxMatroska,
};

/** Given its true type, Firefox renames `.opus` to `.ogx`. */
const NO_TYPE = "application/octet-stream";

const PCM = /** @type {const} */ ({ int16: "pcm-s16", int24: "pcm-s24", float32: "pcm-f32" });

/**
 * @param {Job} job
 * @param {import("../coding.js").Coding} coding
 * @param {(size: number) => Promise<Sink>} openSink
 * @returns {Promise<Writer>}
 */
export async function openEncoded(job, coding, openSink) {
  const { source, format } = job;
  const { container, depth, grafted } = format;
  const bytesASecond = coding.kbps
    ? 125 * coding.kbps
    : coding.rate * coding.channels * SAMPLE_BYTES[depth];
  const openSpool = () => openSink((bytesASecond * source.frames) / source.rate);
  const spool = await openSpool();
  const { output, leftOut = [], complete } = MUXERS[container](job, spool);
  const codec = coding.codec === "pcm" ? PCM[depth] : coding.codec;
  const { write, finish, span } = await openSound(output, { source, coding, codec, openSpool });
  return {
    write,
    async *finish() {
      await finish();
      complete?.(span);
      let blob = await spool.close();
      if (!complete) {
        const sink = await openSink(blob.size + (grafted ? job.original.size : 0));
        leftOut.push(...(yield* graft(job, blob, span, sink)));
        blob = await sink.close();
        await spool.discard();
      }
      return { blob: blob.slice(0, blob.size, NO_TYPE), clipped: 0, leftOut };
    },
  };
}
