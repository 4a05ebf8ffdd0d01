/** What the user has changed since a recording was opened, to be undone and redone. */

/** @import { State, Store } from "../state/store.js" */

/**
 * @typedef {Pick<State, "settings" | "noiseSample" | "profile" | "experiment" | "diagnostics">
 *   & { selection: import("./playback.js").Playback["selection"] }} Step
 */

/** Older steps are forgotten. */
const MOST_STEPS = 200;

/** @type {(a: Step, b: Step) => boolean} */
function isSame(a, b) {
  /** @param {Step} step */
  const text = (step) => JSON.stringify({ ...step, profile: undefined });
  return a.profile === b.profile && text(a) === text(b);
}

export class Edits {
  /** @type {Step[]} */
  #steps = [];
  /** The step that is in force. */
  #at = -1;
  #store;
  #playback;

  /**
   * @param {Store} store
   * @param {import("./playback.js").Playback} playback
   */
  constructor(store, playback) {
    this.#store = store;
    this.#playback = playback;
  }

  get canUndo() {
    return this.#at > 0;
  }

  get canRedo() {
    return this.#at < this.#steps.length - 1;
  }

  /** Makes one step of all that has changed since the last call. The first call marks the beginning. */
  commit() {
    const { settings, noiseSample, profile, experiment, diagnostics } = this.#store.state;
    const { selection } = this.#playback;
    const step = { settings, noiseSample, profile, experiment, diagnostics, selection };
    if (this.#at >= 0 && isSame(step, this.#steps[this.#at])) return;
    this.#steps = [...this.#steps.slice(0, this.#at + 1), step].slice(-MOST_STEPS);
    this.#at = this.#steps.length - 1;
  }

  /**
   * Has the page's own correction of the last step replace it. As a step of its own it could never be
   * undone, since undoing it would bring it about again.
   * @param {() => void} change
   */
  correct(change) {
    this.commit();
    this.#steps.length = this.#at--;
    change();
    this.commit();
  }

  undo() {
    this.commit();
    if (this.canUndo) this.#restore(--this.#at);
  }

  redo() {
    this.commit();
    if (this.canRedo) this.#restore(++this.#at);
  }

  /** @param {number} index */
  #restore(index) {
    const { selection, ...state } = this.#steps[index];
    if (selection !== this.#playback.selection) this.#playback.select(selection);
    this.#store.update(state);
  }
}
