/** Stands in for a worker in the libraries' bundles. See `unnest.js`. */

/**
 * Runs a worker's script in the caller's thread, and returns what the caller takes for that worker.
 * @param {(self: EventTarget) => void} script
 */
export function sameThread(script) {
  const [inside, outside] = [new EventTarget(), new EventTarget()];
  /** @param {EventTarget} target */
  const sendTo = (target) => (/** @type {unknown} */ data) =>
    queueMicrotask(() => target.dispatchEvent(new MessageEvent("message", { data })));
  script(Object.assign(inside, { postMessage: sendTo(outside) }));
  return Object.assign(outside, { postMessage: sendTo(inside), terminate() {} });
}
