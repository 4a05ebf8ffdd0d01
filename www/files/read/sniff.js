/** Reads the headers of the two kinds of file that Web Audio decodes exactly in every browser. */

/**
 * @typedef {object} Header
 * @property {"flac" | "wav"} kind
 * @property {number} rate
 * @property {number} channels
 * @property {number} frames
 * @property {number} bits
 */

/**
 * @param {ArrayBuffer} bytes a whole file
 * @returns {Header | undefined} nothing unless it is FLAC or plain integer WAV
 */
export function sniff(bytes) {
  const view = new DataView(bytes);
  if (bytes.byteLength < 44) return undefined;
  if (code(view, 0) === "fLaC") return flac(view);
  if (code(view, 0) === "RIFF" && code(view, 8) === "WAVE") return wav(view);
  return undefined;
}

/** @type {(view: DataView) => Header} */
function flac(view) {
  const packed = view.getUint32(18);
  return {
    kind: "flac",
    rate: packed >>> 12,
    channels: ((packed >> 9) & 7) + 1,
    bits: ((packed >> 4) & 31) + 1,
    frames: (packed & 15) * 2 ** 32 + view.getUint32(22),
  };
}

/** @type {(view: DataView) => Header | undefined} */
function wav(view) {
  if (code(view, 12) !== "fmt " || view.getUint16(20, true) !== 1) return undefined;
  const [channels, block, bits] = [22, 32, 34].map((at) => view.getUint16(at, true));
  if (block * 8 !== channels * bits) return undefined;
  // Ordinary files have a chunk or two before their audio.
  for (let at = 12, chunks = 0; at + 8 <= view.byteLength && chunks < 16; chunks++) {
    const size = view.getUint32(at + 4, true);
    if (code(view, at) === "data") {
      return { kind: "wav", rate: view.getUint32(24, true), channels, bits, frames: size / block };
    }
    at += 8 + size + (size % 2);
  }
  return undefined;
}

/**
 * @param {DataView} view
 * @param {number} at
 */
function code(view, at) {
  return String.fromCharCode(...new Uint8Array(view.buffer, at, 4));
}
