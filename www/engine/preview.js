/** Keeps the segment that is being heard, and the one after it, solved for the newest settings. */

import { isAbort } from "../util/errors.js";
import { isSame } from "../util/same.js";
import { Bridge } from "../workers/bridge.js";
import { momentAt, remixMoment } from "./moment.js";
import { SOLVER_WORKER, buffersOf } from "./source.js";

/** @import { Row, Settings, Span, Status } from "../generated/dpfs.js" */
/** @import { Audio, Picture, SolverHandlers } from "./solver.worker.js" */
/** @import { Source } from "./source.js" */

/**
 * `restarts` counts how often the user has asked to watch the solver from its start again.
 * @typedef {{ source: Source, settings: Settings, diagnostics: boolean, restarts: number }} Request
 */

/**
 * What is known of one segment. Its audio and pictures stay until newer ones replace them.
 * @typedef {object} SegmentPreview
 * @property {number} key its name in the worker
 * @property {Source} [source] what the worker has loaded
 * @property {Request} [request] what `rows` and `denoised` answer
 * @property {Float32Array} noisy
 * @property {Float32Array} [denoised]
 * @property {Float32Array} [unreduced] `denoised` with all put back that Reduction limits, unless that is `noisy`
 * @property {{ request: Request, span: Span, samples?: Float32Array }} [glimpse]
 *   the next moment of the recording for a newer request, until `denoised` answers that
 * @property {Picture} [before]
 * @property {Picture} [after]
 * @property {ReturnType<SolverHandlers["spectra"]>} [spectra]
 * @property {("before" | "after" | "spectra")[]} toDraw the pictures that are out of date
 * @property {Row[]} rows
 * @property {Row[]} previousRows those of the run before
 * @property {Status} [status]
 * @property {number} heardRows how many rows there were when `denoised` came
 * @property {number} heardAt when that was
 * @property {number} [replayTo] how many rows a paused run had before it began again, for its diagnostics
 * @property {Uint32Array} [changes] the frames of the segment at which the noise changes
 * @property {number} [voiceShare] of its time, in which the voice model is used
 * @property {Record<import("../generated/dpfs.js").DamageKind, number[]>} [damage]
 * @property {number} [noiseLevel]
 * @property {boolean} [stronglyConvex]
 */

/** The longest that a new request waits for the worker, apart from one iteration. */
const SLICE_MS = 12;
const FIRST_AUDIO_MS = 25;
const PICTURES_AFTER_MS = 120;
const AUDIO_EVERY_MS = 350;

export class Preview {
  /** @type {Bridge<SolverHandlers>} */
  #worker = new Bridge(SOLVER_WORKER);
  /** @type {Map<number, SegmentPreview>} */
  #segments = new Map();
  /** @type {Request | undefined} */
  #request;
  /** The segment being heard, and then any that comes next. */
  #wanted = [0];
  #hurry = false;
  #paused = false;
  #stepsOwed = 0;
  #working = false;
  #lastKey = 0;
  #events;

  /**
   * @param {object} events
   * @param {() => void} events.onChange
   * @param {(index: number) => void} events.onAudio
   * @param {(error: unknown) => void} events.onError
   * @param {() => number | undefined} events.playhead the frame of the result that is sounding
   */
  constructor(events) {
    this.#events = events;
  }

  get paused() {
    return this.#paused;
  }

  set paused(paused) {
    this.#paused = paused;
    this.#work();
  }

  /** The newest request, unless it failed. */
  get request() {
    return this.#request;
  }

  /** @param {number} index */
  segment(index) {
    return this.#segments.get(index);
  }

  /**
   * What is known of a segment, if it answers the newest request.
   * @param {number} index
   */
  current(index) {
    const segment = this.#segments.get(index);
    return segment?.request && segment.request === this.#request ? segment : undefined;
  }

