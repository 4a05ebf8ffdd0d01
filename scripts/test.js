/** `npm test`: every test that needs nothing outside the repository. */

import { readdirSync } from "node:fs";
import { join } from "node:path";
import { root, run } from "./lib/shell.js";
import { needTestTools, wasmEnvironment } from "./lib/toolchain.js";

// The tests expect the built-in voice model, whatever `dpfs model` keeps for this user.
process.env.DPFS_VOICE_MODEL = "none";
needTestTools();
await import("./build.js");

run("cargo", ["test", "--locked", "--all-features"]);

for (const browser of ["--chrome", "--firefox"]) {
  const env = { ...wasmEnvironment(), WASM_BINDGEN_TEST_TIMEOUT: "180" };
  run("wasm-pack", ["test", "--headless", browser, "--mode", "no-install", "--test", "web"], {
    env,
  });
}

const paths = ["tests", "tests/released", "tests/e2e"].flatMap((folder) =>
  readdirSync(join(root, folder))
    .filter((name) => name.endsWith(".test.js"))
    .map((name) => join(folder, name)),
);
const flags = ["--test-concurrency=1", "--test-timeout=900000", "--test-reporter=spec"];
run(process.execPath, ["--test", ...flags, ...paths]);
