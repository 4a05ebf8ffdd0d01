/**
 * Plays a recording that arrives, and changes, a segment at a time. Every change is a short crossfade
 * between two sounds at the same sample, so nothing clicks.
 */

import { segmentAt } from "../engine/segments.js";
import { peakOf } from "../util/peak.js";
import { clamp } from "../util/clamp.js";
import { preparePlayback } from "./session.js";

/** @import { Segment, Span } from "../generated/dpfs.js" */

/**
 * The frames from `from` to `to`, which sound from the context's time `when` until `until`.
 * @typedef {{ from: number, to: number, when: number, until: number, mute: GainNode, node: AudioBufferSourceNode }} QueuedSound
 */

const FADE_S = 0.012;
/** The audio thread must hear of a change this long before the block in which it is due. */
const LEAD_S = 0.015;
/** The length of that block, where the browser does not tell it. */
const USUAL_BLOCK_S = 0.01;
/** Timers in a background tab may fire only once a second. */
const AHEAD_S = 1.5;
const TICK_MS = 100;
/** Even a wireless device has woken by then. */
const PATIENCE_MS = 8000;
/** Web Audio knows how to mix these numbers of channels down. Of any other it drops all but two. */
const KNOWN_LAYOUTS = [1, 2, 4, 6];

export class Player {
  /** @type {AudioContext | undefined} */
  #context;
  /** @type {QueuedSound[]} */
  #sounds = [];
  /** @type {WeakMap<Float32Array, AudioBuffer>} */
  #buffers = new WeakMap();
  /** @type {ReturnType<typeof setInterval> | undefined} */
  #timer;
  /** Restored peaks pass full scale. All that is played from then on is turned down to fit them. */
  #peak = 1;
  /** The position while nothing sounds. */
  #rest = 0;
  /** @type {number | undefined} when Play was pressed, until the sound has started */
  #askedAt;
  /** @type {Span | undefined} */
  #loop;
  #track;

  /**
   * @param {object} track
   * @param {{ rate: number, channels: number, frames: number }} track.shape
   * @param {Segment[]} track.segments
   * @param {(index: number) => Float32Array | undefined} track.samplesOf what to play; playback waits for it
   * @param {(index: number) => { span: Span, samples?: Float32Array } | undefined} track.glimpseOf
   *   newer sound for some of those frames
   * @param {() => void} track.onTick
   * @param {(error: Error) => void} track.onError
   */
  constructor(track) {
    this.#track = track;
  }

  get playing() {
    return this.#timer !== undefined;
  }

  /** In frames. */
  get position() {
    return this.#frameAt(this.#context?.currentTime ?? 0);
  }

  get loop() {
    return this.#loop;
  }

  set loop(span) {
    this.#loop = span;
    const outside = span && (this.position < span.start || this.position >= span.end);
    this.#restart(outside ? span.start : undefined);
  }

