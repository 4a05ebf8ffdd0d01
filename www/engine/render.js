/** Cleans a whole recording on a pool of workers, and encodes it as the segments come in. */

import { createOutput } from "../files/write/output.js";
import { Plan } from "../generated/dpfs.js";
import { peakOf } from "../util/peak.js";
import { runPool } from "../workers/pool.js";
import { release } from "../workers/release.js";
import { Spool } from "./headroom.js";
import { SOLVER_WORKER, buffersOf } from "./source.js";

/** @import { Format } from "../files/write/format.js" */
/** @import { Result } from "../files/write/output.js" */

/** About this many bytes of a picture are copied in the time that one sample takes to clean. */
const BYTES_A_SAMPLE = 100;

/** What has been written is too loud for a later peak, so the work begins again. */
const TOO_LOUD = new Error("A restored peak passes full scale.");

/**
 * @param {object} job
 * @param {import("./source.js").Source} job.source
 * @param {import("../generated/dpfs.js").Settings} job.settings
 * @param {Format} job.format
 * @param {AbortSignal} job.signal
 * @param {(share: number) => void} job.onProgress
 * @param {(index: number) => Float32Array | undefined} [job.solved] results that exist already
 * @param {boolean} [job.waits] whether the result is known to pass full scale, and waits to be turned down
 * @returns {Promise<Result & { turnedDown: number }>} the last in decibels
 */
export async function render(job) {
  const { source, settings, format, signal, onProgress, solved, waits } = job;
  const lossy = format.coding?.kbps !== undefined;
  // The library's encoders would clip without a word, so for them every peak must fit.
  const mustFit = lossy || ((settings.repair || format.coding) && format.depth !== "float32");
  const { recording, segments } = source;
  const work = BYTES_A_SAMPLE * recording.frames * recording.channels;
  const cleaning = format.grafted ? work / (work + recording.file.size) : 1;
  const shares = segments.map(() => 0);
  let total = 0;
  /** @type {(index: number, share: number) => void} */
  const report = (index, share) => {
    total += share - shares[index];
    shares[index] = share;
    onProgress((cleaning * total) / segments.length);
  };

  // The encoder loads while the first segments are solved.
  const opening = createOutput(recording, format);
  opening.catch(() => {});
  const plan = new Plan(recording.frames, recording.channels, recording.rate);
  let spool = waits ? new Spool() : undefined;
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
        const { result, damage } = await worker.call(
          "clean",
          { input, settings },
          { transfer: buffersOf(input), onEvent: (share) => report(index, share) },
        );
        source.noteDamage(damage);
        return result;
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
        if (mustFit && !spool && peakOf(result.subarray(0, length)) > 1) {
          if (index > 0) throw TOO_LOUD;
          spool = new Spool();
        }
        if (spool) spool.push(result.subarray(0, length));
        else await output.write(result.subarray(0, length));
      },
    });
    const output = await opening;
    const turnedDown = await spool?.drain((planar) => {
      signal.throwIfAborted();
      return output.write(planar);
    }, lossy);
    const result = await output.finish((share) => {
      signal.throwIfAborted();
      onProgress(cleaning + (1 - cleaning) * share);
    });
    signal.throwIfAborted();
    return { ...result, turnedDown: turnedDown ?? 0 };
  } catch (error) {
    await opening.then((output) => output.abort()).catch(() => {});
    if (error === TOO_LOUD) return render({ ...job, waits: true });
    throw error;
  } finally {
    plan.free();
  }
}
