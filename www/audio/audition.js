/** Plays one band of a short stretch by itself. */

import { openContext } from "./player.js";
import { preparePlayback } from "./session.js";

/** The quality factors, in dB as Web Audio takes them, of a Butterworth filter of the eighth order. */
const SECTIONS = [-5.85, -4.42, -0.92, 8.17];
const FADE_S = 0.005;

/**
 * Call this from a click or a key, since browsers start audio only then. It ends with the sound.
 * @param {import("../files/read/open.js").Recording} recording
 * @param {import("../generated/dpfs.js").Span} span in frames
 * @param {number[]} band in hertz
 */
export async function audition(recording, { start, end }, [low, high]) {
  preparePlayback();
  const context = openContext(recording.rate);
  try {
    const { channels, rate } = recording;
    const [planar, frames] = [await recording.read(start, end - start), end - start];
    const buffer = context.createBuffer(1, frames, context.sampleRate);
    const mono = buffer.getChannelData(0);
    planar.forEach((value, n) => (mono[n % frames] += value / channels));
    for (let n = 0; n < frames; n++)
      mono[n] *= Math.min(1, Math.min(n, frames - n) / FADE_S / rate);

    const source = new AudioBufferSourceNode(context, {
      buffer,
      playbackRate: rate / context.sampleRate,
    });
    /** @type {(type: BiquadFilterType, hertz: number) => AudioNode[]} */
    const filter = (type, hertz) => {
      const frequency = Math.min(hertz, context.sampleRate / 2);
      return SECTIONS.map((Q) => new BiquadFilterNode(context, { type, frequency, Q }));
    };
    const chain = [source, ...filter("highpass", low), ...filter("lowpass", high)];
    [...chain, context.destination].reduce((from, to) => from.connect(to));
    source.start();
    await new Promise((resolve) => (source.onended = resolve));
  } finally {
    // The device is still playing the last of it.
    setTimeout(() => context.close(), 500);
  }
}
