/**
 * `value`, held between `low` and `high`. If those cross, `low` wins.
 * @type {(value: number, low: number, high: number) => number}
 */
export const clamp = (value, low, high) => Math.max(low, Math.min(value, high));
