/** Reads one value of a link. A fault throws an error that names the key and what it takes. */

/** @param {string} text */
export const number = (text) => (text.trim() === "" ? NaN : Number(text));

/**
 * @template {string} T
 * @param {string} key
 * @param {string} text
 * @param {T[]} choices
 */
export function choose(key, text, choices) {
  const choice = choices.find((known) => known === text);
  if (choice === undefined) throw new Error(`${key} must be one of ${choices.join(", ")}`);
  return choice;
}

/**
 * @param {{ name: string, min: number, max: number, scale: string }} spec
 * @param {string} text
 */
export function within({ name, min, max, scale }, text) {
  const value = number(text);
  if (value >= min && value <= max && (scale !== "integer" || Number.isInteger(value)))
    return value;
  throw new Error(
    `${name} must be a ${scale === "integer" ? "whole " : ""}number from ${min} to ${max}`,
  );
}
