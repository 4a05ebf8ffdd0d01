/** Finds or builds the program that writes a module's JavaScript bindings. */

import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { step } from "./progress.js";
import { find, root } from "./shell.js";
import { bindgenVersion, hasVersion } from "./toolchain.js";

/**
 * The manifest is not in the repository, where a second package with a program would make
 * `cargo install --git` ask which is meant. The program has little to do, so it is not optimised.
 * @param {string} version
 */
const manifestFor = (version) => `[package]
name = "bindgen"
edition = "2024"

[[bin]]
name = "bindgen"
path = "../../scripts/bindgen.rs"

[dependencies]
wasm-bindgen-cli-support = "=${version}"

[profile.dev]
debug = false
debug-assertions = false
overflow-checks = false
incremental = false

[workspace]
`;

/** @returns {Promise<string>} wasm-bindgen itself if the tests have installed it, or else our part of it */
export async function needBindgen() {
  const version = bindgenVersion();
  if (hasVersion("wasm-bindgen", version)) return "wasm-bindgen";
  const folder = join(root, "target/bindgen");
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "Cargo.toml"), manifestFor(version));
  const flags = ["--target-dir", folder];
  await step("compiling the bindings' generator", "cargo", ["build", ...flags], { cwd: folder });
  return String(find(join(folder, "debug/bindgen")));
}
