/** Takes samples from the browser's decoders, and does not trust them. */

/** 24 dB over full scale, as the codecs have it. A lossy codec overshoots by a few decibels. */
const ABSURD_PEAK = 16;
/** About one packet. */
const PACKET_FRAMES = 1024;

export const GAPS = "parts of the file are damaged: they are left silent";

/** Each kind of sample's array, its value for silence, and its full scale. */
const KINDS = {
  u8: { Samples: Uint8Array, zero: 128, scale: 2 ** 7 },
  s16: { Samples: Int16Array, zero: 0, scale: 2 ** 15 },
  s32: { Samples: Int32Array, zero: 0, scale: 2 ** 31 },
  f32: { Samples: Float32Array, zero: 0, scale: 1 },
};

/**
 * Copies in the data's own format. Early Safari 26 crashes if it has to convert more than two channels
 * (WebKit bug 302521).
 * @param {AudioData} data
 */
export function planesOf(data) {
  const { numberOfChannels: channels, numberOfFrames: frames } = data;
  const format = data.format ?? "f32-planar";
  const [kind, isPlanar] = format.split("-");
  const { Samples, zero, scale } = KINDS[/** @type {keyof KINDS} */ (kind)];
  const stride = isPlanar ? 1 : channels;
  const copy = new Samples(frames * stride);
  return Array.from({ length: channels }, (_, channel) => {
    if (isPlanar || channel === 0) data.copyTo(copy, { planeIndex: channel, format });
    const [plane, first] = [new Float32Array(frames), isPlanar ? 0 : channel];
    for (let n = 0; n < frames; n++) plane[n] = (copy[first + n * stride] - zero) / scale;
    return plane;
  });
}

/**
 * Silences each stretch of a channel that is far too loud to be sound, or is no number.
 * @param {Float32Array} plane
 * @returns {boolean} whether there was one
 */
export function silenceAbsurd(plane) {
  let found = false;
  for (let n = 0; n < plane.length; n++) {
    if (Math.abs(plane[n]) <= ABSURD_PEAK) continue;
    const start = n - (n % PACKET_FRAMES);
    plane.fill(0, start, start + PACKET_FRAMES);
    found = true;
  }
  return found;
}
