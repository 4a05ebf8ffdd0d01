/** Turns a user's noise file into a loop for the experiment. */

/** No more of the file than this is used. */
const LONGEST_S = 30;
/** Every browser's Web Audio accepts this rate. Only the ratio of two rates matters below. */
const NOMINAL_RATE = 48_000;

/**
 * The first channels of `noise` at `rate`, scaled to an RMS of 1.
 * @param {import("../files/read/open.js").Recording} noise
 * @param {number} rate
 * @returns {Promise<Float32Array[]>}
 */
export async function noiseLoop(noise, rate) {
  const frames = Math.min(noise.frames, LONGEST_S * noise.rate);
  const planar = await noise.read(0, frames);
  const channels = Math.min(noise.channels, 2);
  const length = Math.ceil((frames * rate) / noise.rate);

  const context = new OfflineAudioContext(channels, length, NOMINAL_RATE);
  const buffer = context.createBuffer(channels, frames, NOMINAL_RATE);
  for (let channel = 0; channel < channels; channel++) {
    buffer.getChannelData(channel).set(planar.subarray(channel * frames, (channel + 1) * frames));
  }
  const node = new AudioBufferSourceNode(context, { buffer, playbackRate: noise.rate / rate });
  node.connect(context.destination);
  node.start();
  const rendered = await context.startRendering();

  const loop = Array.from({ length: channels }, (_, channel) => rendered.getChannelData(channel));
  let energy = 0;
  for (const signal of loop) for (let n = 0; n < length; n++) energy += signal[n] ** 2;
  if (energy === 0) throw new Error(`${noise.name} is silent, so it cannot serve as noise.`);
  const gain = Math.sqrt((channels * length) / energy);
  for (const signal of loop) for (let n = 0; n < length; n++) signal[n] *= gain;
  return loop;
}
