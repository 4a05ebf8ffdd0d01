/** Records from the microphone, with the browser's own processing off. */

/** @type {Record<string, string>} */
const REFUSALS = {
  NotAllowedError: "The microphone is blocked. Allow it in the browser's settings for this site.",
  NotFoundError: "No microphone was found.",
  NotReadableError: "The microphone could not be opened. Another program may be using it.",
};

/** High enough that the codec leaves the noise as it is. */
const BITS_A_SECOND = 256_000;

/** @returns {Promise<{ stop(): void, file: Promise<File> }>} `file` also comes if the device goes */
export async function startRecording() {
  if (!navigator.mediaDevices) throw new Error("Recording needs the page to be served over HTTPS.");
  const audio = { noiseSuppression: false, echoCancellation: false, autoGainControl: false };
  const stream = await navigator.mediaDevices.getUserMedia({ audio }).catch((error) => {
    throw new Error(REFUSALS[error.name] ?? `The microphone failed: ${error.message}`);
  });

  const recorder = new MediaRecorder(stream, { audioBitsPerSecond: BITS_A_SECOND });
  /** @type {Blob[]} */
  const parts = [];
  recorder.ondataavailable = ({ data }) => parts.push(data);
  const file = new Promise((resolve) => {
    recorder.onstop = () => {
      for (const track of stream.getTracks()) track.stop();
      resolve(new File(parts, "microphone recording"));
    };
  });
  recorder.start(1000);
  return { stop: () => recorder.stop(), file };
}
