/**
 * The largest magnitude.
 * @param {Float32Array} samples
 */
export function peakOf(samples) {
  let peak = 0;
  for (let n = 0; n < samples.length; n++) {
    const size = Math.abs(samples[n]);
    if (size > peak) peak = size;
  }
  return peak;
}
