/** Where a recording is cut. */

import { Plan, probePower } from "../generated/dpfs.js";

/** @typedef {{ frames: number, channels: number, rate: number }} Shape */
/** @import { Segment } from "../generated/dpfs.js" */

/**
 * @template T
 * @param {Shape} recording
 * @param {(plan: Plan) => T} ask
 */
function fromPlan({ frames, channels, rate }, ask) {
  const plan = new Plan(frames, channels, rate);
  const answer = ask(plan);
  plan.free();
  return answer;
}

/** @param {Shape} recording */
export const segmentsOf = (recording) => fromPlan(recording, (plan) => plan.segments());

/**
 * What the survey reads.
 * @param {import("../files/read/open.js").Recording} recording
 */
export async function excerptsOf(recording) {
  const probes = fromPlan(recording, (plan) => plan.probes()).map(async ({ start, end }) =>
    probePower(await recording.read(start, end - start), recording.channels, recording.rate),
  );
  const powers = Float64Array.from(await Promise.all(probes));
  return fromPlan(recording, (plan) => plan.excerpts(powers));
}

/**
 * The index of the segment that plays `frame`.
 * @param {Segment[]} segments
 * @param {number} frame
 */
export function segmentAt(segments, frame) {
  return Math.min(Math.floor(frame / segments[0].own.end), segments.length - 1);
}
