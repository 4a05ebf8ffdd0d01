/** What the preview is asked, and what it knows of one segment. */

/** @import { Row, Settings, Span, Status } from "../generated/dpfs.js" */
/** @import { Picture, SolverHandlers } from "./solver.worker.js" */
/** @import { Source } from "./source.js" */

/**
 * `restarts` counts how often the user has asked for the solver to start again. If the request
 * `isWatched`, the segment that is being heard climbs slowly from the recording itself.
 * @typedef {{ source: Source, settings: Settings, diagnostics: boolean, restarts: number, isWatched: boolean }} Request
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
 * @property {("before" | "after" | "spectra" | "earlier")[]} toDraw the pictures that are out of date
 * @property {Row[]} rows
 * @property {Row[]} [earlier] the steps of the stages before the latest, with the estimates that they lacked
 * @property {boolean} [isWatched] whether it climbs slowly, and so is not quite what will be saved
 * @property {boolean} [isDraft] whether DeepFilterNet3 is yet to improve on it
 * @property {Blob} [model] DeepFilterNet3's file, if it was solved with that
 * @property {boolean} [suitsDeepFilter]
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

/**
 * Whether a paused run has yet to get back to where it was.
 * @param {SegmentPreview} segment
 */
export const isReplaying = ({ status, rows, replayTo = 0 }) => !status && rows.length < replayTo;

/**
 * Whether the solver has no more to do there.
 * @param {SegmentPreview | undefined} segment
 */
export const isDone = (segment) => segment?.status !== undefined && !segment.isDraft;

/** @type {(segment: SegmentPreview, ...what: SegmentPreview["toDraw"]) => void} */
export function redraw({ toDraw }, ...what) {
  toDraw.push(...what.filter((one) => !toDraw.includes(one)));
}
