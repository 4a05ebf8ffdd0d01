/** @type {(value: unknown) => value is Record<string, unknown>} */
const isPlain = (value) =>
  Array.isArray(value) || (value instanceof Object && value.constructor === Object);

/**
 * Compares arrays and plain objects by their contents, and all else, such as files, by identity. A
 * field that is `undefined` equals one that is missing.
 * @type {(a: unknown, b: unknown) => boolean}
 */
export const isSame = (a, b) =>
  Object.is(a, b) ||
  (isPlain(a) && isPlain(b) && Object.keys({ ...a, ...b }).every((key) => isSame(a[key], b[key])));
