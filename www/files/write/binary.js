/** Views of bytes, and samples end to end. */

/** @param {Uint8Array} bytes */
export const viewOf = (bytes) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** @param {Uint8Array} bytes */
export const toCode = (bytes) => String.fromCharCode(...bytes);

/** @param {Float32Array[]} planes all of one length */
export function concatFloats(planes) {
  const planar = new Float32Array(planes.length * planes[0].length);
  planes.forEach((plane, channel) => planar.set(plane, channel * plane.length));
  return planar;
}
