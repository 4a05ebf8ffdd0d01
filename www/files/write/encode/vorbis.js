/** libvorbis, whose package writes a whole Ogg file with no tags. That is taken apart again. */

import {
  BlobSource,
  EncodedPacketSink,
  Input,
  OGG,
} from "../../../generated/libraries/demuxers.js";
import { createEncoder } from "../../../generated/libraries/vorbis.js";
import { onDemand } from "../../codecs.js";
import { Appender } from "../appender.js";

/** libvorbis's kbit/s at 44.1 kHz for the qualities from -1 to 10, in mono and in stereo. */
const KBPS = [
  [32, 48, 60, 70, 80, 86, 96, 110, 120, 140, 160, 240],
  [45, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 500],
];
const TABLE_RATE = 44_100;

/**
 * The package takes only a quality. A lower rate has fewer samples to spend bits on.
 * @param {import("../coding.js").Coding} coding
 */
function qualityFor({ kbps = 0, channels, rate }) {
  const [steps, wanted] = [KBPS[channels - 1], kbps * Math.max(1, TABLE_RATE / rate)];
  const above = steps.findIndex((step) => step > wanted);
  if (above <= 0) return above === 0 ? -1 : 10;
  return above - 2 + (wanted - steps[above - 1]) / (steps[above] - steps[above - 1]);
}

/**
 * @param {import("../coding.js").Coding} coding
 * @param {import("../sink.js").Sink} spool
 * @param {import("./encoders.js").OnPacket} onPacket
 * @returns {Promise<import("./encoders.js").Encoder>}
 */
export async function openVorbis(coding, spool, onPacket) {
  const address = new URL("../../../generated/libraries/vorbis.wasm", import.meta.url);
  const module = await onDemand(fetch(address).then((response) => response.arrayBuffer()));
  const encoder = await createEncoder("audio/ogg", module);
  const channels = coding.channels === 1 ? 1 : 2;
  encoder.configure({ channels, sampleRate: coding.rate, vbrQuality: qualityFor(coding) });
  const out = new Appender(spool);
  return {
    encode: async (planes) => out.append(encoder.encode(planes)),
    async flush() {
      out.append(encoder.finalize());
      out.flush();
      const input = new Input({ source: new BlobSource(await spool.close()), formats: [OGG] });
      const [track] = await input.getAudioTracks();
      const decoderConfig = (await track.getDecoderConfig()) ?? undefined;
      for await (const packet of new EncodedPacketSink(track).packets()) {
        await onPacket(packet, { decoderConfig });
      }
      input.dispose();
      await spool.discard();
    },
  };
}
