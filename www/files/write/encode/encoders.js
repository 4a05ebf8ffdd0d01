/** The libraries' encoders. Each is loaded when it is first needed. */

import {
  AudioSample,
  AudioSampleSource,
  MkvOutputFormat,
  NullTarget,
  Output,
} from "../../../generated/libraries/muxers.js";
import { onDemand } from "../../codecs.js";
import { concatFloats } from "../binary.js";

/**
 * @typedef {object} Encoder
 * @property {(planes: Float32Array[]) => Promise<void>} encode
 * @property {() => Promise<void>} flush
 */

/**
 * The first packet's time is negative by the encoder's delay, and it comes with the decoder's settings.
 * @typedef {(packet: import("mediabunny").EncodedPacket, meta?: EncodedAudioChunkMetadata) => Promise<void>} OnPacket
 */

/**
 * @param {import("mediabunny").AudioCodec} codec
 * @param {import("../coding.js").Coding} coding
 * @param {OnPacket} onPacket
 * @returns {Promise<Encoder>}
 */
export async function openEncoder(codec, { rate, channels, kbps }, onPacket) {
  // These two are used even where the browser has its own, whose delay it does not tell.
  if (codec === "mp3") {
    (await onDemand(import("../../../generated/libraries/mp3.js"))).registerMp3Encoder();
  } else if (codec === "aac") {
    (await onDemand(import("../../../generated/libraries/aac.js"))).registerAacEncoder();
  }
  /** @type {Parameters<OnPacket>[]} */
  const packets = [];
  const source = new AudioSampleSource({
    codec,
    bitrate: kbps && 1000 * kbps,
    onEncodedPacket: (packet, meta) => packets.push([packet, meta]),
  });
  // The library runs an encoder only for an output, but its packets must be trimmed before they reach one.
  const idle = new Output({
    format: new MkvOutputFormat({ appendOnly: true }),
    target: new NullTarget(),
  });
  idle.addAudioTrack(source);
  await idle.start();

  const deliver = async () => {
    for (const [packet, meta] of packets.splice(0)) await onPacket(packet, meta);
  };
  let position = 0;
  return {
    async encode(planes) {
      const sample = new AudioSample({
        data: concatFloats(planes),
        format: "f32-planar",
        numberOfChannels: channels,
        sampleRate: rate,
        timestamp: position / rate,
      });
      position += planes[0].length;
      await source.add(sample).finally(() => sample.close());
      await deliver();
    },
    flush: () => idle.finalize().then(deliver),
  };
}
