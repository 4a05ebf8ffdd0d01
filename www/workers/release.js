/**
 * Frees an array that nothing will read again, without waiting for the garbage collector, which lets
 * tens of megabytes pile up in every thread.
 *
 * Never pass one that came in a message or from a file: Chromium would keep it and no longer count it.
 * @param {Float32Array | undefined} array made by this thread
 */
export function release(array) {
  /** @type {ArrayBuffer | undefined} */ (array?.buffer)?.transfer?.(0);
}
