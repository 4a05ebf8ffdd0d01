/** `node scripts/optimise.js MODULE`: rewrites a WebAssembly module, smaller and faster. */

import { readFileSync, writeFileSync } from "node:fs";
import binaryen from "binaryen";
import { fail } from "./lib/shell.js";

/**
 * rustfft's planner links a butterfly for each small prime, which is a sixth of the download. The
 * transform asserts that its size is a power of two, so none of them is ever called.
 */
const UNREACHABLE = /rustfft.*Butterfly(7|11|13|17|19|23|29|31)\D.*process_/;

const path = process.argv[2];
// The module lists the features that it uses.
const module = binaryen.readBinary(readFileSync(path));
for (let index = 0; index < module.getNumFunctions(); index++) {
  const each = module.getFunctionByIndex(index);
  if (UNREACHABLE.test(binaryen.Function.getName(each))) {
    binaryen.Function.setBody(each, module.unreachable());
  }
}
binaryen.setOptimizeLevel(2);
binaryen.setShrinkLevel(0);
binaryen.setDebugInfo(false);
module.optimize();
if (!module.validate()) fail(`optimising ${path} broke it`);
writeFileSync(path, module.emitBinary());
module.dispose();
