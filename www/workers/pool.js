import { Bridge } from "./bridge.js";

/** Each worker holds a segment's iterates, so more would take too much memory. */
const MOST_WORKERS = 4;

/**
 * Shares `count` tasks between workers, and stops them all on the first failure or on `signal`.
 * Results reach `deliver` in order. No worker gets more than one task ahead of its delivery, so memory
 * does not grow with `count`.
 * @template {import("./protocol.js").Handlers} H
 * @template Result
 * @param {object} job
 * @param {URL} job.url the workers' module
 * @param {number} job.count
 * @param {(worker: Bridge<H>, index: number) => Promise<Result>} job.task
 * @param {(result: Result, index: number) => Promise<void> | void} [job.deliver]
 * @param {AbortSignal} job.signal
 * @param {number} [job.size] the number of workers
 */
export async function runPool({ url, count, task, deliver, signal, size }) {
  size ??= Math.min(navigator.hardwareConcurrency || 2, MOST_WORKERS);
  /** @type {Bridge<H>[]} */
  const workers = Array.from({ length: Math.min(size, count) }, () => new Bridge(url));
  const failed = new AbortController();
  const stop = AbortSignal.any([signal, failed.signal]);
  const closeAll = () => workers.forEach((worker) => worker.close(stop.reason));
  stop.addEventListener("abort", closeAll);

  let next = 0;
  let lastDelivery = Promise.resolve();
  /** @param {Bridge<H>} worker */
  async function work(worker) {
    let ownDelivery = Promise.resolve();
    while (next < count) {
      stop.throwIfAborted();
      const index = next++;
      const result = task(worker, index);
      const previous = ownDelivery;
      ownDelivery = lastDelivery = Promise.all([result, lastDelivery]).then(([value]) => {
        stop.throwIfAborted();
        return deliver?.(value, index);
      });
      ownDelivery.catch((error) => failed.abort(error));
      await Promise.all([result, previous]);
    }
    await ownDelivery;
  }

  try {
    await Promise.all(workers.map(work));
  } finally {
    stop.removeEventListener("abort", closeAll);
    failed.abort();
    closeAll();
  }
}
