/** Writes the static site to dist/ and the npm package to pkg/. */

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { writeFormats } from "./formats.js";
import { licences } from "./licences.js";
import { writePackage } from "./package.js";
import { root } from "./shell.js";
import { MODULES, buildModule, generated, writeVoiceModel } from "./wasm.js";

/**
 * @param {{ mustBeSmall: boolean }} options Shrinking the modules takes time, and is no use
 *   to a page that is served from this machine.
 */
export async function build({ mustBeSmall }) {
  await Promise.all(Object.keys(MODULES).map((name) => buildModule(name, mustBeSmall)));
  // This module needs one of the npm packages, which that has installed.
  const { copyLibraries, writeSite } = await import("./site.js");

  await writeFormats();
  writeVoiceModel();
  await copyLibraries();
  const libraries = Object.keys(JSON.parse(readFileSync(join(root, "package.json"))).dependencies);
  writeFileSync(join(generated, "licences.txt"), licences(Object.values(MODULES), libraries));
  writeSite(join(root, "www"), join(root, "dist"));
  writePackage(join(root, "pkg"));
}
