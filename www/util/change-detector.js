/**
 * Makes a function that says whether its arguments differ from those of its last call.
 * @returns {(...values: unknown[]) => boolean}
 */
export function changeDetector() {
  /** @type {unknown[] | undefined} */
  let last;
  return (...values) => {
    const changed = !last || values.some((value, index) => !Object.is(value, last?.[index]));
    last = values;
    return changed;
  };
}
