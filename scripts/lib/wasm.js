/** Builds the two WebAssembly modules and their bindings. */

import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { root, run } from "./shell.js";
import { WASM_TARGET, needBindgen, wasmEnvironment } from "./toolchain.js";

export const generated = join(root, "www/generated");

/** The solver loads with the page, and the codecs only when a file needs them. */
export const MODULES = { dpfs: "web", codec: "web-codec" };

const WASM_FEATURES = [
  "simd",
  "bulk-memory",
  "bulk-memory-opt",
  "nontrapping-float-to-int",
  "sign-ext",
  "mutable-globals",
  "reference-types",
  "multivalue",
];

/**
 * @param {string} name
 * @param {string} feature
 * @param {string} [folder]
 */
export function buildModule(name, feature, folder = generated) {
  needBindgen();
  // A folder for each feature, since both builds write dpfs.wasm and would undo each other.
  const base = wasmEnvironment();
  const target = join(String(base.CARGO_TARGET_DIR), name);
  const env = { ...base, CARGO_TARGET_DIR: target };
  // Cargo skips link-time optimisation when it also builds an rlib, so ask for the cdylib alone.
  const what = ["--lib", "--crate-type", "cdylib", "--no-default-features", "--features", feature];
  run("cargo", ["rustc", "--release", "--locked", "--target", WASM_TARGET, ...what], { env });

  const compiled = join(target, WASM_TARGET, "release/dpfs.wasm");
  const result = join(folder, `${name}_bg.wasm`);
  const stamp = join(target, "bound");
  const hash = createHash("sha256").update(readFileSync(compiled)).digest("hex");
  if (existsSync(result) && existsSync(stamp) && readFileSync(stamp, "utf8") === hash) return;

  console.log(`Binding and optimising ${name}`);
  run("wasm-bindgen", ["--target", "web", "--out-dir", folder, "--out-name", name, compiled]);
  const features = WASM_FEATURES.map((feature) => `--enable-${feature}`);
  const optimiser = join(root, "node_modules/binaryen/bin/wasm-opt");
  run(process.execPath, [optimiser, "-O2", ...features, result, "-o", result]);
  writeFileSync(stamp, hash);
}
