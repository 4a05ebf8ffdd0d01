/**
 * Runs the solver off the main thread. The preview asks for one short slice of work at a time, so a
 * new request never waits long; a download asks for whole segments.
 */

import { Run, addHarm, addNoise, survey as surveyOf } from "../generated/dpfs.js";
import { isHarm } from "../state/store.js";
import { release } from "../workers/release.js";
import { serve } from "../workers/serve.js";
import { SOLVER } from "./core.js";
import { outlineOf } from "./outline.js";
import { loadVoiceModelsFor } from "./voice-model.js";

/** @import { NoiseProfile, Settings, Survey } from "../generated/dpfs.js" */
/** @import { SolverInput } from "./source.js" */
/** @import { Context } from "../workers/protocol.js" */

/**
 * A spectrogram whose levels are relative to the amplitude `peak`.
 * @typedef {{ columns: number, levels: Uint8Array<ArrayBuffer>, peak: number }} Picture
 */
/**
 * A segment's result as it stands, and what a remix of it starts from.
 * @typedef {{ denoised: Float32Array, unreduced: Float32Array | undefined }} Audio
 */
/** @typedef {typeof handlers} SolverHandlers */

const PROGRESS_MS = 200;
const PICTURE_COLUMNS = 1500;

/**
 * The segments that the preview has loaded. `output` is the audio that it was last sent.
 * @type {Map<number, { run: Run, survey?: Survey, output?: Float32Array, mean?: NoiseProfile }>}
 */
const loaded = new Map();

/** @param {SolverInput} input */
function noisyOf({ samples, channels, rate, first, added }) {
  if (!added) return samples;
  const { kind, level, rms, snr, seed } = added;
  return isHarm(kind)
    ? addHarm(samples, channels, rate, kind, rms, snr, seed, first)
    : addNoise(samples, channels, rate, kind, level, seed, first);
}

