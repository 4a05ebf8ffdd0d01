/**
 * Gives the preview the loudness and the even voices that a download will have. They depend on the whole
 * result, so that is solved and measured in the background. Until then, the gain from before holds.
 */

import { Forecast } from "../generated/dpfs.js";
import { changeDetector } from "../util/change-detector.js";
import { isAbort } from "../util/errors.js";
import { isSame } from "../util/same.js";
import { runPool } from "../workers/pool.js";
import { destinationOf, speakersOf } from "./destination.js";
import { withModelIfNeeded } from "./model-store.js";
import { SOLVER_WORKER } from "./source.js";

/** @import { Report, Settings } from "../generated/dpfs.js" */
/** @import { Request } from "./preview.js" */

/**
 * @typedef {object} Demand
 * @property {Request} request
 * @property {import("./destination.js").Storing} storing
 * @property {boolean} mayWork whether the processor can be spared
 * @property {(index: number) => Float32Array | undefined} solved results that exist already
 */

/** @typedef {{ request: Request, forecast: Forecast }} Measured */

/** One move of a slider is usually followed by another, which would undo the measuring. */
const REST_MS = 400;

/** @param {Settings} settings */
export const isFinishing = ({ loudness, levelVoices }) =>
  loudness !== undefined || Boolean(levelVoices);

/**
 * Whether what was measured for one request holds for another.
 * @type {(measured: Request, wanted: Request) => boolean}
 */
function serves(measured, wanted) {
  const apart = { loudness: undefined, levelVoices: undefined };
  return (
    measured.source === wanted.source &&
    // Another voice model comes with a restart.
    measured.restarts === wanted.restarts &&
    (Boolean(measured.settings.levelVoices) || !wanted.settings.levelVoices) &&
    isSame({ ...measured.settings, ...apart }, { ...wanted.settings, ...apart })
  );
}

export class Finishing {
  /** @type {Report | undefined} what a download will do, once that is known */
  report;
  /** @type {{ request: Request, share: number, stop: AbortController } | undefined} */
  measuring;
  /** @type {Measured | undefined} */
  #measured;
  /** @type {WeakMap<Float32Array, Float32Array> | undefined} the finished sounds, while there is a gain */
  #finished;
  #demandChanged = changeDetector();
  /** @type {Demand | undefined} */
  #demand;
  #events;

  /** @param {{ onChange(): void, onGain(): void, onError(error: unknown): void }} events */
  constructor(events) {
    this.#events = events;
  }

  /** @param {Demand} demand */
  want(demand) {
    const { request, storing, mayWork } = demand;
    if (!this.#demandChanged(request, mayWork, ...Object.values(storing))) return;
    const before = this.#demand;
    this.#demand = demand;
    if (!isFinishing(request.settings)) {
      this.#stop();
      this.report = undefined;
      this.#setGain(false);
    } else if (this.#measured && serves(this.#measured.request, request)) {
      this.#stop();
      if (before?.request !== request || !isSame(before.storing, storing)) this.#plan();
    } else {
      this.report = undefined;
      if (!mayWork || (this.measuring && !serves(this.measuring.request, request))) this.#stop();
      if (mayWork && !this.measuring) this.#measure(demand).catch(this.#fail);
    }
  }

  /**
   * @param {Float32Array} samples planar
   * @param {number} first the frame of the recording at which they begin
   * @param {boolean} isOriginal if so, they are also made as loud as the result
   */
  apply(samples, first, isOriginal) {
    if (!this.#finished || !this.#measured) return samples;
    const finished =
      this.#finished.get(samples) ?? this.#measured.forecast.apply(samples, first, isOriginal);
    this.#finished.set(samples, finished);
    return finished;
  }

  close() {
    this.#stop();
    this.#measured?.forecast.free();
    this.#measured = this.#demand = undefined;
  }

  /** @param {unknown} error */
  #fail = (error) => isAbort(error) || this.#events.onError(error);

  #stop() {
    this.measuring?.stop.abort();
    this.measuring = undefined;
  }

  /** @param {boolean} hasGain */
  #setGain(hasGain) {
    if (!hasGain && !this.#finished) return;
    this.#finished = hasGain ? new WeakMap() : undefined;
    this.#events.onGain();
  }

  #plan() {
    if (!this.#measured || !this.#demand) return;
    const { request, storing } = this.#demand;
    // The speakers were given when the measuring began.
    this.report = this.#measured.forecast.plan(request.settings, destinationOf(storing, 0));
    this.#setGain(true);
  }

  /** @param {Demand} demand */
  async #measure({ request, solved }) {
    const { source, settings } = request;
    const measuring = (this.measuring = { request, share: 0, stop: new AbortController() });
    const { signal } = measuring.stop;
    const { frames, channels, rate } = source.recording;
    /** @type {Forecast | undefined} */
    let unused;
    try {
      if (this.#measured) await new Promise((resolve) => setTimeout(resolve, REST_MS));
      const speakers = await speakersOf(source.recording);
      signal.throwIfAborted();
      const forVoices = Boolean(settings.levelVoices);
      const forecast = (unused = new Forecast(frames, channels, rate, speakers, forVoices));
      await runPool({
        url: SOLVER_WORKER,
        count: source.segments.length,
        // The preview needs a core of its own.
        size: (navigator.hardwareConcurrency || 2) > 2 ? 2 : 1,
        signal,
        /** @param {import("./source.js").SolverWorker} worker */
        async task(worker, index) {
          const input = await source.readSegment(index, worker);
          // The worker adds the noise of any experiment.
          const original = await worker.call("load", { key: 0, input, keep: [] });
          const known = solved(index);
          if (known) return { result: known, original };
          const { result } = await withModelIfNeeded((model) =>
            worker.call("clean", { input, settings, model }),
          );
          return { result, original };
        },
        deliver: ({ result, original }, index) => {
          forecast.measure(index, result, original);
          measuring.share = (index + 1) / source.segments.length;
          this.#events.onChange();
        },
      });
      signal.throwIfAborted();
      [unused, this.#measured] = [this.#measured?.forecast, { request, forecast }];
      this.#plan();
    } finally {
      unused?.free();
      if (this.measuring === measuring) this.measuring = undefined;
      this.#events.onChange();
    }
  }
}
