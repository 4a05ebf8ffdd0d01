/** Runs the Lab's experiments. The page cancels one by ending the worker. */

import { SOLVER } from "../engine/core.js";
import { Trial, counterexample } from "../generated/dpfs.js";
import { messageOf } from "../util/errors.js";
import { serve } from "../workers/serve.js";

/** @import { Settings } from "../generated/dpfs.js" */
/** @import { Context } from "../workers/protocol.js" */
/** @import { Excerpt } from "./signal.js" */

/** @typedef {typeof handlers} LabHandlers */

const REPORT_MS = 100;

/**
 * Starts something on the excerpt's test signal.
 * @template Started
 * @param {Excerpt} excerpt
 * @param {(trial: Trial) => Started} start
 */
function begin({ name, samples, channels, rate, snr, seed }, start) {
  let trial;
  try {
    trial = new Trial(samples, channels, rate, snr, seed);
  } catch (cause) {
    throw new Error(`${name}: ${messageOf(cause)}.`, { cause });
  }
  const started = start(trial);
  trial.free();
  return started;
}

const handlers = {
  /**
   * Emits the share that is done, the distances that are new, and how the search for the minimiser ended.
   * @param {{ excerpt: Excerpt, settings: Settings, freezes: boolean }} args
   * @param {Context} context
   */
  convergence({ excerpt, settings, freezes }, { emit }) {
    const run = begin(excerpt, (trial) => trial.convergence(settings, freezes));
    for (let going = true, sent = 0; going;) {
      const due = performance.now() + REPORT_MS;
      while (going && performance.now() < due) going = run.step();
      const distances = run.distances(sent);
      sent += distances.length;
      emit({ share: run.progress(), distances, search: run.search() });
    }
    const rate = run.rate();
    run.free();
    return rate;
  },

  /**
   * Emits the laps of each turn, and returns the objective that each of the lanes has reached.
   * @param {{ excerpt: Excerpt, settings: Settings, budget: number }} args
   * @param {Context} context
   */
  race({ excerpt, settings, budget }, { emit }) {
    const race = begin(excerpt, (trial) => trial.race(settings, budget));
    for (let laps; (laps = race.turn());) emit(laps);
    const objectives = [...race.objectives()];
    race.free();
    return objectives;
  },

  /**
   * Emits the iterations done, and returns the last ISNR.
   * @param {{ excerpt: Excerpt, settings: Settings }} args
   * @param {Context} context
   */
  isnr({ excerpt, settings }, { emit }) {
    const run = begin(excerpt, (trial) => trial.run(settings));
    while (!run.status()) emit(run.advance(REPORT_MS).length);
    const isnr = run.isnr();
    run.free();
    return isnr ?? NaN;
  },

  /**
   * Emits the ISNRs that are new, with the most steps that are left.
   * @param {{ id: "declipping" | "dereverberation", excerpt: Excerpt, snr: number, concave: boolean, inertia: boolean }} args
   * @param {Context} context
   */
  ablation({ id, excerpt, snr, concave, inertia }, { emit }) {
    const run = begin(excerpt, (trial) => trial[id](snr, concave, inertia));
    do {
      const due = performance.now() + REPORT_MS;
      const isnrs = [];
      for (let isnr; performance.now() < due && (isnr = run.step()) !== undefined;)
        isnrs.push(isnr);
      emit({ isnrs, left: run.stepsLeft() });
    } while (run.stepsLeft() > 0);
    run.free();
  },

  /** @param {{ epsilon: number, iterations: number }} args */
  counterexample: ({ epsilon, iterations }) => ({
    plain: counterexample(undefined, iterations),
    adaptive: counterexample(epsilon, iterations),
  }),
};

serve(handlers, SOLVER);