  /**
   * Takes up a request. Of several requests that arrive while the worker is busy, the newest wins.
   * @param {Request} request
   */
  solve(request) {
    this.#request = request;
    this.#stepsOwed = 0;
    if (this.#remix()) this.#events.onAudio(this.#wanted[0]);
    this.#work();
  }

  /** Pauses, and takes one step. */
  step() {
    this.#stepsOwed++;
    this.paused = true;
  }

  /**
   * @param {number[]} wanted the segment being heard, and then any that comes next
   * @param {boolean} hurry whether playback is about to reach that one
   */
  follow(wanted, hurry) {
    this.#wanted = wanted;
    this.#hurry = hurry;
    this.#work();
  }

  /**
   * The profile of a stretch of noise alone.
   * @param {Source} source
   * @param {import("../generated/dpfs.js").Span} span
   */
  async learn(source, span) {
    const input = await source.read(span);
    return this.#worker.call("learn", { input }, { transfer: buffersOf(input) });
  }

  close() {
    this.#request = undefined;
    this.#worker.close();
  }

  async #work() {
    if (this.#working) return;
    this.#working = true;
    try {
      for (let job; this.#request && (job = this.#nextJob(this.#request));) {
        await job();
        this.#events.onChange();
      }
    } catch (error) {
      // Keep what can be seen and heard. The next request starts over with a new worker.
      this.close();
      this.#worker = new Bridge(SOLVER_WORKER);
      for (const segment of this.#segments.values()) segment.source = undefined;
      if (!isAbort(error)) this.#events.onError(error);
      this.#events.onChange();
    } finally {
      this.#working = false;
    }
  }

  /**
   * The most urgent piece of work: audio before pictures, and the segment being heard first.
   * @param {Request} request
   * @returns {(() => Promise<void>) | undefined}
   */
  #nextJob(request) {
    /** @param {number} index */
    const firstAudio = (index) => {
      const segment = this.#segments.get(index);
      if (segment?.source !== request.source) return () => this.#load(index, request.source);
      if (segment.request === request) return undefined;
      const playhead = index === this.#wanted[0] ? this.#events.playhead() : undefined;
      return playhead !== undefined && segment.request && segment.glimpse?.request !== request
        ? () => this.#glimpse(index, segment, request, playhead)
        : () => this.#start(index, segment, request);
    };
    /** @param {number} index */
    const rest = (index) => {
      const segment = /** @type {SegmentPreview} */ (this.#segments.get(index));
      const running = !segment.status && (!this.#paused || this.#stepsOwed > 0);
      if (this.#paused && isReplaying(segment)) return () => this.#advance(index, segment);
      // A short run is over before a picture of its start could be drawn.
      const finishFirst = running && (segment.rows.at(-1)?.ms ?? 0) < PICTURES_AFTER_MS;
      if (segment.toDraw.length > 0 && !finishFirst) return () => this.#draw(segment);
      if (running) return () => this.#advance(index, segment);
      if (segment.heardRows < segment.rows.length) return () => this.#catchUp(index, segment);
      this.#stepsOwed = 0;
    };

    const [heard, next] = this.#wanted;
    const job = firstAudio(heard);
    if (job || next === undefined) return job ?? rest(heard);
    return (this.#hurry && firstAudio(next)) || rest(heard) || firstAudio(next) || rest(next);
  }

  /**
   * @param {number} index
   * @param {Source} source
   */
  async #load(index, source) {
    const input = await source.readSegment(index, this.#worker);
    if (!this.#request) return;
    for (const other of this.#segments.keys()) {
      if (!this.#wanted.includes(other)) this.#segments.delete(other);
    }
    const old = this.#segments.get(index);
    const keep = [...this.#segments.values()]
      .filter((segment) => segment !== old)
      .map(({ key }) => key);
    const key = ++this.#lastKey;
    const transfer = buffersOf(input);
    const noisy = await this.#worker.call("load", { key, input, keep }, { transfer });
    const blank = { rows: [], previousRows: [], heardRows: 0, heardAt: 0 };
    const fresh = {
      key,
      source,
      noisy,
      request: undefined,
      denoised: undefined,
      unreduced: undefined,
      glimpse: undefined,
    };
    this.#segments.set(index, {
      ...blank,
      ...old,
      ...fresh,
      toDraw: ["before", "after", "spectra"],
    });
  }

  /**
   * Solves what is about to be heard, before the rest of its segment.
   * @param {number} index
   * @param {SegmentPreview} segment
   * @param {Request} request
   * @param {number} playhead
   */
  async #glimpse(index, segment, request, playhead) {
    const { source, settings, restarts } = request;
    const { span, local } = momentAt(source, index, playhead);
    // Whoever starts the solver anew wants to hear its start.
    const samples =
      restarts === segment.request?.restarts
        ? await this.#worker.call("glimpse", { key: segment.key, settings, span: local })
        : undefined;
    segment.glimpse = { request, span, samples };
    if (samples) this.#events.onAudio(index);
  }

  /** Makes a glimpse without waiting for the worker, and says whether it could. */
  #remix() {
    const [request, [index], playhead] = [this.#request, this.#wanted, this.#events.playhead()];
    const segment = this.#segments.get(index);
    if (!request || playhead === undefined || !segment?.denoised) return false;
    const { source, settings } = request;
    if (segment.request?.source !== source) return false;
    const { span, local } = momentAt(source, index, playhead);
    const { noisy, unreduced = noisy, denoised } = segment;
    const audio = { unreduced, denoised, channels: source.recording.channels };
    const samples = remixMoment(audio, local, segment.request.settings, settings);
    if (!samples) return false;
    segment.glimpse = { request, span, samples };
    return true;
  }

  /**
   * @param {number} index
   * @param {SegmentPreview} segment
   * @param {Request} request
   */
  async #start(index, segment, request) {
    const { settings, diagnostics } = request;
    const budget = this.#paused ? 0 : FIRST_AUDIO_MS;
    const afresh = request.restarts !== segment.request?.restarts;
    const args = { key: segment.key, settings, diagnostics, afresh, budget };
    const { audio, ...state } = await this.#worker.call("start", args);
    // Diagnostics need every step to be taken again, but a paused run must keep its place.
    const isSameRun = !afresh && isSame(settings, segment.request?.settings);
    const place = Math.max(segment.rows.length, segment.replayTo ?? 0);
    segment.replayTo = this.#paused && isSameRun ? place : undefined;
    // A run that a drag of the slider cut short is no use as a comparison.
    if (segment.status || segment.rows.length > segment.previousRows.length)
      segment.previousRows = segment.rows;
    Object.assign(segment, state, { request });
    request.source.noteDamage(state.damage);
    this.#hear(index, segment, audio);
    if (!segment.toDraw.includes("spectra")) segment.toDraw.push("spectra");
  }

  /**
   * @param {number} index
   * @param {SegmentPreview} segment
   */
  async #advance(index, segment) {
    const budget = this.#paused ? 0 : SLICE_MS;
    const isStep = this.#paused && !isReplaying(segment);
    if (isStep) this.#stepsOwed--;
    const withAudio = isStep || performance.now() - segment.heardAt > AUDIO_EVERY_MS;
    const slice = await this.#worker.call("advance", { key: segment.key, budget, withAudio });
    for (const row of slice.rows) segment.rows.push(row);
    Object.assign(segment, slice.assumed, { status: slice.status });
    if ("changes" in slice.assumed && !segment.toDraw.includes("spectra"))
      segment.toDraw.push("spectra");
    this.#hear(index, segment, slice.audio);
  }

  /**
   * @param {number} index
   * @param {SegmentPreview} segment
   */
  async #catchUp(index, segment) {
    this.#hear(index, segment, await this.#worker.call("audio", { key: segment.key }));
  }

  /** @param {SegmentPreview} segment */
  async #draw(segment) {
    const [of, ...others] = segment.toDraw;
    if (of === "spectra")
      segment.spectra = await this.#worker.call("spectra", { key: segment.key });
    else segment[of] = await this.#worker.call("picture", { key: segment.key, of });
    segment.toDraw = others;
  }

  /**
   * @param {number} index
   * @param {SegmentPreview} segment
   * @param {Audio | undefined} audio
   */
  #hear(index, segment, audio) {
    if (!audio) return;
    Object.assign(segment, audio);
    segment.glimpse = undefined;
    // The slider may have moved on meanwhile.
    if (index === this.#wanted[0]) this.#remix();
    segment.heardRows = segment.rows.length;
    segment.heardAt = performance.now();
    if (!segment.toDraw.includes("after")) segment.toDraw.push("after");
    this.#events.onAudio(index);
  }
}

/** @param {SegmentPreview} segment */
const isReplaying = ({ status, rows, replayTo = 0 }) => !status && rows.length < replayTo;
