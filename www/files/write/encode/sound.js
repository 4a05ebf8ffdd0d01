/** Takes a recording's samples to a muxer: mixed, resampled and encoded, with no packet past its end. */

import { EncodedAudioPacketSource } from "../../../generated/libraries/muxers.js";
import { onDemand } from "../../codecs.js";
import { downmixer } from "./downmix.js";
import { openEncoder } from "./encoders.js";
import { Resampler } from "./resample.js";

/**
 * Where the recording lies among the frames that its packets decode to.
 * @typedef {{ rate: number, delay: number, frames: number, padding: number }} Span
 */

/** An encoder is given this many frames at once. It may hold four such pieces. */
const PIECE_FRAMES = 1 << 14;
/** Silence that pushes the last frames through the resampler and any encoder. */
const TAIL_SECONDS = 0.3;

/**
 * @param {import("mediabunny").Output} output with no track yet
 * @param {object} job
 * @param {import("../../read/open.js").Info} job.source
 * @param {import("../coding.js").Coding} job.coding
 * @param {import("mediabunny").AudioCodec} job.codec the library's name for it
 * @param {() => Promise<import("../sink.js").Sink>} job.openSpool
 */
export async function openSound(output, { source, coding, codec, openSpool }) {
  const { rate, channels } = coding;
  const track = new EncodedAudioPacketSource(codec);
  output.addAudioTrack(track);
  await output.start();

  /** @type {Span} */
  const span = {
    rate,
    delay: 0,
    frames: Math.ceil((source.frames * rate) / source.rate),
    padding: 0,
  };
  /** @type {number | undefined} */
  let position;
  /** @type {import("./encoders.js").OnPacket} */
  async function onPacket(packet, meta) {
    // Browsers disagree on the times after the first, so these are counted.
    if (position === undefined) span.delay = -(position = Math.round(packet.timestamp * rate));
    const [start, length] = [position, Math.round(packet.duration * rate)];
    if (start >= span.frames) return;
    position += length;
    span.padding = Math.max(0, position - span.frames);
    const times = { timestamp: start / rate, duration: (length - span.padding) / rate };
    await track.add(packet.clone(times), meta);
  }
  const encoder =
    codec === "vorbis"
      ? await (
          await onDemand(import("./vorbis.js"))
        ).openVorbis(coding, await openSpool(), onPacket)
      : await openEncoder(codec, coding, onPacket);

  const mix = channels < source.channels && downmixer(source.channels, source.labels.speakers);
  const resampler = rate !== source.rate && new Resampler(source.rate, rate, channels);
  /** @param {Float32Array} planar */
  async function write(planar) {
    const frames = planar.length / source.channels;
    for (let start = 0; start < frames; start += PIECE_FRAMES) {
      const end = Math.min(start + PIECE_FRAMES, frames);
      let planes = Array.from({ length: source.channels }, (_, channel) =>
        planar.subarray(channel * frames + start, channel * frames + end),
      );
      if (mix) planes = mix(planes);
      if (resampler) planes = resampler.convert(planes);
      if (planes[0].length > 0) await encoder.encode(planes);
    }
  }

  return {
    write,
    span,
    async finish() {
      // PCM has no way to note padding, and needs none.
      const tail = coding.codec === "pcm" ? 0 : Math.ceil(TAIL_SECONDS * source.rate);
      await write(new Float32Array(tail * source.channels));
      await encoder.flush();
      await output.finalize();
    },
  };
}
