/**
 * Cleans a whole recording on a pool of workers, and encodes it as the segments come in. `Finish`, in Rust,
 * joins them and decides what is written when. This file schedules the work and stores what must wait.
 */

import { openRecording } from "../files/read/open.js";
import { createOutput } from "../files/write/output.js";
import { Finish } from "../generated/dpfs.js";
import { runPool } from "../workers/pool.js";
import { destinationOf, speakersOf } from "./destination.js";
import { isFinishing } from "./finishing.js";
import { withModelIfNeeded } from "./model-store.js";
import { SOLVER_WORKER, buffersOf } from "./source.js";

/** @import { Format } from "../files/write/format.js" */
/** @import { Recording } from "../files/read/open.js" */
/** @import { Result } from "../files/write/output.js" */

/** About this many bytes of a picture are copied in the time that one sample takes to clean. */
const BYTES_A_SAMPLE = 100;
/** A saved file is read back this many samples at a time. */
const PROOF_SAMPLES = 1 << 20;
/** The share of the progress bar that a lossy encoder gets, if it must wait for the whole result. */
const LOSSY_SHARE = 0.4;

/** Ends the pool's work, so that it can begin again. */
const RESTART = new Error("What has been written needs finishing after all.");

/**
 * @param {object} job
 * @param {import("./source.js").Source} job.source
 * @param {import("../generated/dpfs.js").Settings} job.settings
 * @param {Format} job.format
 * @param {AbortSignal} job.signal
 * @param {(share: number) => void} job.onProgress
 * @param {(index: number) => Float32Array | undefined} [job.solved] results that exist already
 * @param {boolean} [job.isRestart] whether a first attempt has shown that the whole result must wait
 * @returns {Promise<Result & { report: import("../generated/dpfs.js").Report }>}
 */
export async function render(job) {
  const { source, settings, format, signal, onProgress, solved, isRestart = false } = job;
  const { recording, segments } = source;
  const work = BYTES_A_SAMPLE * recording.frames * recording.channels;
  const cleaning = format.grafted ? work / (work + recording.file.size) : 1;
  const isLossy = format.coding?.kbps !== undefined;
  const solving = cleaning * (isLossy && isFinishing(settings) ? 1 - LOSSY_SHARE : 1);
  const shares = segments.map(() => 0);
  let total = 0;
  /** @type {(index: number, share: number) => void} */
  const report = (index, share) => {
    total += share - shares[index];
    shares[index] = share;
    onProgress((solving * total) / segments.length);
  };

  const { frames, channels, rate } = recording;
  const storing = { isLossy, depth: format.depth, isEncoded: Boolean(format.coding) };
  const destination = destinationOf(storing, await speakersOf(recording));
  const finish = new Finish(frames, channels, rate, settings, destination, isRestart);
  // The encoder loads while the first segments are solved.
  let opening = createOutput(recording, format);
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
    for (; ; opening = createOutput(recording, format)) {
      const output = await opening;
      for (const [index, blob] of held.entries()) {
        const piece = new Float32Array(await blob.arrayBuffer());
        signal.throwIfAborted();
        await output.write(finish.apply(piece));
        // Only a file that is checked may have to be written again.
        if (!finish.needsProof()) held[index] = new Blob();
        onProgress(solving + ((cleaning - solving) * (index + 1)) / held.length);
      }
      const result = await output.finish((share) => {
        signal.throwIfAborted();
        onProgress(cleaning + (1 - cleaning) * share);
      });
      const isChecked =
        !finish.needsProof() ||
        (await readBack(result.blob, recording, finish, signal).catch(() => false));
      signal.throwIfAborted();
      if (isChecked && finish.mustRedo()) continue;
      const report = finish.report();
      if (!isChecked) report.warnings.push("its loudness could not be checked after encoding");
      return { ...result, report };
    }
  } catch (error) {
    await opening.then((output) => output.abort()).catch(() => {});
    if (error === RESTART) return render({ ...job, isRestart: true });
    throw error;
  } finally {
    finish.free();
  }
}

/**
 * Decodes a saved file, so that `finish` can measure what the encoder has made of the sound.
 * @param {Blob} blob
 * @param {Recording} recording that it was made from
 * @param {Finish} finish
 * @param {AbortSignal} signal
 * @returns {Promise<boolean>} whether its new sound could be told from any other
 */
async function readBack(blob, { origin }, finish, signal) {
  const file = new File([blob], "result");
  let saved = await openRecording(file);
  try {
    const [tracks, track] = [saved.origin?.tracks.length ?? 1, origin?.track ?? 0];
    if (tracks > 1) {
      if (tracks !== origin?.tracks.length && track > 0) return false;
      saved.close();
      saved = await openRecording(file, track);
    }
    const { frames, channels, rate } = saved;
    const { speakers } = (await saved.describe()).labels;
    const count = Math.floor(PROOF_SAMPLES / channels);
    for (let start = 0; start < frames; start += count) {
      signal.throwIfAborted();
      finish.prove(await saved.read(start, count), channels, rate, speakers);
    }
    return true;
  } finally {
    saved.close();
  }
}
