/** What is heard of a recording, and from where: play, seek, the selection and its loop. */

import { audition } from "../audio/audition.js";
import { Player } from "../audio/player.js";
import { Finishing } from "../engine/finishing.js";
import { segmentAt } from "../engine/segments.js";

/** @import { Segment, Span } from "../generated/dpfs.js" */

/** @typedef {"original" | "denoised" | "removed"} Listening */

/** @typedef {Span & { band?: number[] }} Selection a box if it has a lowest and a highest frequency */

/** This long before playback reaches a segment, its audio becomes urgent. */
const HURRY_S = 3;

export class Playback {
  /** @type {Listening} */
  listening = "denoised";
  /** @type {Selection | undefined} */
  selection;
  /** @type {WeakMap<Float32Array, Float32Array>} */
  #removed = new WeakMap();
  #recording;
  #segments;
  #preview;
  #onChange;

  /**
   * @param {import("../files/read/open.js").Recording} recording
   * @param {Segment[]} segments
   * @param {import("../engine/preview.js").Preview} preview
   * @param {{ onChange(): void, onError(error: unknown): void }} events
   */
  constructor(recording, segments, preview, { onChange, onError }) {
    this.#recording = recording;
    this.#segments = segments;
    this.#preview = preview;
    this.#onChange = onChange;
    this.finishing = new Finishing({ onChange, onError, onGain: () => this.player.refresh(true) });
    /** @type {Player} */
    this.player = new Player({
      shape: recording,
      segments,
      samplesOf: (index) => {
        const [samples, first] = [this.#samplesOf(index), segments[index].read.start];
        return samples && this.finishing.apply(samples, first, this.listening === "original");
      },
      glimpseOf: (index) => {
        const { span, samples } = preview.segment(index)?.glimpse ?? {};
        if (this.listening !== "denoised" || !span || !samples) return undefined;
        return { span, samples: this.finishing.apply(samples, span.start, false) };
      },
      onTick: () => this.#follow(),
      onError,
    });
  }

  /** The index of the segment under the playhead. */
  get heard() {
    return segmentAt(this.#segments, this.player.position);
  }

  /** The frame of the result that is being played, if one is. */
  get soundingFrame() {
    return this.player.playing && this.listening === "denoised" ? this.player.position : undefined;
  }

  togglePlay() {
    if (this.player.playing) this.player.pause();
    else this.player.play();
    this.#follow();
  }

  /** @param {number} frame */
  seek(frame) {
    const { loop } = this.player;
    if (loop && (frame < loop.start || frame > loop.end)) this.select(undefined);
    this.player.seek(frame);
    this.#follow();
  }

  /** @param {Listening} listening */
  listen(listening) {
    this.listening = listening;
    this.player.refresh();
    this.#onChange();
  }

  /** @param {Selection | undefined} span */
  select(span) {
    this.selection = span;
    this.setLooping(this.player.loop !== undefined);
  }

  /** Plays what the recording has in the selected box, and nothing else. */
  async hearBox() {
    const { selection } = this;
    if (!selection?.band) return;
    if (this.player.playing) this.togglePlay();
    await audition(this.#recording, selection, selection.band);
  }

  /**
   * Loops the selection, or else the whole recording.
   * @param {boolean} looping
   */
  setLooping(looping) {
    const whole = { start: 0, end: this.#recording.frames };
    const span = looping ? (this.selection ?? whole) : undefined;
    if (span || this.player.loop) this.player.loop = span;
    this.#follow();
  }

  hearNewAudio() {
    this.player.refresh();
    // The benchmark reads this, and it shows in a browser's profiler.
    performance.clearMarks("new audio");
    performance.mark("new audio");
  }

  close() {
    this.finishing.close();
    this.player.close();
  }

  /** Points the preview at what is heard now and what will be heard next. */
  #follow() {
    const { heard, player } = this;
    const { frames, rate } = this.#recording;
    const end = player.loop?.end ?? frames;
    const leavesAt = Math.min(this.#segments[heard].own.end, end);
    const goesTo = leavesAt < end ? leavesAt : player.loop?.start;
    const next = goesTo === undefined ? heard : segmentAt(this.#segments, goesTo);
    const hurry = player.playing && leavesAt - player.position < HURRY_S * rate;
    this.#preview.follow(next === heard ? [heard] : [heard, next], hurry);
    this.#onChange();
  }

  /** @param {number} index */
  #samplesOf(index) {
    const segment = this.#preview.segment(index);
    if (this.listening === "original") return segment?.noisy;
    if (this.listening === "denoised" || !segment?.denoised) return segment?.denoised;
    const { noisy, denoised } = segment;
    let removed = this.#removed.get(denoised);
    if (!removed) {
      removed = new Float32Array(noisy.length);
      for (let n = 0; n < noisy.length; n++) removed[n] = noisy[n] - denoised[n];
      this.#removed.set(denoised, removed);
    }
    return removed;
  }
}
