import { runPool } from "../workers/pool.js";

/** @typedef {import("../workers/bridge.js").Bridge<import("./lab.worker.js").LabHandlers>} LabWorker */

/**
 * Shares `tasks` between the Lab's workers, and stops them all on a failure or on `signal`.
 * @template Task
 * @param {Task[]} tasks
 * @param {{ signal: AbortSignal, size?: number }} pool
 * @param {(worker: LabWorker, task: Task) => Promise<void>} work
 */
export function inWorkers(tasks, pool, work) {
  return runPool({
    ...pool,
    url: new URL("./lab.worker.js", import.meta.url),
    count: tasks.length,
    task: (/** @type {LabWorker} */ worker, index) => work(worker, tasks[index]),
  });
}
