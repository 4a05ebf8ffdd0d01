/** Cleans a whole recording on a pool of workers, and encodes it as the segments come in. */

import { createOutput } from "../files/write/output.js";
import { Plan } from "../generated/dpfs.js";
import { runPool } from "../workers/pool.js";
import { release } from "../workers/release.js";
import { SOLVER_WORKER, buffersOf } from "./source.js";

/** @typedef {Parameters<typeof createOutput>[1]} Format */

/**
 * @param {object} job
 * @param {import("./source.js").Source} job.source
 * @param {import("../generated/dpfs.js").Settings} job.settings
 * @param {Format} job.format
 * @param {AbortSignal} job.signal
 * @param {(share: number) => void} job.onProgress
 * @param {(index: number) => Float32Array | undefined} [job.solved] results that exist already
 * @returns {Promise<{ blob: Blob, clipped: number }>}
 */
export async function render({ source, settings, format, signal, onProgress, solved }) {
  const { recording, segments } = source;
  const shares = segments.map(() => 0);
  let total = 0;
  /** @type {(index: number, share: number) => void} */
  const report = (index, share) => {
    total += share - shares[index];
    shares[index] = share;
    onProgress(total / segments.length);
  };

  // The encoder loads while the first segments are solved.
  const opening = createOutput(recording, format);
  opening.catch(() => {});
  const plan = new Plan(recording.frames, recording.channels, recording.rate);
  try {
    await runPool({
      url: SOLVER_WORKER,
      count: segments.length,
      signal,
      /** @param {import("./source.js").SolverWorker} worker */
      async task(worker, index) {
        const known = solved?.(index);
        if (known) return known.slice();
        const input = await source.readSegment(index, worker);
        signal.throwIfAborted();
        return worker.call(
          "clean",
          { input, settings },
          { transfer: buffersOf(input), onEvent: (share) => report(index, share) },
        );
      },
      async deliver(result, index) {
        report(index, 1);
        const output = await opening;
        signal.throwIfAborted();
        // One buffer goes all the way from the decoder to the encoder, so no garbage piles up between.
        const finished = plan.join(index, result);
        const { length } = finished;
        result.set(finished);
        release(finished);
        await output.write(result.subarray(0, length));
      },
    });
    const result = await (await opening).finish();
    signal.throwIfAborted();
    return result;
  } catch (error) {
    await opening.then((output) => output.abort()).catch(() => {});
    throw error;
  } finally {
    plan.free();
  }
}
