/** @param {number[]} values */
export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/**
 * Prints a figure beside the most that it should be.
 * @param {string} name
 * @param {number} value
 * @param {string} unit
 * @param {number} target
 * @param {string} [detail]
 */
export function report(name, value, unit, target, detail = "") {
  const figure = `${Number(value.toPrecision(3))} ${unit}`.padStart(9);
  const verdict = `${value <= target ? "within" : "MISSES"} ${target} ${unit}`.padEnd(14);
  console.log(`${name.padEnd(48)} ${figure}  ${verdict} ${detail}`);
}
