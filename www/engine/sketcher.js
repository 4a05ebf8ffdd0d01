/**
 * Sketches the segments that are in view beside the one being heard. It keeps pictures and no audio,
 * and its worker lives only while there is something to draw.
 */

import { changeDetector } from "../util/change-detector.js";
import { Bridge } from "../workers/bridge.js";
import { SOLVER_WORKER, buffersOf } from "./source.js";

/** @import { Request } from "./preview.js" */
/** @import { SolverHandlers } from "./solver.worker.js" */

/**
 * One side of a segment's sketch, and the source or the request that it shows. It has no drawing if
 * that failed, which playing or saving the segment will report.
 * @typedef {{ of: object } & Partial<Awaited<ReturnType<SolverHandlers["sketch"]>>>} SketchSide
 */

/** The sketches of a recording share about this many columns, but none has fewer than the least. */
const [ALL_COLUMNS, LEAST_COLUMNS] = [3000, 500];
/** Beyond this many, those out of view are forgotten. */
const MOST_KEPT = 32;
/** One move of a slider is usually followed by another, whose audio a sketch under way would delay. */
const REST_MS = 1000;

export class Sketcher {
  /** @type {Map<number, { before?: SketchSide, after?: SketchSide }>} */
  #sketches = new Map();
  /** @type {Bridge<SolverHandlers> | undefined} */
  #worker;
  /** @type {{ request: Request, indices: number[], solving: boolean } | undefined} */
  #wish;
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
   * @param {Request | undefined} request nothing stops the work
   * @param {number[]} [indices] the segments to sketch, most urgent first
   * @param {boolean} [solving] whether their results may be worked out yet
   */
  want(request, indices = [], solving = false) {
    this.#wish = request && { request, indices, solving };
    if (this.#requestChanged(request)) this.#stop();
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
    if (!this.#wish || this.#rest) return undefined;
    const { request, indices, solving } = this.#wish;
    for (const side of /** @type {const} */ (["before", "after"]).slice(0, solving ? 2 : 1)) {
      const of = side === "before" ? request.source : request;
      const index = indices.find((each) => this.#sketches.get(each)?.[side]?.of !== of);
      if (index !== undefined) return { request, indices, index, side, of };
    }
  }

  async #work() {
    /** @type {Bridge<SolverHandlers>} */
    const worker = (this.#worker = new Bridge(SOLVER_WORKER));
    for (let job; (job = this.#nextJob());) {
      const { request, indices, index, side, of } = job;
      const { source, settings } = request;
      const columns = Math.max(Math.floor(ALL_COLUMNS / source.segments.length), LEAST_COLUMNS);
      const reading =
        side === "after"
          ? source.readSegment(index, worker)
          : source.read(source.segments[index].read);
      const drawing = await reading
        .then((input) => {
          const args = { input, columns, settings: side === "after" ? settings : undefined };
          return worker.call("sketch", args, { transfer: buffersOf(input) });
        })
        .catch(() => undefined);
      if (worker !== this.#worker) return;
      if (drawing && side === "after") source.noteDamage(drawing.damage);

      for (const other of this.#sketches.keys()) {
        if (this.#sketches.size >= MOST_KEPT && !indices.includes(other))
          this.#sketches.delete(other);
      }
      this.#sketches.set(index, { ...this.#sketches.get(index), [side]: { of, ...drawing } });
      // A failure may have ended the worker. The view's next wish starts another.
      if (!drawing) this.#stop();
      this.#onChange();
      if (!drawing) return;
    }
    this.#stop();
  }
}
