/** Builds the WebAssembly modules and their bindings. */

import { createHash } from "node:crypto";
import { cpSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { needBindgen } from "./bindgen.js";
import { step } from "./progress.js";
import { root } from "./shell.js";
import { WASM_TARGET, needPackages, wasmEnvironment } from "./toolchain.js";

export const generated = join(root, "www/generated");

/** The solver loads with the page, and the others only when a file needs them. */
export const MODULES = { dpfs: "web", codec: "web-codec", deep_filter: "web-deep-filter" };

/** These bring in nearly all that they all depend on. */
const SHARED = ["rustfft", "serde-wasm-bindgen", "thiserror", "web-sys"];

/**
 * With less inlining, unrolling and copying of loops the solver is a quarter smaller, and no slower: its
 * hot loops ask for what they need. `opt-level=s` would save another tenth, and take three times as long.
 */
const SMALL_LOOPS = [
  "-inline-threshold=50",
  "-inlinehint-threshold=100",
  "-unroll-runtime=false",
  "-unroll-threshold=60",
  "-unroll-peel-max-count=0",
  "-unswitch-threshold=0",
];
const RUSTC_FLAGS = {
  dpfs: ["-Copt-level=2", ...SMALL_LOOPS.map((option) => `-Cllvm-args=${option}`)],
  codec: [],
  deep_filter: [],
};

/** What the progress calls them. */
const TITLES = {
  dpfs: "the solver",
  codec: "the codecs",
  deep_filter: "the voice model's runtime",
};

/**
 * A folder for each module, since all builds write dpfs.wasm and would undo each other.
 * @type {(name: string, env: NodeJS.ProcessEnv) => string}
 */
const folderOf = (name, env) => join(String(env.CARGO_TARGET_DIR), name);

/**
 * @param {keyof typeof MODULES} name
 * @param {NodeJS.ProcessEnv} env
 */
function compile(name, env) {
  // Cargo skips link-time optimisation when it also builds an rlib, so ask for the cdylib alone.
  const what = [
    "--lib",
    "--crate-type",
    "cdylib",
    "--no-default-features",
    "--features",
    MODULES[name],
  ];
  const how = [
    "--release",
    "--locked",
    "--target",
    WASM_TARGET,
    "--target-dir",
    folderOf(name, env),
  ];
  const command = ["rustc", ...how, ...what, "--", ...RUSTC_FLAGS[name]];
  return step(`compiling ${TITLES[name]}`, "cargo", command, { env });
}

/**
 * Writes a compiled module and its bindings to `generated`, unless they are there.
 * @param {keyof typeof MODULES} name
 * @param {NodeJS.ProcessEnv} env
 * @param {string} bindgen
 * @param {boolean} mustBeSmall
 */
async function bind(name, env, bindgen, mustBeSmall) {
  const compiled = join(folderOf(name, env), WASM_TARGET, "release/dpfs.wasm");
  const [result, stamp] = [join(generated, `${name}_bg.wasm`), join(folderOf(name, env), "bound")];
  const optimiser = join(root, "scripts/optimise.js");
  const inputs = [compiled, optimiser, new URL(import.meta.url)].map((path) => readFileSync(path));
  const hash = createHash("sha256").update(Buffer.concat(inputs)).digest("hex");
  const [small, wanted] = [`${hash} small`, mustBeSmall ? `${hash} small` : hash];
  const found = existsSync(result) && existsSync(stamp) ? readFileSync(stamp, "utf8") : "";
  if (found === small || found === wanted) return;

  rmSync(stamp, { force: true });
  const flags = ["--target", "web", "--out-dir", generated, "--out-name", name];
  if (mustBeSmall) flags.push("--remove-name-section");
  await step(`binding ${TITLES[name]}`, bindgen, [...flags, compiled]);
  // The other modules would shrink by a hundredth, and take a minute for it.
  if (mustBeSmall && name === "dpfs") {
    await step(`optimising ${TITLES[name]}`, process.execPath, [optimiser, result]);
  }
  writeFileSync(stamp, wanted);
}

/**
 * Compiles the dependencies that all modules have, once. A copy of them starts each other folder.
 * @param {NodeJS.ProcessEnv} env
 */
async function compileShared(env) {
  const [first, ...others] = Object.keys(MODULES).map((name) => folderOf(name, env));
  if ([first, ...others].some((folder) => existsSync(folder))) return;
  console.log("The first build takes a few minutes. Later ones take seconds.");
  const packages = SHARED.flatMap((name) => ["--package", name]);
  const how = ["--release", "--locked", "--target", WASM_TARGET, "--target-dir", first];
  await step("compiling the libraries", "cargo", ["build", ...how, ...packages], { env });
  for (const other of others) cpSync(first, other, { recursive: true, preserveTimestamps: true });
}

/** The tools are needed last, so they are made ready while the modules compile. */
async function prepare() {
  // This may change the toolchain, so nothing compiles beside it.
  const env = wasmEnvironment();
  const tools = Promise.all([needBindgen(), needPackages()]);
  await compileShared(env);
  return { env, tools };
}

/** @type {ReturnType<typeof prepare> | undefined} */
let preparing;

/**
 * The modules may be built at once.
 * @param {keyof typeof MODULES} name
 * @param {boolean} mustBeSmall
 */
export async function buildModule(name, mustBeSmall) {
  const { env, tools } = await (preparing ??= prepare());
  await compile(name, env);
  const [bindgen] = await tools;
  await bind(name, env, bindgen, mustBeSmall);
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
