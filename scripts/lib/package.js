/** Lays out the npm package, which exports the stable part of the bindings alone. */

import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { licences } from "./licences.js";
import { root } from "./shell.js";
import { MODULES, generated } from "./wasm.js";

/** @param {string} target */
export function writePackage(target) {
  rmSync(target, { recursive: true, force: true });
  cpSync(join(root, "npm"), target, { recursive: true });
  for (const name of ["dpfs.js", "dpfs.d.ts", "dpfs_bg.wasm"]) {
    cpSync(join(generated, name), join(target, name));
  }
  // As a module, the weights go wherever a bundler takes the code, whatever `init` is given.
  const weights = readFileSync(join(generated, "voice.bin"), "base64");
  writeFileSync(join(target, "voice.js"), `export default "${weights}";\n`);
  cpSync(join(root, "LICENSE"), join(target, "LICENSE"));
  writeFileSync(join(target, "licences.txt"), licences([MODULES.dpfs], []));

  const version = /^version = "(.+)"/m.exec(readFileSync(join(root, "Cargo.toml"), "utf8"))?.[1];
  const manifest = JSON.parse(readFileSync(join(target, "package.json"), "utf8"));
  writeFileSync(join(target, "package.json"), JSON.stringify({ ...manifest, version }, null, 2));
}
