/**
 * `npm run model [FILE | URL]`: gets DeepFilterNet3 from its makers, or from there, and checks it. Every
 * later build of the site serves it.
 */

import { createReadStream, mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { Readable } from "node:stream";
import { ARCHIVE, readArchive } from "../www/state/voice-model-file.js";
import { fail, root } from "./lib/shell.js";

const PATIENCE_MS = 600_000;
const source = process.argv[2] ?? ARCHIVE.url;

async function open() {
  if (!/^https?:/.test(source)) return Readable.toWeb(createReadStream(source));
  const response = await fetch(source, { signal: AbortSignal.timeout(PATIENCE_MS) });
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  return response.body;
}

/** @param {number} share */
function showProgress(share) {
  if (process.stderr.isTTY) process.stderr.write(`${Math.floor(100 * share)}%\r`);
}

const bytes = await open()
  .then((stream) => readArchive(stream, showProgress))
  .catch((error) => fail(`${source}: ${error.cause?.message ?? error.message}`));
const path = join(process.env.DPFS_MODELS ?? root, ARCHIVE.path);
mkdirSync(dirname(path), { recursive: true });
writeFileSync(path, bytes);
console.log(`DeepFilterNet3 is in ${path}. The next build of the site has it.`);
