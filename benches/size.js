/** What the page loads before its first result, gzipped file by file. */

import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { root } from "../scripts/lib/shell.js";
import { report } from "./support/report.js";

/** The page fetches these on demand, and the icons and licences never. */
const LEFT_OUT =
  /examples|models|install|\blab\b|generated.(codec|deep_filter|voice|libraries)|write.encode|licences/;

export function measure() {
  const sizes = readdirSync(join(root, "dist"), { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name))
    .filter((path) => !LEFT_OUT.test(path.slice(root.length)))
    .map((path) => ({ path, kB: gzipSync(readFileSync(path)).length / 1000 }));
  const total = sizes.reduce((sum, { kB }) => sum + kB, 0);
  const wasm = sizes.find(({ path }) => path.endsWith(".wasm"))?.kB.toFixed(0);
  report("Site, gzipped, without what loads on demand", total, "kB", 450, `${wasm} kB is wasm`);
}
