/**
 * Runs the solver off the main thread. The preview asks for one short slice of work at a time, so a
 * new request never waits long; a download asks for whole segments.
 */

import { Stretch, addNoise } from "../generated/dpfs.js";
import { release } from "../workers/release.js";
import { serve } from "../workers/serve.js";
import { SOLVER } from "./core.js";
import { outlineOf } from "./outline.js";

/** @import { Run, Settings } from "../generated/dpfs.js" */
/** @import { SolverInput } from "./source.js" */
/** @import { Context } from "../workers/protocol.js" */

/**
 * A spectrogram whose levels are relative to the amplitude `peak`.
 * @typedef {{ columns: number, levels: Uint8Array<ArrayBuffer>, peak: number }} Picture
 */
/** @typedef {typeof handlers} SolverHandlers */

const PROGRESS_MS = 200;
const PICTURE_COLUMNS = 1500;

/**
 * The segments that the preview has loaded. `output` is the audio that it was last sent.
 * @type {Map<number, { stretch: Stretch, run?: Run, output?: Float32Array }>}
 */
const loaded = new Map();

/** @param {SolverInput} input */
function stretchOf({ samples, channels, rate, clean, added }) {
  const noisy = added
    ? addNoise(samples, channels, rate, added.kind, added.level, added.seed, added.first)
    : samples;
  return { noisy, stretch: new Stretch(noisy, channels, rate, added ? samples : clean) };
}

/** @param {number} key */
function entryOf(key) {
  const entry = loaded.get(key);
  if (!entry) throw new Error("The solver's worker lost its audio.");
  return entry;
}

/**
 * @param {number} key
 * @param {Context} context
 */
function currentAudio(key, context) {
  const entry = entryOf(key);
  if (!entry.run) return undefined;
  release(entry.output);
  entry.output = entry.run.output();
  // The iterates of a finished run are many times the size of its audio.
  if (entry.run.status()) {
    entry.run.free();
    delete entry.run;
  }
  const copy = entry.output.slice();
  context.transfer(copy);
  return copy;
}

/** @type {(stretch: Stretch, mostColumns: number, samples?: Float32Array) => Picture} */
function pictureOf(stretch, mostColumns, samples) {
  const [columns, levels, peak] = stretch.spectrogram(mostColumns, samples);
  return { columns, levels, peak };
}

/** @type {(stretch: Stretch, settings: Settings, context: Context) => Float32Array<ArrayBuffer>} */
function solve(stretch, settings, context) {
  const run = stretch.run(settings, false);
  while (!run.status()) context.emit(run.advance(PROGRESS_MS).at(-1)?.iteration);
  const audio = run.output();
  run.free();
  return audio;
}

const handlers = {
  /**
   * Loads a segment, forgets all but those in `keep`, and returns its noisy samples.
   * @param {{ key: number, input: SolverInput, keep: number[] }} args
   * @param {Context} context
   */
  load({ key, input, keep }, context) {
    for (const [other, { stretch, run }] of loaded) {
      if (keep.includes(other)) continue;
      run?.free();
      stretch.free();
      loaded.delete(other);
    }
    const { noisy, stretch } = stretchOf(input);
    loaded.set(key, { stretch });
    context.transfer(noisy);
    return noisy;
  },

  /**
   * Starts a run and takes what steps fit into `budget` milliseconds.
   * @param {{ key: number, settings: Settings, diagnostics: boolean, budget: number }} args
   * @param {Context} context
   */
  start({ key, settings, diagnostics, budget }, context) {
    const began = performance.now();
    const entry = entryOf(key);
    entry.run?.free();
    delete entry.run;
    const run = (entry.run = entry.stretch.run(settings, diagnostics));
    const first = run.latest();
    const left = budget - (performance.now() - began);
    return {
      rows: [first].concat(left > 0 ? run.advance(left) : []),
      status: run.status(),
      noiseLevel: run.noiseLevel(),
      stronglyConvex: run.isStronglyConvex(),
      audio: currentAudio(key, context),
    };
  },

  /**
   * Steps for `budget` milliseconds, and at least once. The last slice always brings audio.
   * @param {{ key: number, budget: number, withAudio: boolean }} args
   * @param {Context} context
   */
  advance({ key, budget, withAudio }, context) {
    const { run } = entryOf(key);
    const rows = run?.advance(budget) ?? [];
    const status = run?.status();
    return { rows, status, audio: withAudio || status ? currentAudio(key, context) : undefined };
  },

  /** @type {(args: { key: number }, context: Context) => Float32Array<ArrayBuffer> | undefined} */
  audio: ({ key }, context) => currentAudio(key, context),

  /**
   * @param {{ key: number, of: "before" | "after" }} args
   * @param {Context} context
   * @returns {Picture}
   */
  picture({ key, of }, context) {
    const { stretch, output } = entryOf(key);
    const picture = pictureOf(stretch, PICTURE_COLUMNS, of === "after" ? output : undefined);
    context.transfer(picture.levels);
    return picture;
  },

  /**
   * The spectrogram and the outline of a segment: of its result with `settings`, and otherwise as it is.
   * @param {{ input: SolverInput, columns: number, settings?: Settings }} args
   * @param {Context} context
   */
  sketch({ input, columns, settings }, context) {
    const { noisy, stretch } = stretchOf(input);
    const audio = settings && solve(stretch, settings, context);
    const picture = pictureOf(stretch, columns, audio);
    const outline = outlineOf(audio ?? noisy, input.channels, 4 * columns);
    stretch.free();
    release(audio);
    return { picture, outline };
  },

  /**
   * A segment's mean spectrum, unless it is silent or too short for one, and its estimated noise.
   * @param {{ key: number }} args
   */
  spectra({ key }) {
    const { stretch } = entryOf(key);
    try {
      return { recording: stretch.meanSpectrum(), noise: stretch.estimatedNoise() };
    } catch (error) {
      if (error instanceof WebAssembly.RuntimeError) throw error;
      return undefined;
    }
  },

  /**
   * The profile of a stretch of noise alone, and any doubt that it is one.
   * @param {{ input: SolverInput }} args
   */
  learn({ input }) {
    const { stretch } = stretchOf(input);
    try {
      return { profile: stretch.meanSpectrum(), doubt: stretch.doubtAsSample() };
    } finally {
      stretch.free();
    }
  },

  /**
   * Solves a segment to the end, and emits the number of each iteration that it reaches. The result
   * goes back in the buffer that the samples came in.
   * @param {{ input: SolverInput, settings: Settings }} args
   * @param {Context} context
   */
  clean({ input, settings }, context) {
    const { stretch } = stretchOf(input);
    const audio = solve(stretch, settings, context);
    stretch.free();
    input.samples.set(audio);
    release(audio);
    context.transfer(input.samples);
    return input.samples;
  },
};

serve(handlers, SOLVER);
