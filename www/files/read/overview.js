import { release } from "../../workers/release.js";

/**
 * Reads a whole recording for the outline of its waveform.
 *
 * @param {import("./blocks.js").Decoder} decoder
 * @param {number} columns
 * @param {(peaks: Float32Array) => unknown} onBlock awaited after each block
 * @returns {Promise<import("./open.js").Overview>}
 */
export async function scan({ info: { frames, channels }, blockFrames, decode }, columns, onBlock) {
  const peaks = new Float32Array(columns);
  /** @param {number} column */
  const edge = (column) => Math.floor((column * frames) / columns);
  let energy = 0;
  for (let start = 0; start < frames; start += blockFrames) {
    const end = Math.min(start + blockFrames, frames);
    const block = await decode(start, end);
    for (let column = Math.floor((start * columns) / frames); edge(column) < end; column++) {
      const from = Math.max(edge(column), start);
      const to = Math.min(edge(column + 1), end);
      for (let offset = -start; offset + start < block.length; offset += end - start) {
        const [peak, squares] = measure(block, offset + from, offset + to);
        // With more columns than frames, one that has no sample shows the nearest.
        const nearest = edge(column) < start ? 0 : Math.abs(block[offset + from]);
        peaks[column] = Math.max(peaks[column], peak, nearest);
        energy += squares;
      }
    }
    release(block);
    await onBlock(peaks);
  }
  return { peaks, rms: Math.sqrt(energy / (frames * channels)) };
}

/**
 * The largest magnitude and the sum of squares.
 *
 * @param {Float32Array} samples
 * @param {number} from
 * @param {number} to
 */
function measure(samples, from, to) {
  let [largest, sum] = [0, 0];
  for (let i = from; i < to; i++) {
    const square = samples[i] * samples[i];
    if (square > largest) largest = square;
    sum += square;
  }
  return [Math.sqrt(largest), sum];
}
