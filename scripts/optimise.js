/** `node scripts/optimise.js MODULE`: rewrites a WebAssembly module, smaller and faster. */

import { readFileSync, writeFileSync } from "node:fs";
import binaryen from "binaryen";
import { fail } from "./lib/shell.js";

const path = process.argv[2];
// The module lists the features that it uses.
const module = binaryen.readBinary(readFileSync(path));
binaryen.setOptimizeLevel(2);
binaryen.setShrinkLevel(0);
binaryen.setDebugInfo(false);
module.optimize();
if (!module.validate()) fail(`optimising ${path} broke it`);
writeFileSync(path, module.emitBinary());
module.dispose();
