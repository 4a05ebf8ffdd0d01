/** Slows a run to what the eye and the ear can follow. */

/** The time between two slices of a watched run. */
const TICK_MS = 110;
/** A slice has one more step for every so many that are done, so that a long run takes seconds too. */
const STEPS_TO_SPEED_UP = 16;

/** @param {number} done the steps of the present stage */
export const stepsInSlice = (done) => 1 + Math.floor(done / STEPS_TO_SPEED_UP);

export class Pace {
  #last = -Infinity;
  #wake = () => {};

  get isDue() {
    return performance.now() - this.#last >= TICK_MS;
  }

  tick() {
    this.#last = performance.now();
  }

  /**
   * Ends when the next slice is due, or on `interrupt`.
   * @returns {Promise<void>}
   */
  wait() {
    return new Promise((resolve) => {
      this.#wake = resolve;
      setTimeout(resolve, this.#last + TICK_MS + 1 - performance.now());
    });
  }

  interrupt() {
    this.#wake();
  }
}
