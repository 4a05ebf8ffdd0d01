/** Decodes with the browser's own codecs what Symphonia can only take apart: Opus, and some AAC. */

import { GAPS, planesOf, silenceAbsurd } from "./samples.js";

/** @typedef {import("../../generated/codec.js").Packet} Packet */
/** @typedef {{ rate: number, planes: Float32Array[] }} Piece */

/** Each block starts a fresh decoder a second early, so blocks are long. */
const BLOCK_FRAMES = 1 << 19;
/** This much is decoded on opening, to see what comes out. */
const TRIAL_FRAMES = 1 << 13;
/** After this many failures, the rest of a block is left silent. */
const MOST_RESTARTS = 16;
const AAC_FRAMES = 1024;

/**
 * @param {import("../../generated/codec.js").PacketReader} reader
 * @param {import("./open.js").Info} coded what the file's headers say
 * @param {(warnings: string[]) => void} warn
 * @returns {Promise<import("./blocks.js").Decoder | undefined>} nothing if this browser cannot
 */
export async function openWithWebCodecs(reader, coded, warn) {
  if (typeof AudioDecoder === "undefined") return undefined;
  const [codec, description] = reader.codec();
  const config = { codec, description, sampleRate: coded.rate, numberOfChannels: coded.channels };
  const trial = (await decodePackets(config, reader.covering(0, TRIAL_FRAMES))).pieces.at(-1);
  // HE-AAC comes out at twice the rate of its headers, and perhaps in stereo from one channel.
  const scale = (trial?.rate ?? 0) / coded.rate;
  // Safari would decode only the lower half of it, at the rate that it was told.
  if (!trial || !(scale === 2 || (scale === 1 && codec !== "mp4a.40.5"))) return undefined;
  // The packets were placed by this length, which some rare profiles do not have.
  if (codec.startsWith("mp4a") && trial.planes[0].length % AAC_FRAMES !== 0) return undefined;
  const channels = trial.planes.length;

  /**
   * The planes of a stretch of the packets' frames.
   *
   * @param {number} from
   * @param {number} to
   */
  async function decodeRun(from, to) {
    const run = Array.from({ length: channels }, () => new Float32Array((to - from) * scale));
    let packets = reader.covering(from, to);
    for (let restarts = 0; packets.length > 0 && restarts <= MOST_RESTARTS; restarts++) {
      const { pieces, failed } = await decodePackets(config, packets);
      let position = packets[0][0] * scale;
      for (const { planes } of pieces) {
        if (planes.filter(silenceAbsurd).length > 0) warn([GAPS]);
        run.forEach((whole, c) => paste(planes[Math.min(c, planes.length - 1)], position, whole));
        position += planes[0].length;
      }
      if (!failed) break;
      // An error closes the decoder. The next one starts after the packet that caused it.
      warn([GAPS]);
      packets = packets.filter(([first]) => first * scale > position);
    }
    return run;
  }

  return {
    info: { ...coded, rate: trial.rate, channels, frames: coded.frames * scale },
    blockFrames: BLOCK_FRAMES,
    async decode(start, end) {
      const frames = end - start;
      const samples = new Float32Array(frames * channels);
      const parts = reader.parts(start / scale, end / scale);
      while (parts.length > 0) {
        // One decoder runs on across a pause, but not across a cut.
        const cut = parts.findIndex(([, from], i) => i > 0 && from !== parts[i - 1][2]);
        const joined = parts.splice(0, cut < 0 ? parts.length : cut);
        const first = joined[0][1];
        const run = await decodeRun(first, joined[joined.length - 1][2]);
        for (const [at, from, to] of joined) {
          run.forEach((plane, c) => {
            const part = plane.subarray((from - first) * scale, (to - first) * scale);
            paste(part, at * scale, samples.subarray(c * frames, (c + 1) * frames));
          });
        }
      }
      return samples;
    },
  };
}

/**
 * @param {AudioDecoderConfig} config
 * @param {Packet[]} packets
 */
async function decodePackets(config, packets) {
  /** @type {Piece[]} */
  const pieces = [];
  // `flush` reports the error too.
  const decoder = new AudioDecoder({ output: (data) => pieces.push(take(data)), error() {} });
  try {
    decoder.configure(config);
    for (const [first, , data] of packets) {
      const timestamp = Math.round((1e6 * (first - packets[0][0])) / config.sampleRate);
      decoder.decode(new EncodedAudioChunk({ type: "key", timestamp, data }));
    }
    await decoder.flush();
    return { pieces, failed: false };
  } catch {
    return { pieces, failed: true };
  } finally {
    if (decoder.state !== "closed") decoder.close();
  }
}

/**
 * @param {AudioData} data
 * @returns {Piece}
 */
function take(data) {
  const piece = { rate: data.sampleRate, planes: planesOf(data) };
  data.close();
  return piece;
}

/**
 * Copies as much of `part` as falls inside `whole` when it starts at `position`.
 *
 * @param {Float32Array} part
 * @param {number} position
 * @param {Float32Array} whole
 */
export function paste(part, position, whole) {
  if (position >= whole.length) return;
  whole.set(part.subarray(Math.max(0, -position), whole.length - position), Math.max(0, position));
}
