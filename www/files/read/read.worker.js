/** Decodes one file. */

import { AudioReader, AudioTrack, PacketReader } from "../../generated/codec.js";
import { serve } from "../../workers/serve.js";
import { CODECS } from "../codecs.js";
import { sentence } from "../sentence.js";
import { BlockCache } from "./blocks.js";
import { bytesOf } from "./bytes.js";
import { scan } from "./overview.js";
import { openWithWebCodecs } from "./web-codecs.js";

/** @typedef {import("./blocks.js").Decoder} Decoder */
/** @typedef {import("../../workers/protocol.js").Context} Context */
/** @typedef {typeof methods} Methods */

/** The samples, over all channels, that are decoded at once. */
const BLOCK_SAMPLES = 1 << 17;
/** Up to this many samples are searched for NaN before the file counts as open. */
const CHECKED_SAMPLES = 1 << 23;
const REPORT_EVERY_MS = 150;

/** @type {Decoder} */
let decoder;
/** @type {BlockCache} */
let cache;
/** Reports to the call in progress. @type {Context["emit"]} */
let report;

const methods = {
  /**
   * `undecodable` names the codec if there is no way to stream it in this browser. After a `refusal`,
   * Web Audio may yet decode the file.
   *
   * @param {{ file: File, track?: number }} request
   * @param {Context} context
   * @returns {Promise<{ info: import("./open.js").Info, undecodable?: string } | { refusal: string }>}
   */
  async open({ file, track: index }, context) {
    report = context.emit;
    let opened;
    try {
      const track = new AudioTrack(bytesOf(file), file.size, index);
      const [info, codec, warnings] = [track.info(), track.needsBrowser(), track.warnings()];
      opened = codec
        ? await openWithWebCodecs(new PacketReader(track), info, warn)
        : openWithCodecs(track, info);
      warn(warnings);
      if (!opened) return { info, undecodable: codec };
    } catch (error) {
      if (!(error instanceof Error && error.name === "Unreadable")) throw error;
      opened = await import("./foreign.js")
        .then(({ openForeign }) => openForeign(file, warn, index))
        .catch(() => undefined);
      if (!opened) return { refusal: sentence(error.message) };
    }
    decoder = opened;
    cache = new BlockCache(decoder);
    return { info: decoder.info };
  },

  /** @type {(_: undefined, context: Context) => Promise<void>} */
  async checkIfShort(_, context) {
    report = context.emit;
    const { depth, frames, channels } = decoder.info;
    if (depth !== "float32" || frames * channels > CHECKED_SAMPLES) return;
    for (let start = 0; start < frames; start += decoder.blockFrames) {
      await decoder.decode(start, Math.min(start + decoder.blockFrames, frames));
    }
  },

  /** @type {(span: { start: number, count: number }, context: Context) => Promise<Float32Array<ArrayBuffer>>} */
  async read({ start, count }, context) {
    report = context.emit;
    const samples = await cache.read(start, count);
    context.transfer(samples);
    return samples;
  },

  /**
   * @param {number} columns
   * @param {Context} context
   */
  overview(columns, context) {
    report = context.emit;
    let reported = performance.now();
    return scan(decoder, columns, (peaks) => {
      if (performance.now() - reported < REPORT_EVERY_MS) return;
      reported = performance.now();
      report({ peaks });
    });
  },
};

serve(methods, CODECS);

/**
 * @param {AudioTrack} track
 * @param {import("./open.js").Info} info
 * @returns {Decoder}
 */
function openWithCodecs(track, info) {
  const uncompressed = track.isUncompressed();
  const reader = new AudioReader(track);
  return {
    info,
    uncompressed,
    blockFrames: Math.floor(BLOCK_SAMPLES / info.channels),
    async decode(start, end) {
      const samples = reader.read(start, end);
      warn(reader.warnings());
      return /** @type {Float32Array<ArrayBuffer>} */ (samples);
    },
  };
}

/** @type {Set<string>} */
const warned = new Set();

/** @param {string[]} warnings */
function warn(warnings) {
  for (const warning of warnings.filter((warning) => !warned.has(warning))) {
    warned.add(warning);
    report({ warning: sentence(warning) });
  }
}
