/** Bytes, big-endian numbers and text. */

/** @param {Uint8Array} bytes */
export const viewOf = (bytes) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** @param {ArrayLike<number>[]} parts */
export function concat(parts) {
  const whole = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0));
  parts.reduce((at, part) => (whole.set(part, at), at + part.length), 0);
  return whole;
}

/** @param {Uint8Array} bytes */
export const numberOf = (bytes) => bytes.reduce((value, byte) => value * 256 + byte, 0);

/**
 * A negative number comes out in two's complement.
 * @param {number} value
 * @param {number} width in bytes
 */
export const bigEndian = (value, width) =>
  Uint8Array.from({ length: width }, (_, i) => Math.floor(value / 256 ** (width - 1 - i)));

/** @param {number[]} values each takes 32 bits */
export function words(values) {
  const view = new DataView(new ArrayBuffer(4 * values.length));
  values.forEach((value, i) => view.setUint32(4 * i, value));
  return new Uint8Array(view.buffer);
}

/** @param {string} text */
export const utf8 = (text) => new TextEncoder().encode(text);

/** @param {string} code of one byte a letter */
export const fromCode = (code) => Uint8Array.from(code, (letter) => letter.charCodeAt(0));

/** @param {Uint8Array} bytes */
export const toCode = (bytes) => String.fromCharCode(...bytes);

/** @param {Float32Array[]} planes all of one length */
export function concatFloats(planes) {
  const planar = new Float32Array(planes.length * planes[0].length);
  planes.forEach((plane, channel) => planar.set(plane, channel * plane.length));
  return planar;
}
