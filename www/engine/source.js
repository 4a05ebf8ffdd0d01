/** What the solver is given: a recording in segments, with any added noise or clean reference. */

import { parameters } from "../generated/dpfs.js";
import { excerptsOf, segmentsOf } from "./segments.js";

/** @import { Recording } from "../files/read/open.js" */
/** @import { DamageKind, Span, Survey } from "../generated/dpfs.js" */
/** @import { AddedKind } from "../state/store.js" */
/** @import { SolverHandlers } from "./solver.worker.js" */

/** @typedef {import("../workers/bridge.js").Bridge<SolverHandlers>} SolverWorker */

/**
 * One segment, ready to be sent to a worker. With `added`, the worker adds that noise or damage to `samples`.
 * @typedef {object} SolverInput
 * @property {Float32Array} samples planar
 * @property {number} channels
 * @property {number} rate
 * @property {number} first the frame of the recording at which it begins
 * @property {Float32Array} [clean]
 * @property {Omit<AddedNoise, "sound"> & { kind: AddedKind }} [added]
 * @property {Span} [inner] the frames to restore, if the rest are only context
 * @property {Survey} [survey]
 */

/**
 * Noise to add, at an RMS of `level`: a synthetic kind, or a loop's channels at unit RMS. Damage goes
 * by the recording's `rms` and the `snr`.
 * @typedef {{ sound: AddedKind | Float32Array[], level: number, rms: number, snr: number, seed: number }} AddedNoise
 */

export const SOLVER_WORKER = new URL("./solver.worker.js", import.meta.url);

/** @param {SolverInput} input */
export const buffersOf = ({ samples, clean }) => [samples, clean].flatMap((a) => a?.buffer ?? []);

export class Source {
  /** @type {Survey | undefined} once a segment has been read */
  survey;
  /** @type {Set<DamageKind>} the kinds marked in any segment, which the survey's excerpts may lack */
  damageKinds = new Set();
  /** @type {Promise<Survey> | undefined} */
  #surveying;
  #noise;
  #reference;

  /**
   * @param {Recording} recording
   * @param {{ noise?: AddedNoise, reference?: Recording }} [extras]
   */
  constructor(recording, { noise, reference } = {}) {
    this.recording = recording;
    this.segments = segmentsOf(recording);
    this.#noise = noise;
    this.#reference = reference;
  }

  /** The RMS of the added noise, if that is white and within the range of the setting. */
  get whiteLevel() {
    const { sound, level = 0 } = this.#noise ?? {};
    const spec = parameters({}).find(({ spec }) => spec.name === "noiseLevel")?.spec;
    return sound === "white" && spec && level >= spec.min && level <= spec.max ? level : undefined;
  }

  /** @param {Record<DamageKind, number[]>} damage the marks of a segment */
  noteDamage(damage) {
    for (const [kind, marks] of Object.entries(damage)) {
      if (marks.length > 0) this.damageKinds.add(/** @type {DamageKind} */ (kind));
    }
  }

  /**
   * A segment with its context and the survey, which the first call has `worker` make.
   * @param {number} index
   * @param {SolverWorker} worker
   * @returns {Promise<SolverInput>}
   */
  async readSegment(index, worker) {
    const survey = await (this.#surveying ??= this.#survey(worker));
    const { context, read } = this.segments[index];
    const inner = { start: read.start - context.start, end: read.end - context.start };
    return { ...(await this.read(context)), inner, survey };
  }

  /** @param {SolverWorker} worker */
  async #survey(worker) {
    try {
      // It loads while the excerpts are read.
      worker.start();
      const spans = await excerptsOf(this.recording);
      const excerpts = await Promise.all(spans.map((span) => this.read(span)));
      const transfer = excerpts.flatMap(buffersOf);
      return (this.survey = await worker.call("survey", { excerpts }, { transfer }));
    } catch (error) {
      // The next worker may fare better.
      this.#surveying = undefined;
      throw error;
    }
  }

  /**
   * @param {Span} span
   * @returns {Promise<SolverInput>}
   */
  async read({ start, end }) {
    const { rate, channels } = this.recording;
    const samples = await this.recording.read(start, end - start);
    const input = { samples, channels, rate, first: start };
    if (!this.#noise) {
      return { ...input, clean: await this.#reference?.read(start, end - start) };
    }
    const { sound, ...amount } = this.#noise;
    if (typeof sound === "string") return { ...input, added: { kind: sound, ...amount } };

    const { level, seed } = amount;
    const clean = samples.slice();
    for (let channel = 0; channel < channels; channel++) {
      const loop = sound[channel % sound.length];
      const signal = samples.subarray(channel * (end - start), (channel + 1) * (end - start));
      // The seed picks where the loop begins.
      let at = (start + seed * 48_271) % loop.length;
      for (let n = 0; n < signal.length; n++) {
        signal[n] += level * loop[at];
        if (++at === loop.length) at = 0;
      }
    }
    return { ...input, clean };
  }
}
