/** Recordings that Web Audio decodes whole, at the file's own rate. */

import { cancelled } from "../../util/errors.js";
import { sentence } from "../sentence.js";
import { within } from "./blocks.js";
import { scan } from "./overview.js";
import { provenance } from "./provenance.js";
import { GAPS, silenceAbsurd } from "./samples.js";
import { sniff } from "./sniff.js";

/** @typedef {import("./open.js").Recording} Recording */
/** @typedef {import("./open.js").Info} Info */

/** A short file has at most this many samples: 23 seconds of 44.1 kHz stereo. */
const SHORT_SAMPLES = 1 << 21;
const SHORT_BYTES = 4 * SHORT_SAMPLES;
/** The limits of the last resort. The samples take 230 MB, and are ten minutes of 48 kHz stereo. */
const WHOLE_SAMPLES = 10 * 60 * 48_000 * 2;
const WHOLE_BYTES = 200e6;
/** Web Audio does not tell a file's own rate, and this one loses nothing that can be heard. */
const ASSUMED_RATE = 48_000;
/** A browser that saves data may never look at a file that is not being played. */
const PATIENCE_MS = 5000;
/** The main thread rests after this many samples. */
const SLICE_SAMPLES = 1 << 18;

/**
 * Opens a short WAV or FLAC file without loading the codecs. Browsers misread some files silently,
 * so the result counts only if it agrees with the header.
 *
 * @param {File} file
 * @param {() => Promise<Info>} describe
 * @returns {Promise<Recording | undefined>}
 */
export async function openShort(file, describe) {
  if (file.size > SHORT_BYTES) return undefined;
  const bytes = await file.arrayBuffer().catch(() => undefined);
  const header = bytes && sniff(bytes);
  if (!bytes || !header) return undefined;
  const { rate, channels, frames, bits } = header;
  const ordinary = rate >= 8000 && rate <= 96_000 && channels <= 2 && (bits === 16 || bits === 24);
  if (!ordinary || !(frames > 0 && frames * channels <= SHORT_SAMPLES)) return undefined;

  const planes = await decode(bytes, rate);
  if (planes?.length !== channels || planes[0].length !== frames) return undefined;
  if (!planes.every((plane) => restoreSteps(plane, 2 ** (bits - 1)))) return undefined;
  const depth = bits === 16 ? "int16" : "int24";
  return { ...inMemory(planes, rate), name: file.name, file, same: header.kind, depth, describe };
}

/**
 * The last resort, for a codec that neither Symphonia nor this browser's WebCodecs decodes.
 *
 * @param {File} file
 * @param {Info} info
 * @param {string} codec its name
 * @returns {Promise<Recording>}
 */
export async function openWhole(file, info, codec) {
  // The headers of HE-AAC give half its rate, and may give one channel for two.
  const [scale, fewest] = codec === "HE-AAC" ? [2, 2] : [1, 1];
  const rate = info.rate * scale;
  const longest = WHOLE_SAMPLES / Math.max(info.channels, fewest) / rate;
  const remedy = "convert it to WAV or FLAC, or try a current Chrome, or Firefox on a computer.";
  if (info.frames / info.rate > longest || file.size > WHOLE_BYTES) {
    const limit = `${Math.floor(longest / 60)} minutes and ${WHOLE_BYTES / 1e6} MB`;
    throw new Error(`${codec} opens in this browser only up to ${limit}: ${remedy}`);
  }
  const planes = await decode(await file.arrayBuffer(), rate);
  if (!planes) throw new Error(`${codec} in this file cannot be decoded here: ${remedy}`);
  const recording = inMemory(planes, rate);
  if (planes.filter(silenceAbsurd).length > 0) recording.warnings.push(sentence(GAPS));
  const { channels, frames } = recording;
  const describe = async () => ({ ...info, rate, channels, frames });
  return { ...recording, ...provenance(file, info), depth: "int16", describe };
}

/**
 * The very last resort, for a file of which not even the headers could be read.
 *
 * @param {File} file
 * @returns {Promise<Recording>}
 */
export async function openUnknown(file) {
  const frames = (await durationOf(file)) * ASSUMED_RATE;
  const labels = { speakers: 0, unread: ["any tags"] };
  const whole = await openWhole(file, { rate: ASSUMED_RATE, channels: 2, frames, labels }, "It");
  const warning = `Only the browser could decode this file, so it is taken at ${ASSUMED_RATE / 1000} kHz.`;
  return { ...whole, warnings: [warning, ...whole.warnings] };
}

/**
 * In seconds, as the browser's player sees it. Decoding too long a file would crash the tab.
 *
 * @param {File} file
 * @returns {Promise<number>}
 */
function durationOf(file) {
  const audio = Object.assign(new Audio(), { preload: "metadata", src: URL.createObjectURL(file) });
  return new Promise((resolve, reject) => {
    audio.onloadedmetadata = () => resolve(audio.duration);
    audio.onerror = reject;
    setTimeout(reject, PATIENCE_MS);
  }).finally(() => URL.revokeObjectURL(audio.src));
}

/**
 * @param {ArrayBuffer} bytes
 * @param {number} rate
 */
async function decode(bytes, rate) {
  try {
    const audio = await new OfflineAudioContext(1, 1, rate).decodeAudioData(bytes);
    return Array.from({ length: audio.numberOfChannels }, (_, i) => audio.getChannelData(i));
  } catch {
    return undefined;
  }
}

/**
 * Makes every sample a whole number of steps, exactly as in the file. Chromium divides those above
 * zero by one step less than full scale.
 *
 * @param {Float32Array} samples
 * @param {number} fullScale
 * @returns {boolean} whether that could be done
 */
function restoreSteps(samples, fullScale) {
  let exact = true;
  for (let i = 0; exact && i < samples.length; i++) {
    exact = samples[i] < 1 && Number.isInteger(samples[i] * fullScale);
  }
  if (exact) return true;
  // At 24 bits a float is too coarse to tell the steps apart.
  if (fullScale > 2 ** 15) return false;
  for (let i = 0; i < samples.length; i++) {
    const steps = samples[i] * (samples[i] > 0 ? fullScale - 1 : fullScale);
    const whole = Math.floor(steps + 0.5);
    if (!(Math.abs(steps - whole) < 0.01)) return false;
    samples[i] = whole / fullScale;
  }
  return true;
}

/**
 * @param {Float32Array[]} planes
 * @param {number} rate
 * @returns {Omit<Recording, keyof ReturnType<typeof provenance> | "depth" | "describe">}
 */
function inMemory(planes, rate) {
  const shape = { rate, channels: planes.length, frames: planes[0].length };
  /** @type {Recording["read"]} */
  const read = async (from, count) => {
    if (planes.length === 0) throw cancelled();
    const [start, end] = within(shape.frames, from, count);
    const samples = new Float32Array((end - start) * shape.channels);
    planes.forEach((plane, i) => samples.set(plane.subarray(start, end), i * (end - start)));
    return samples;
  };
  /** @type {import("./blocks.js").Decoder} */
  const decoder = {
    info: { ...shape, labels: { speakers: 0 } },
    blockFrames: Math.floor(SLICE_SAMPLES / shape.channels),
    decode: (start, end) => read(start, end - start),
  };
  return {
    ...shape,
    warnings: [],
    read,
    overview: (columns, onProgress) =>
      scan(decoder, columns, (peaks) => {
        onProgress(peaks.slice());
        return new Promise((resume) => setTimeout(resume));
      }),
    close: () => void (planes = []),
  };
}
