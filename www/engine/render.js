/**
 * Cleans a whole recording on a pool of workers, and encodes it as the segments come in. `Finish`, in Rust,
 * joins them and decides what is written when. This file schedules the work and stores what must wait.
 */

import { createOutput } from "../files/write/output.js";
import { Finish } from "../generated/dpfs.js";
import { runPool } from "../workers/pool.js";
import { withModelIfNeeded } from "./model-store.js";
import { SOLVER_WORKER, buffersOf } from "./source.js";

/** @import { Format } from "../files/write/format.js" */
/** @import { Result } from "../files/write/output.js" */

/** About this many bytes of a picture are copied in the time that one sample takes to clean. */
const BYTES_A_SAMPLE = 100;

/** Ends the pool's work, so that it can begin again. */
const RESTART = new Error("What has been written needs finishing after all.");

/**
 * @param {Format} format
 * @returns {import("../generated/dpfs.js").Destination}
 */
function destinationOf({ coding, depth }) {
  const lossless = depth === "float32" ? "float" : "integer";
  // The library's encoders would clip without a word.
  return { storage: coding?.kbps === undefined ? lossless : "lossy", neverClip: Boolean(coding) };
}

/**
 * @param {object} job
 * @param {import("./source.js").Source} job.source
 * @param {import("../generated/dpfs.js").Settings} job.settings
 * @param {Format} job.format
 * @param {AbortSignal} job.signal
 * @param {(share: number) => void} job.onProgress
 * @param {(index: number) => Float32Array | undefined} [job.solved] results that exist already
 * @param {boolean} [job.isRestart] whether a first attempt has shown that the whole result must wait
 * @returns {Promise<Result & { turnedDown: number }>} the last in decibels
 */
export async function render(job) {
  const { source, settings, format, signal, onProgress, solved, isRestart = false } = job;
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

  const { frames, channels, rate } = recording;
  const finish = new Finish(frames, channels, rate, settings, destinationOf(format), isRestart);
  // The encoder loads while the first segments are solved.
  const opening = createOutput(recording, format);
  opening.catch(() => {});
  /** @type {Blob[]} the pieces that wait for the second pass. A browser moves large blobs to disk. */
  const held = [];
  try {
    await runPool({
      url: SOLVER_WORKER,
      count: segments.length,
      signal,
      /** @param {import("./source.js").SolverWorker} worker */
      async task(worker, index) {
        const known = solved?.(index);
        if (known) return known.slice();
        const { result, damage } = await withModelIfNeeded(async (model) => {
          const input = await source.readSegment(index, worker);
          signal.throwIfAborted();
          const how = {
            transfer: buffersOf(input),
            onEvent: (/** @type {number} */ share) => report(index, share),
          };
          return worker.call("clean", { input, settings, model }, how);
        });
        source.noteDamage(damage);
        return result;
      },
      async deliver(result, index) {
        report(index, 1);
        const output = await opening;
        signal.throwIfAborted();
        const piece = finish.measure(index, result);
        const route = finish.route();
        if (route === "restart") throw RESTART;
        if (route === "hold") held.push(new Blob([piece]));
        else await output.write(piece);
      },
    });
    const output = await opening;
    for (let blob; (blob = held.shift());) {
      const piece = new Float32Array(await blob.arrayBuffer());
      signal.throwIfAborted();
      await output.write(finish.apply(piece));
    }
    const result = await output.finish((share) => {
      signal.throwIfAborted();
      onProgress(cleaning + (1 - cleaning) * share);
    });
    signal.throwIfAborted();
    return { ...result, turnedDown: finish.turnedDown() };
  } catch (error) {
    await opening.then((output) => output.abort()).catch(() => {});
    if (error === RESTART) return render({ ...job, isRestart: true });
    throw error;
  } finally {
    finish.free();
  }
}
