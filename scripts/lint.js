/** `npm run lint`: the formatters, the linters and the type checker. */

import { run } from "./lib/shell.js";
import { WASM_TARGET, wasmEnvironment } from "./lib/toolchain.js";

// The page's types come from the generated bindings.
await import("./build.js");

run("cargo", ["fmt", "--check"]);
run("rustfmt", ["--check", "--edition", "2024", "scripts/bindgen.rs"]);
run("cargo", ["clippy", "--locked", "--all-targets", "--all-features", "--", "-D", "warnings"]);
// Some code exists only in WebAssembly. Debian's compiler for that, where it stands in, has no clippy.
const env = wasmEnvironment();
if (env.PATH === process.env.PATH) {
  run("cargo", ["clippy", "--locked", "--target", WASM_TARGET, "--", "-D", "warnings"], { env });
}
run("cargo", ["doc", "--locked", "--no-deps", "--all-features"], {
  env: { ...process.env, RUSTDOCFLAGS: "-D warnings" },
});
run("npx", ["prettier", "--check", "."]);
run("npx", ["eslint", "--max-warnings", "0", "."]);
run("npx", ["tsc"]);