  /** Call this from a click or a key, since browsers start audio only then. */
  play() {
    preparePlayback();
    this.#context ??= openContext(this.#track.shape.rate);
    this.#context.resume();
    this.#askedAt = performance.now();
    if (this.#rest >= this.#track.shape.frames) this.#rest = 0;
    this.#timer ??= setInterval(() => this.#tick(), TICK_MS);
    this.#restart();
  }

  pause() {
    clearInterval(this.#timer);
    this.#timer = undefined;
    this.#restart();
  }

  /** @param {number} frame */
  seek(frame) {
    this.#restart(Math.round(clamp(frame, 0, this.#track.shape.frames)));
  }

  /**
   * Picks up a change in what `samplesOf` returns.
   * @param {boolean} [hasNewLevel] whether the peaks that have been heard no longer count
   */
  refresh(hasNewLevel) {
    if (hasNewLevel) [this.#peak, this.#buffers] = [1, new WeakMap()];
    if (this.playing) this.#restart();
  }

  close() {
    this.pause();
    this.#context?.close();
  }

  /** @param {number} time */
  #frameAt(time) {
    const sound = this.#sounds.findLast(({ when }) => when <= time);
    if (!sound) return this.#sounds[0]?.from ?? this.#rest;
    return Math.min(
      sound.from + Math.round((time - sound.when) * this.#track.shape.rate),
      sound.to,
    );
  }

  /**
   * Fades out whatever sounds and, if playing, fades in from `frame` or from the same place.
   * @param {number} [frame]
   */
  #restart(frame) {
    const context = this.#context;
    // Filling a buffer takes a while, so do that before reading the clock.
    if (context && this.playing) this.#pieceAt(context, frame ?? this.position);
    const when = context ? soon(context) : 0;
    this.#rest = frame ?? this.#frameAt(when);
    for (const { mute, node } of this.#sounds) {
      mute.gain.setValueAtTime(1, when).linearRampToValueAtTime(0, when + FADE_S);
      node.stop(when + FADE_S);
    }
    this.#sounds = [];
    if (context && this.playing) this.#schedule(context, when);
  }

  #tick() {
    const context = /** @type {AudioContext} */ (this.#context);
    if (context.state === "running") this.#askedAt = undefined;
    else if (this.#askedAt === undefined) {
      // A call or a locked screen has interrupted it.
      this.pause();
      return this.#track.onTick();
    } else if (performance.now() - this.#askedAt > PATIENCE_MS) {
      this.pause();
      this.#track.onError(new Error("The browser could not play sound. Check the output device."));
      return;
    }
    this.#rest = this.position;
    this.#sounds = this.#sounds.filter(({ until }) => until + FADE_S > context.currentTime);
    this.#schedule(context, soon(context));
    if (this.#sounds.length === 0 && this.#rest >= this.#track.shape.frames) this.pause();
    this.#track.onTick();
  }

  /**
   * Queues sounds until enough are waiting, or until the audio runs out.
   * @param {AudioContext} context
   * @param {number} earliest
   */
  #schedule(context, earliest) {
    const { shape } = this.#track;
    const end = this.#loop?.end ?? shape.frames;
    for (;;) {
      const last = this.#sounds.at(-1);
      const when = Math.max(last?.until ?? 0, earliest);
      let from = last?.to ?? this.#rest;
      if (this.#loop && from >= end) from = this.#loop.start;
      const piece = from < end && when < earliest + AHEAD_S && this.#pieceAt(context, from);
      if (!piece) return;

      const { buffer, first } = piece;
      const to = Math.min(piece.end, end);
      const until = when + (to - from) / shape.rate;
      const playbackRate = shape.rate / context.sampleRate;
      const node = new AudioBufferSourceNode(context, { buffer, playbackRate });
      const [envelope, mute] = [new GainNode(context, { gain: 0 }), new GainNode(context)];
      const full = Math.min(when + FADE_S, until);
      envelope.gain.setValueAtTime(0, when).linearRampToValueAtTime(1 / this.#peak, full);
      envelope.gain
        .setValueAtTime(1 / this.#peak, until)
        .linearRampToValueAtTime(0, until + FADE_S);
      node.connect(envelope).connect(mute).connect(context.destination);
      node.onended = () => mute.disconnect();
      node.start(when, (from - first) / context.sampleRate);
      node.stop(until + FADE_S);
      this.#sounds.push({ from, to, when, until, mute, node });
      // A very short loop repeats after a pause, or it would queue sounds by the thousand.
      if (this.#sounds.length > 64) return;
    }
  }

  /**
   * The newest sound for a frame: a buffer that begins at frame `first`, and serves until `end`.
   * @param {AudioContext} context
   * @param {number} frame
   */
  #pieceAt(context, frame) {
    const { shape, segments, samplesOf, glimpseOf } = this.#track;
    const index = segmentAt(segments, frame);
    const [{ read, own }, glimpse] = [segments[index], glimpseOf(index)];
    if (glimpse?.samples) {
      // Its last frames are for the fade.
      const end = Math.min(glimpse.span.end - Math.ceil(FADE_S * shape.rate), own.end);
      const first = glimpse.span.start;
      if (frame >= first && frame < end)
        return { buffer: this.#bufferOf(context, glimpse.samples), first, end };
    }
    const samples = samplesOf(index);
    return samples && { buffer: this.#bufferOf(context, samples), first: read.start, end: own.end };
  }

  /**
   * @param {AudioContext} context
   * @param {Float32Array} samples
   */
  #bufferOf(context, samples) {
    const { shape } = this.#track;
    if (!this.#buffers.has(samples)) this.#peak = Math.max(this.#peak, peakOf(samples));
    const buffer = this.#buffers.get(samples) ?? toBuffer(context, samples, shape.channels);
    this.#buffers.set(samples, buffer);
    return buffer;
  }
}

/**
 * A context at the recording's rate where the browser allows it, since the browser's own conversion
 * to the device's rate is better than that of a buffer source.
 * @param {number} sampleRate
 */
export function openContext(sampleRate) {
  try {
    return new AudioContext({ sampleRate });
  } catch {
    return new AudioContext();
  }
}

/**
 * The time of a whole sample that can still be changed.
 * @param {AudioContext} context
 */
function soon({ currentTime, baseLatency, sampleRate }) {
  return (
    Math.round((currentTime + (baseLatency || USUAL_BLOCK_S) + LEAD_S) * sampleRate) / sampleRate
  );
}

/**
 * @param {AudioContext} context
 * @param {Float32Array} planar
 * @param {number} channels
 */
function toBuffer(context, planar, channels) {
  const frames = planar.length / channels;
  const kept = KNOWN_LAYOUTS.includes(channels) ? channels : 2;
  const buffer = context.createBuffer(kept, frames, context.sampleRate);
  for (let channel = 0; channel < kept; channel++) {
    const signal = buffer.getChannelData(channel);
    signal.set(planar.subarray(channel * frames, (channel + 1) * frames));
    for (let extra = kept; extra < channels; extra++) {
      for (let n = 0; n < frames; n++) signal[n] += planar[extra * frames + n] / 2;
    }
  }
  return buffer;
}
