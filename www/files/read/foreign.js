/**
 * For a file that the codecs refuse: the library takes it apart, and the browser's own decoders get a
 * try. That opens MPEG transport streams, and AC-3 where the browser has it.
 */

import * as library from "../../generated/libraries/demuxers.js";
import { GAPS, silenceAbsurd } from "./samples.js";
import { paste } from "./web-codecs.js";

const BLOCK_FRAMES = 1 << 19;
/** A decoder needs to hear this much before it gives the right samples. */
const LEAD_SECONDS = 0.25;

/** @type {[import("mediabunny").InputFormat, import("./open.js").Origin["container"], string?][]} */
const KINDS = [
  [library.MP4, "mp4", "mp4"],
  [library.QTFF, "mov", "mov"],
  [library.MATROSKA, "matroska", "mkv"],
  [library.WEBM, "webm", "webm"],
  [library.OGG, "ogg"],
  [library.MPEG_TS, "other"],
  [library.ADTS, "adts"],
  [library.MP3, "mpeg"],
];

/**
 * Rejects if this fails too.
 * @param {File} file
 * @param {(warnings: string[]) => void} warn
 * @param {number} [wanted] which sound track
 * @returns {Promise<import("./blocks.js").Decoder>}
 */
export async function openForeign(file, warn, wanted) {
  const formats = KINDS.map(([format]) => format);
  const input = new library.Input({ source: new library.BlobSource(file), formats });
  const [, container, video] = KINDS[formats.indexOf(await input.getFormat())];
  const tracks = await input.getAudioTracks();
  const decodable = await Promise.all(tracks.map((track) => track.canDecode()));
  const index = wanted ?? decodable.indexOf(true);
  if (!decodable[index]) throw new Error("this browser has no decoder for it");
  const track = tracks[index];
  const sink = new library.AudioSampleSink(track);
  const first = await track.getFirstTimestamp();
  const pieces = sink.samples();
  const { value: trial } = await pieces.next();
  await pieces.return();
  if (!trial) throw new Error("it holds no sound");
  const { sampleRate: rate, numberOfChannels: channels } = trial;
  trial.close();

  // Beside a picture that is kept, a late start must stay late.
  const startSeconds = video ? 0 : Math.max(first, 0);
  const frames = Math.round(((await track.computeDuration()) - startSeconds) * rate);
  const hasPicture = (await input.getVideoTracks()).length > 0;
  const described = await Promise.all(
    tracks.map(async (each) => ({
      id: each.id,
      codec: (await each.getCodec()) ?? "unknown",
      channels: await each.getNumberOfChannels(),
      language: await each.getLanguageCode(),
      name: (await each.getName()) ?? undefined,
    })),
  );
  const { codec } = described[index];
  const origin = { container, codec, hasPicture, tracks: described, track: index, startSeconds };
  const same = (hasPicture && video) || (codec === "mp3" ? "mp3" : "m4a");
  const labels = { speakers: 0, unread: ["any tags"] };
  return {
    info: { rate, channels, frames, labels, origin, advice: { same, kbps: {} } },
    blockFrames: BLOCK_FRAMES,
    async decode(start, end) {
      const samples = new Float32Array((end - start) * channels);
      const [from, to] = [start, end].map((frame) => startSeconds + frame / rate);
      let next = -Infinity;
      for await (const piece of sink.samples(from - LEAD_SECONDS, to)) {
        // Stated times are rounded, so only one that is off by half a packet means a gap.
        const stated = Math.round((piece.timestamp - from) * rate);
        const position = Math.abs(stated - next) < piece.numberOfFrames / 2 ? next : stated;
        const plane = new Float32Array(piece.numberOfFrames);
        for (let channel = 0; channel < Math.min(channels, piece.numberOfChannels); channel++) {
          piece.copyTo(plane, { planeIndex: channel, format: "f32-planar" });
          if (silenceAbsurd(plane)) warn([GAPS]);
          const first = channel * (end - start);
          paste(plane, position, samples.subarray(first, first + end - start));
        }
        next = position + plane.length;
        piece.close();
      }
      return samples;
    },
  };
}
