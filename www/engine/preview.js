/** Keeps the segment that is being heard, and the one after it, solved for the newest settings. */

import { isAbort } from "../util/errors.js";
import { isSame } from "../util/same.js";
import { Bridge } from "../workers/bridge.js";
import { modelStore } from "./model-store.js";
import { momentAt, remixMoment } from "./moment.js";
import { Pace, stepsInSlice } from "./pace.js";
import { isReplaying, redraw } from "./segment-preview.js";
import { SOLVER_WORKER, buffersOf } from "./source.js";

/** @import { Audio, SolverHandlers } from "./solver.worker.js" */
/** @import { Source } from "./source.js" */

/** @typedef {import("./segment-preview.js").Request} Request */
/** @typedef {import("./segment-preview.js").SegmentPreview} SegmentPreview */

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
  /** The segment that was being heard when the newest request came. */
  #firstHeard = 0;
  #pace = new Pace();
  /** Once speech has needed it, every segment starts with it. Before, the built-in model gives sound sooner. */
  #needsModel = false;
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
    this.#firstHeard = this.#wanted[0];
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
    this.#pace.interrupt();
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
      const isPaced = running && segment.isWatched && !this.#paused;
      const finishFirst = running && !isPaced && (segment.rows.at(-1)?.ms ?? 0) < PICTURES_AFTER_MS;
      if (segment.toDraw.length > 0 && !finishFirst) return () => this.#draw(segment);
      if (isPaced && !this.#pace.isDue) return () => this.#pace.wait();
      if (running) return () => this.#advance(index, segment);
      if (segment.heardRows < segment.rows.length) return () => this.#catchUp(index, segment);
      if (segment.isDraft && modelStore.file) return () => this.#start(index, segment, request);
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
        ? await this.#worker.call("glimpse", {
            key: segment.key,
            settings,
            model: segment.model,
            span: local,
          })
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
    const { diagnostics } = request;
    const isWatched =
      request.isWatched && index === this.#firstHeard && segment.request !== request;
    /** @type {Request["settings"]} */
    const settings = isWatched ? { ...request.settings, start: "recording" } : request.settings;
    const budget = this.#paused || isWatched ? 0 : FIRST_AUDIO_MS;
    const kept = await modelStore.kept();
    const model = this.#needsModel ? kept : undefined;
    const afresh = request.restarts !== segment.request?.restarts;
    const args = { key: segment.key, settings, model, diagnostics, afresh, budget };
    const { audio, ...state } = await this.#worker.call("start", args);
    // Diagnostics need every step to be taken again, but a paused run must keep its place.
    const isSameRun = !afresh && isSame(request.settings, segment.request?.settings);
    const place = Math.max(segment.rows.length, segment.replayTo ?? 0);
    segment.replayTo = this.#paused && isSameRun ? place : undefined;
    // A run that a drag of the slider cut short is no use as a comparison.
    if (segment.status || segment.rows.length > segment.previousRows.length)
      segment.previousRows = segment.rows;
    Object.assign(segment, state, { request, isWatched, model, earlier: undefined });
    this.#pace.tick();
    request.source.noteDamage(state.damage);
    this.#hear(index, segment, audio);
    this.#noteNewStage(segment);
  }

  /** @param {SegmentPreview} segment */
  #noteNewStage(segment) {
    redraw(segment, "earlier", "spectra");
    segment.isDraft = segment.suitsDeepFilter && !segment.model && modelStore.isWithinReach;
    if (!segment.isDraft) return;
    this.#needsModel = true;
    modelStore.obtain().then((file) => {
      if (!file) segment.isDraft = false;
      this.#events.onChange();
      this.#work();
    });
  }

  /**
   * @param {number} index
   * @param {SegmentPreview} segment
   */
  async #advance(index, segment) {
    const isPaced = segment.isWatched && !this.#paused;
    const budget = this.#paused ? 0 : isPaced ? AUDIO_EVERY_MS : SLICE_MS;
    const most = isPaced ? stepsInSlice(segment.rows.at(-1)?.iteration ?? 0) : undefined;
    const isStep = this.#paused && !isReplaying(segment);
    if (isStep) this.#stepsOwed--;
    const withAudio = isStep || isPaced || performance.now() - segment.heardAt > AUDIO_EVERY_MS;
    this.#pace.tick();
    const slice = await this.#worker.call("advance", { key: segment.key, budget, most, withAudio });
    for (const row of slice.rows) segment.rows.push(row);
    Object.assign(segment, slice.assumed, { status: slice.status });
    if ("changes" in slice.assumed) this.#noteNewStage(segment);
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
    if (of === "earlier")
      segment.earlier = await this.#worker.call("earlierSteps", { key: segment.key });
    else if (of === "spectra")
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
    redraw(segment, "after");
    this.#events.onAudio(index);
  }
}