/** @param {SolverInput} input */
function runOf(input) {
  const { samples, channels, rate, clean, added, inner, survey, first } = input;
  return new Run(noisyOf(input), channels, rate, added ? samples : clean, inner, survey, first);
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
 * @returns {Audio}
 */
function currentAudio(key, context) {
  const entry = entryOf(key);
  release(entry.output);
  entry.output = entry.run.output();
  entry.run.shrink();
  const [denoised, unreduced] = [entry.output.slice(), entry.run.unreduced()];
  context.transfer(denoised);
  if (unreduced) context.transfer(unreduced);
  return { denoised, unreduced };
}

/** @param {Run} run */
const assumptionsOf = (run) => ({
  noiseLevel: run.noiseLevel(),
  changes: run.changes(),
  voiceShare: run.noiseLevel() === undefined ? undefined : run.voiceShare(),
  suitsDeepFilter: run.suitsDeepFilter(),
  stronglyConvex: run.isStronglyConvex(),
});

/** @type {(run: Run, mostColumns: number, samples?: Float32Array) => Picture} */
function pictureOf(run, mostColumns, samples) {
  const [columns, levels, peak] = run.spectrogram(mostColumns, samples);
  return { columns, levels, peak };
}

/** @type {(run: Run, settings: Settings, context: Context) => Float32Array<ArrayBuffer>} */
function solve(run, settings, context) {
  run.unwatch();
  run.start(settings, false, false);
  while (!run.status()) {
    run.advance(PROGRESS_MS);
    context.emit(run.shareDone());
  }
  return run.output();
}

const handlers = {
  /** @param {{ excerpts: SolverInput[] }} args */
  survey: ({ excerpts }) => surveyOf(excerpts.map(noisyOf), excerpts[0].channels, excerpts[0].rate),

  /**
   * Loads a segment, forgets all but those in `keep`, and returns its noisy samples.
   * @param {{ key: number, input: SolverInput, keep: number[] }} args
   * @param {Context} context
   */
  load({ key, input, keep }, context) {
    for (const [other, { run }] of loaded) {
      if (keep.includes(other)) continue;
      run.free();
      loaded.delete(other);
    }
    const run = runOf(input);
    run.estimateIsnr();
    loaded.set(key, { run, survey: input.survey });
    const noisy = run.input();
    context.transfer(noisy);
    return noisy;
  },

  /**
   * Roughly what new settings will make of a short span of a segment, if that can be told at once.
   * @param {{ key: number, settings: Settings, model?: Blob, span: import("../generated/dpfs.js").Span }} args
   * @param {Context} context
   */
  async glimpse({ key, settings, model, span }, context) {
    const { run, survey } = entryOf(key);
    await loadVoiceModelsFor(survey, settings, model);
    const samples = run.glimpse(settings, span.start, span.end);
    if (samples) context.transfer(samples);
    return samples;
  },

  /**
   * Takes up new settings, and what steps fit into `budget` milliseconds. What the settings do not
   * change is kept, unless the run is to start `afresh`.
   * @param {{ key: number, settings: Settings, model?: Blob, diagnostics: boolean, afresh: boolean, budget: number }} args
   * @param {Context} context
   */
  async start({ key, settings, model, diagnostics, afresh, budget }, context) {
    const { run, survey } = entryOf(key);
    await loadVoiceModelsFor(survey, settings, model);
    const began = performance.now();
    const rows = run.start(settings, diagnostics, afresh);
    const left = budget - (performance.now() - began);
    return {
      rows: rows.concat(left > 0 ? run.advance(left) : []),
      status: run.status(),
      ...assumptionsOf(run),
      damage: run.damage(),
      audio: currentAudio(key, context),
    };
  },

  /**
   * Steps for `budget` milliseconds, at least once and at `most` so often. The last slice always brings audio.
   * @param {{ key: number, budget: number, most?: number, withAudio: boolean }} args
   * @param {Context} context
   */
  advance({ key, budget, most, withAudio }, context) {
    const { run } = entryOf(key);
    const rows = run.advance(budget, most);
    const status = run.status();
    // While an earlier stage went on, nothing was known of the noise.
    const assumed = rows.some((row) => row.iteration === 0) ? assumptionsOf(run) : {};
    return {
      rows,
      status,
      assumed,
      audio: withAudio || status ? currentAudio(key, context) : undefined,
    };
  },

  /** @param {{ key: number }} args */
  earlierSteps: ({ key }) => entryOf(key).run.earlierSteps(),

  /** @type {(args: { key: number }, context: Context) => Audio} */
  audio: ({ key }, context) => currentAudio(key, context),

  /**
   * @param {{ key: number, of: "before" | "after" }} args
   * @param {Context} context
   * @returns {Picture}
   */
  picture({ key, of }, context) {
    const { run, output } = entryOf(key);
    const picture = pictureOf(run, PICTURE_COLUMNS, of === "after" ? output : undefined);
    context.transfer(picture.levels);
    return picture;
  },

  /**
   * The spectrogram and the outline of a segment: of its result with `settings`, and otherwise as it
   * is. With a result come the frames at which its noise changes, its damage, and the voice model's share.
   * @param {{ input: SolverInput, columns: number, settings?: Settings, model?: Blob, withAudio?: boolean }} args
   * @param {Context} context
   */
  async sketch({ input, columns, settings, model, withAudio }, context) {
    if (settings) await loadVoiceModelsFor(input.survey, settings, model);
    const run = runOf(input);
    const audio = settings && solve(run, settings, context);
    const picture = pictureOf(run, columns, audio);
    const [shown, changes, voiceShare] = [audio ?? run.input(), run.changes(), run.voiceShare()];
    const [damage, suitsDeepFilter] = [run.damage(), run.suitsDeepFilter()];
    const outline = outlineOf(shown, input.channels, 4 * columns);
    run.free();
    if (withAudio) context.transfer(shown);
    else release(shown);
    const drawing = { picture, outline, changes, voiceShare, damage };
    return { drawing, result: withAudio ? shown : undefined, suitsDeepFilter };
  },

  /**
   * A segment's mean spectrum, unless it is silent or too short for one, and its assumed noise.
   * @param {{ key: number }} args
   */
  spectra({ key }) {
    const entry = entryOf(key);
    try {
      entry.mean ??= entry.run.meanSpectrum();
      return { recording: entry.mean, noise: entry.run.assumedNoise() ?? undefined };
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
    const run = runOf(input);
    try {
      return { profile: run.meanSpectrum(), doubt: run.doubtAsSample() };
    } finally {
      run.free();
    }
  },

  /**
   * Solves a segment to the end, and emits the share of that which is done. The result
   * goes back in the buffer that the samples came in.
   * @param {{ input: SolverInput, settings: Settings, model?: Blob }} args
   * @param {Context} context
   */
  async clean({ input, settings, model }, context) {
    await loadVoiceModelsFor(input.survey, settings, model);
    const run = runOf(input);
    const audio = solve(run, settings, context);
    const [damage, suitsDeepFilter] = [run.damage(), run.suitsDeepFilter()];
    run.free();
    const result = input.samples.subarray(0, audio.length);
    result.set(audio);
    release(audio);
    context.transfer(result);
    return { result, damage, suitsDeepFilter };
  },
};

serve(handlers, SOLVER);
