/** Builds the two WebAssembly modules and their bindings. */

import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fail, root, run } from "./shell.js";
import { WASM_TARGET, needBindgen, wasmEnvironment } from "./toolchain.js";

export const generated = join(root, "www/generated");

/** The solver loads with the page, and the codecs only when a file needs them. */
export const MODULES = { dpfs: "web", codec: "web-codec" };

/**
 * rustfft's planner links a butterfly for each small prime, which is a sixth of the download. The
 * transform asserts that its size is a power of two, so none of them is ever called.
 */
const UNREACHABLE = /rustfft.*Butterfly(7|11|13|17|19|23|29|31)\D.*process_/;

/** @param {string} path a module, which is rewritten */
async function optimise(path) {
  const { default: binaryen } = await import("binaryen");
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
}

/**
 * @param {string} name
 * @param {string} feature
 */
export async function buildModule(name, feature) {
  needBindgen();
  // A folder for each feature, since both builds write dpfs.wasm and would undo each other.
  const base = wasmEnvironment();
  const target = join(String(base.CARGO_TARGET_DIR), name);
  const env = { ...base, CARGO_TARGET_DIR: target };
  // Cargo skips link-time optimisation when it also builds an rlib, so ask for the cdylib alone.
  const what = ["--lib", "--crate-type", "cdylib", "--no-default-features", "--features", feature];
  const how = ["--quiet", "--release", "--locked", "--target", WASM_TARGET];
  console.log(`Building ${name}.wasm${existsSync(target) ? "" : ", which takes a minute or two"}`);
  run("cargo", ["rustc", ...how, ...what], { env });

  const compiled = join(target, WASM_TARGET, "release/dpfs.wasm");
  const result = join(generated, `${name}_bg.wasm`);
  const stamp = join(target, "bound");
  const script = readFileSync(new URL(import.meta.url));
  const hash = createHash("sha256").update(readFileSync(compiled)).update(script).digest("hex");
  if (existsSync(result) && existsSync(stamp) && readFileSync(stamp, "utf8") === hash) return;

  run("wasm-bindgen", ["--target", "web", "--out-dir", generated, "--out-name", name, compiled]);
  await optimise(result);
  writeFileSync(stamp, hash);
}

/** The solver's module lacks the voice model's weights. `loadVoiceModel` takes them from this file. */
export function writeVoiceModel() {
  const parts = ["net/weights.rnn", "guide.bin"].map((name) =>
    join(root, "src/restore/voice", name),
  );
  writeFileSync(
    join(generated, "voice.bin"),
    Buffer.concat(parts.map((path) => readFileSync(path))),
  );
}
