/**
 * One document's steps of Undo and Redo. A step holds only the values that it changed, so undoing it
 * leaves alone a setting that was changed while another document was open.
 */

import { isSame } from "../util/same.js";

/** @typedef {Record<string, Record<string, any>>} Values by group and by name */
/** @typedef {{ group: string, name: string, before: unknown, after: unknown }[]} Step */

/** Older steps are forgotten. */
const MOST_STEPS = 200;

/**
 * `values` with one side of a step. A group that the step did not touch keeps its identity.
 * @template {Values} Snapshot
 * @param {Snapshot} values
 * @param {Step} step
 * @param {"before" | "after"} side
 * @returns {Snapshot}
 */
const withStep = (values, step, side) =>
  step.reduce(
    (all, change) => ({
      ...all,
      [change.group]: { ...all[change.group], [change.name]: change[side] },
    }),
    values,
  );

export class History {
  /** @type {Step[]} */
  #done = [];
  /** @type {Step[]} */
  #undone = [];
  /** @type {Values} what the next step starts from */
  #last = {};

  get canUndo() {
    return this.#done.length > 0;
  }

  get canRedo() {
    return this.#undone.length > 0;
  }

  /**
   * Has the next step start from these values, whatever came before.
   * @param {Values} now
   */
  resume(now) {
    this.#last = now;
  }

  /**
   * Makes one step of all that has changed since the last call, or since `resume`.
   * @param {Values} now
   */
  commit(now) {
    const step = Object.entries(this.#last).flatMap(([group, last]) =>
      Object.keys({ ...last, ...now[group] })
        .filter((name) => !isSame(last[name], now[group][name]))
        .map((name) => ({ group, name, before: last[name], after: now[group][name] })),
    );
    this.#last = now;
    if (step.length === 0) return;
    this.#done = [...this.#done, step].slice(-MOST_STEPS);
    this.#undone = [];
  }

  /**
   * Makes the page's own correction of the last step a part of it. As a step of its own it could never
   * be undone, since undoing it would bring it about again.
   * @param {Values} now with the correction
   */
  amend(now) {
    const step = this.#done.pop();
    this.resume(step ? withStep(this.#last, step, "before") : now);
    this.commit(now);
  }

  /**
   * @template {Values} Snapshot
   * @param {"undo" | "redo"} direction
   * @param {Snapshot} now
   * @returns {Snapshot} the values to put in force
   */
  travel(direction, now) {
    this.commit(now);
    const isBack = direction === "undo";
    const step = (isBack ? this.#done : this.#undone).pop();
    if (!step) return now;
    (isBack ? this.#undone : this.#done).push(step);
    return (this.#last = withStep(now, step, isBack ? "before" : "after"));
  }
}
