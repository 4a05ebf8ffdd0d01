/**
 * Sketches the segments that are in view beside the one being heard. Of a short recording it then
 * solves the rest and keeps all the audio, so that a download finds its work done. Its worker lives only
 * meanwhile.
 */

import { changeDetector } from "../util/change-detector.js";
import { Bridge } from "../workers/bridge.js";
import { withModelIfNeeded } from "./model-store.js";
import { SOLVER_WORKER, buffersOf } from "./source.js";

/** @import { Request } from "./preview.js" */
/** @import { SolverHandlers } from "./solver.worker.js" */

/**
 * One side of a segment's sketch, and the source or the request that it shows. It has no drawing if
 * that failed, which playing or saving the segment will report.
 * @typedef {{ of: object } & Partial<Awaited<ReturnType<SolverHandlers["sketch"]>>["drawing"]>} SketchSide
 */

/**
 * @typedef {object} Demand
 * @property {Request} request
 * @property {number[]} indices the segments in view, most urgent first
 * @property {number} [solvedInMs] how long the steps took in the one being heard, once it is done. The others wait for that
 */

/** The sketches of a recording share about this many columns, but none has fewer than the least. */
const [ALL_COLUMNS, LEAST_COLUMNS] = [3000, 500];
/** Beyond this many, those out of view are forgotten. */
const MOST_KEPT = 32;
/** A recording is solved ahead if its result has at most so many samples, and its steps take no longer than this. */
const [AHEAD_SAMPLES, AHEAD_MS] = [2 ** 25, 60_000];
/** One move of a slider is usually followed by another, whose audio a sketch under way would delay. */
const REST_MS = 1000;

export class Sketcher {
  /** @type {Map<number, { before?: SketchSide, after?: SketchSide }>} */
  #sketches = new Map();
  /** @type {Bridge<SolverHandlers> | undefined} */
  #worker;
  /** @type {Map<number, Float32Array>} those of the last request */
  #results = new Map();
  /** @type {Demand | undefined} */
  #demand;
  #requestChanged = changeDetector();
  /** @type {Request | undefined} */
  #lastRequest;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #rest;
  #onChange;

  /** @param {() => void} onChange */
  constructor(onChange) {
    this.#onChange = onChange;
  }

  /** @param {number} index */
  sketch(index) {
    return this.#sketches.get(index);
  }

  /**
   * A segment's audio, if it has been solved ahead for `request`.
   * @param {Request} request
   * @param {number} index
   */
  result(request, index) {
    return request === this.#lastRequest ? this.#results.get(index) : undefined;
  }

  /** @param {Demand | undefined} demand nothing stops the work */
  want(demand) {
    const request = demand?.request;
    this.#demand = demand;
    if (this.#requestChanged(request)) this.#stop();
    if (request && request !== this.#lastRequest) this.#results.clear();
    if (request?.source === this.#lastRequest?.source && request !== this.#lastRequest) {
      clearTimeout(this.#rest);
      this.#rest = setTimeout(() => {
        this.#rest = undefined;
        this.#resume();
      }, REST_MS);
    }
    this.#lastRequest = request ?? this.#lastRequest;
    this.#resume();
  }

  #resume() {
    if (!this.#worker && this.#nextJob()) this.#work();
  }

  #stop() {
    this.#worker?.close();
    this.#worker = undefined;
  }

  #nextJob() {
    if (!this.#demand || this.#rest) return undefined;
    const { request, indices, solvedInMs } = this.#demand;
    const ahead = aheadOf(this.#demand);
    const wanted = {
      before: indices,
      after: solvedInMs === undefined ? [] : [...indices, ...ahead],
    };
    for (const side of /** @type {const} */ (["before", "after"])) {
      const of = side === "before" ? request.source : request;
      const index = wanted[side].find((each) => this.#sketches.get(each)?.[side]?.of !== of);
      if (index !== undefined)
        return { request, indices, index, side, of, withAudio: ahead.length > 0 };
    }
  }

  async #work() {
    /** @type {Bridge<SolverHandlers>} */
    const worker = (this.#worker = new Bridge(SOLVER_WORKER));
    for (let job; (job = this.#nextJob());) {
      const { request, indices, index, side, of, withAudio } = job;
      const { source, settings } = request;
      const columns = Math.max(Math.floor(ALL_COLUMNS / source.segments.length), LEAST_COLUMNS);
      /** @type {(input: import("./source.js").SolverInput, solving?: object) => ReturnType<SolverHandlers["sketch"]>} */
      const sketch = (input, solving) =>
        worker.call("sketch", { input, columns, ...solving }, { transfer: buffersOf(input) });
      const sketching =
        side === "after"
          ? withModelIfNeeded(async (model) =>
              sketch(await source.readSegment(index, worker), { settings, model, withAudio }),
            )
          : source.read(source.segments[index].read).then(sketch);
      const { drawing, result } = await sketching.catch(() => ({
        drawing: undefined,
        result: undefined,
      }));
      if (worker !== this.#worker) return;
      if (drawing && side === "after") source.noteDamage(drawing.damage);
      if (result) this.#results.set(index, result);

      for (const other of this.#sketches.keys()) {
        if (this.#sketches.size >= MOST_KEPT && !indices.includes(other))
          this.#sketches.delete(other);
      }
      this.#sketches.set(index, { ...this.#sketches.get(index), [side]: { of, ...drawing } });
      // A failure may have ended the worker. The view's next demand starts another.
      if (!drawing) this.#stop();
      this.#onChange();
      if (!drawing) return;
    }
    this.#stop();
  }
}

/**
 * The segments to solve ahead: all or none. A single one is the preview's.
 * @param {Demand} demand
 */
function aheadOf({ request, solvedInMs = Infinity }) {
  const { recording, segments } = request.source;
  const fits =
    segments.length < MOST_KEPT && recording.frames * recording.channels <= AHEAD_SAMPLES;
  const isQuick = solvedInMs * segments.length <= AHEAD_MS;
  return segments.length > 1 && fits && isQuick ? [...segments.keys()] : [];
}
