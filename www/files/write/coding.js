/** What the page's lossy encoders can take. */

import { clamp } from "../../util/clamp.js";
import { counted, formatNumber } from "../../util/format.js";

/** @import { Lossy } from "../../generated/codec.js" */

/**
 * @typedef {object} Coding
 * @property {Lossy["codec"] | "pcm"} codec
 * @property {number} rate
 * @property {number} channels
 * @property {number} [kbps] over all channels, if it is lossy
 */

const MPEG_RATES = [8000, 11_025, 12_000, 16_000, 22_050, 24_000, 32_000, 44_100, 48_000];
const AAC_RATES = [...MPEG_RATES, 64_000, 88_200, 96_000];
const OPUS_RATE = 48_000;
/** The bit of the bass channel among WAV's speakers. */
const BASS = 0x8;

/** @type {(rates: number[]) => (rate: number) => number} the lowest that loses nothing */
const among = (rates) => (rate) => rates.find((each) => each >= rate) ?? rates[rates.length - 1];

/**
 * For each codec: its name, the rate at which it takes a recording, the numbers of channels that
 * its encoder takes, and its range of kbit/s.
 * @type {Record<Lossy["codec"], { name: string, rateFor(rate: number): number, channels: number[], kbps(rate: number, channels: number): [number, number] }>}
 */
const CODECS = {
  mp3: {
    name: "MP3",
    rateFor: among(MPEG_RATES),
    channels: [1, 2],
    kbps: (rate) => (rate >= 32_000 ? [32, 320] : [8, rate >= 16_000 ? 160 : 64]),
  },
  aac: {
    name: "AAC",
    rateFor: among(AAC_RATES),
    // Of three, the last would keep only its bass.
    channels: [1, 2, 4, 5, 6, 7, 8],
    // A frame holds at most 6 bits a sample.
    kbps: (rate, channels) => [8 * channels, Math.floor((6 * rate * channels) / 1000)],
  },
  opus: {
    name: "Opus",
    rateFor: () => OPUS_RATE,
    // Firefox claims others too, and then fails or swaps them.
    channels: [1, 2, 6],
    kbps: (_, channels) => [6 * channels, Math.min(255 * channels, 510)],
  },
  vorbis: {
    name: "Vorbis",
    rateFor: (rate) => clamp(rate, 8000, 192_000),
    channels: [1, 2],
    kbps: (_, channels) => [8 * channels, 240 * channels],
  },
};

/**
 * @param {Lossy["codec"]} codec
 * @param {number} channels
 */
export async function canEncode(codec, channels) {
  if (!CODECS[codec].channels.includes(channels)) return false;
  if (codec !== "opus") return true;
  const config = { codec, sampleRate: OPUS_RATE, numberOfChannels: channels };
  const answer = await globalThis.AudioEncoder?.isConfigSupported(config).catch(() => undefined);
  return answer?.supported ?? false;
}

/**
 * @param {Lossy} lossy
 * @param {import("../read/open.js").Info} info
 * @param {number} [wanted] kbit/s
 * @returns {Promise<{ coding: Coding, changes: string[] }>} the last as sentences
 */
export async function codingFor({ codec, extensions, goodKbps }, info, wanted) {
  const { name, rateFor, kbps: range } = CODECS[codec];
  const channels = (await canEncode(codec, info.channels)) ? info.channels : 2;
  if (!(await canEncode(codec, channels))) {
    throw new Error(`This browser cannot write ${name}: choose another format.`);
  }
  const rate = rateFor(info.rate);
  const suitable = info.advice?.kbps[extensions[0]] ?? goodKbps * channels;
  const mixed = channels !== info.channels;
  const kbps = clamp(wanted ?? (mixed ? goodKbps * channels : suitable), ...range(rate, channels));

  const kilohertz = (/** @type {number} */ hertz) => `${formatNumber(hertz / 1000, 6)} kHz`;
  const changes = [
    rate !== info.rate && `${name} has no ${kilohertz(info.rate)}, so it is at ${kilohertz(rate)}.`,
    mixed &&
      `Its ${counted(info.channels, "channel")} were mixed to stereo for ${name}. A WAV keeps them.`,
    [6, 8].includes(channels) &&
      !(info.labels.speakers & BASS) &&
      `${name} takes channel 4 for a subwoofer's, and keeps only its bass. A WAV keeps all of it.`,
    wanted !== undefined &&
      kbps !== wanted &&
      `${name} cannot have ${wanted} kbit/s for this recording.`,
  ];
  return {
    coding: { codec, rate, channels, kbps },
    changes: changes.filter((each) => each !== false),
  };
}
