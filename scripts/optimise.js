/** `node scripts/optimise.js MODULE`: rewrites a WebAssembly module, smaller and faster. */

import { readFileSync, writeFileSync } from "node:fs";
import binaryen from "binaryen";
import { fail } from "./lib/shell.js";

/**
 * rustfft's planner links an algorithm for every size, which is a fifth of the download. The transform
 * asserts that its size is a power of two, so none of these is ever called. Nor is the way that leaves
 * the input as it was.
 */
const UNREACHABLE = [
  /rustfft.*Butterfly(3|5|6|7|9|10|11|12|13|15|17|19|23|24|29|31)\D.*process_/,
  /rustfft.*(mixed_radix|good_thomas|raders|bluesteins|design_prime)/,
  /rustfft.*process_immutable/,
];

const path = process.argv[2];
// The module lists the features that it uses.
const module = binaryen.readBinary(readFileSync(path));
for (let index = 0; index < module.getNumFunctions(); index++) {
  const each = module.getFunctionByIndex(index);
  if (UNREACHABLE.some((pattern) => pattern.test(binaryen.Function.getName(each)))) {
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
