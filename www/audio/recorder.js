/** Records from the microphone, with the browser's own processing off. */

import { prepareRecording } from "./session.js";

/** @type {Record<string, string>} */
const REFUSALS = {
  NotAllowedError: "The microphone is blocked. Allow it in the browser's settings for this site.",
  NotFoundError: "No microphone was found.",
  NotReadableError: "The microphone could not be opened. Another program may be using it.",
};

/** High enough that the codec leaves the noise as it is. */
const BITS_A_SECOND = 256_000;
/** A crash loses the part that is under way. */
const PART_MS = 1000;

/**
 * @typedef {object} Capture
 * @property {() => void} stop
 * @property {() => number} peak the largest recent sample
 * @property {Promise<{ brokeOff: boolean }>} result it comes after the last part, also if the device goes
 */

/**
 * @param {(part: Blob) => void} onPart the parts, joined in order, are the file
 * @returns {Promise<Capture>}
 */
export async function startRecording(onPart) {
  if (!navigator.mediaDevices) throw new Error("Recording needs the page to be served over HTTPS.");
  const endSession = prepareRecording();
  // Browsers start a context only during a click, which the question about the microphone outlasts.
  const meter = new AudioContext();
  /** @type {MediaStream | undefined} */
  let stream;
  const release = () => {
    for (const track of stream?.getTracks() ?? []) track.stop();
    meter.close();
    endSession();
  };
  try {
    const audio = { noiseSuppression: false, echoCancellation: false, autoGainControl: false };
    stream = await navigator.mediaDevices.getUserMedia({ audio });
    const peak = watchLevel(meter, stream);
    const { stop, result } = record(stream, onPart);
    return { stop, peak, result: result.finally(release) };
  } catch (cause) {
    release();
    const { name, message } = /** @type {Error} */ (cause);
    throw new Error(REFUSALS[name] ?? `The microphone failed: ${message}`, { cause });
  }
}

/** @type {(context: AudioContext, stream: MediaStream) => Capture["peak"]} */
function watchLevel(context, stream) {
  const analyser = new AnalyserNode(context, { fftSize: 8192 });
  const source = context.createMediaStreamSource(stream);
  source.connect(analyser);
  const samples = new Float32Array(analyser.fftSize);
  return () => {
    analyser.getFloatTimeDomainData(samples);
    return samples.reduce((peak, sample) => Math.max(peak, Math.abs(sample)), 0);
  };
}

/** @type {(stream: MediaStream, onPart: (part: Blob) => void) => Omit<Capture, "peak">} */
function record(stream, onPart) {
  const recorder = new MediaRecorder(stream, { audioBitsPerSecond: BITS_A_SECOND });
  // A recorder also stops after an error, and when the microphone is unplugged or taken away.
  let brokeOff = true;
  recorder.ondataavailable = ({ data }) => data.size > 0 && onPart(data);
  const result = new Promise((resolve) => (recorder.onstop = () => resolve({ brokeOff })));
  recorder.start(PART_MS);
  const stop = () => {
    if (recorder.state === "inactive") return;
    brokeOff = false;
    recorder.stop();
  };
  return { stop, result };
}
