/** DeepFilterNet3's file, as its makers publish it. src/deep_filter/archive.rs has the same facts. */

export const ARCHIVE = {
  name: "DeepFilterNet3_onnx.tar.gz",
  url: "https://github.com/Rikorose/DeepFilterNet/raw/v0.5.6/models/DeepFilterNet3_onnx.tar.gz",
  bytes: 7_983_136,
  sha256: "c94d91f70911001c946e0fabb4aa9adc37045f45a03b56008cb0c8244cb63616",
  /** Where a site that has the file serves it. Some servers would unpack a name that ends in .gz. */
  path: "models/deepfilternet3.bin",
};

/**
 * Reads the file, and no more of a larger one than shows that.
 * @param {ReadableStream<Uint8Array<ArrayBuffer>>} stream
 * @param {(share: number) => void} onProgress
 * @throws {Error} unless it is that very file
 */
export async function readArchive(stream, onProgress) {
  const [bytes, reader] = [new Uint8Array(ARCHIVE.bytes), stream.getReader()];
  let length = 0;
  for (let part; (part = (await reader.read()).value);) {
    if (length + part.length > ARCHIVE.bytes) {
      await reader.cancel();
      throw new Error(`it is too large to be ${ARCHIVE.name}, which has ${ARCHIVE.bytes} bytes`);
    }
    bytes.set(part, length);
    length += part.length;
    onProgress(length / ARCHIVE.bytes);
  }
  if (length < ARCHIVE.bytes)
    throw new Error(
      `it is cut off, or is not ${ARCHIVE.name}: it has ${length} of ${ARCHIVE.bytes} bytes`,
    );
  const hash = [...new Uint8Array(await crypto.subtle.digest("SHA-256", bytes))];
  if (hash.map((byte) => byte.toString(16).padStart(2, "0")).join("") !== ARCHIVE.sha256)
    throw new Error(`it is damaged, or is not ${ARCHIVE.name}: its SHA-256 differs`);
  return bytes;
}
