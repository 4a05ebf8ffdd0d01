import { readFile } from "node:fs/promises";
import load from "./index.js";

export * from "./index.js";

/**
 * Node's `fetch` cannot read a file.
 * @param {import("./dpfs.js").InitInput} [source]
 */
export default async function init(source) {
  await load(source ?? (await readFile(new URL("./dpfs_bg.wasm", import.meta.url))));
}
