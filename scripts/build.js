/** `npm run build`: writes the static site to dist/ and the npm package to pkg/. */

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { writeFormats } from "./lib/formats.js";
import { licences } from "./lib/licences.js";
import { writePackage } from "./lib/package.js";
import { root } from "./lib/shell.js";
import { MODULES, buildModule, generated, writeVoiceModel } from "./lib/wasm.js";

await Promise.all(Object.keys(MODULES).map(buildModule));
// This module needs one of the npm packages, which that has installed.
const { copyLibraries, writeSite } = await import("./lib/site.js");

await writeFormats();
writeVoiceModel();
copyLibraries();
const libraries = Object.keys(JSON.parse(readFileSync(join(root, "package.json"))).dependencies);
writeFileSync(join(generated, "licences.txt"), licences(Object.values(MODULES), libraries));
writeSite(join(root, "www"), join(root, "dist"));
writePackage(join(root, "pkg"));
console.log("Built the site in dist/ and the npm package in pkg/");
