/** Finds what the build and the tests need, and installs whatever is missing. */

import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";
import { adviceFor, namesOf } from "./platform.js";
import { step } from "./progress.js";
import { fail, find, output, root, run } from "./shell.js";

export const WASM_TARGET = "wasm32-unknown-unknown";

const cache = process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache");
const tools = join(cache, "dpfs-tools");
process.env.PATH = [join(tools, "bin"), process.env.PATH].join(delimiter);

/** Another system's `apt-get` has none of Debian's packages. */
const hasApt = () => process.platform === "linux" && find("apt-get") !== undefined;

function needRust() {
  if (!find("cargo")) fail("Rust is missing: install it from https://rustup.rs");
}

/** Installs the npm packages, unless they are newer than the lock file. */
export async function needPackages() {
  const stamp = join(root, "node_modules/.package-lock.json");
  const locked = statSync(join(root, "package-lock.json")).mtimeMs;
  if (existsSync(stamp) && statSync(stamp).mtimeMs >= locked) return;
  const flags = ["--include=dev", "--ignore-scripts", "--no-audit", "--no-fund"];
  await step("installing the npm packages", "npm", ["ci", ...flags]);
}

/**
 * The environment in which cargo can build for WebAssembly. It has its own target folder, because it
 * may use another compiler than native builds do.
 * @returns {NodeJS.ProcessEnv}
 */
export function wasmEnvironment() {
  needRust();
  const env = { ...process.env, CARGO_TARGET_DIR: join(root, "target/wasm") };
  const libraries = output("rustc", ["--print", "target-libdir", "--target", WASM_TARGET]);
  if (existsSync(libraries)) return env;

  const fallback = process.env.WASM_TOOLCHAIN ?? join(cache, "wasm-toolchain");
  if (!existsSync(join(fallback, "ready"))) {
    console.log(`Installing Rust's ${WASM_TARGET} target`);
    const added = spawnSync("rustup", ["target", "add", WASM_TARGET], { stdio: "inherit" });
    if (added.status === 0) return env;
    if (!hasApt()) fail(`Rust's ${WASM_TARGET} target is missing, and rustup cannot add it`);
  }
  const compiler = output("bash", ["scripts/wasm-toolchain"]);
  return { ...env, PATH: [compiler, process.env.PATH].join(delimiter) };
}

/** @type {(program: string, version: string) => boolean} */
export const hasVersion = (program, version) =>
  find(program) !== undefined && output(program, ["--version"]).endsWith(` ${version}`);

/**
 * Builds a program from crates.io into the user's cache, unless it is there or on PATH.
 * @param {string} program
 * @param {string} crate
 * @param {string} version
 * @param {boolean} exact whether no other version will do
 */
function needCrate(program, crate, version, exact) {
  if (exact ? hasVersion(program, version) : find(program)) return;
  needRust();
  console.log(`Installing ${crate} ${version} in ${tools}, which takes a few minutes`);
  // An unoptimised build is done in a third of the time, and these programs have little work to do.
  const flags = ["--debug", "--root", tools, "--version", version, ...(exact ? [] : ["--locked"])];
  const env = { ...process.env, CARGO_PROFILE_DEV_DEBUG: "false" };
  run("cargo", ["install", "--quiet", crate, ...flags], { cwd: homedir(), env });
}

/** wasm-bindgen's programs must have the version of its library. */
export function bindgenVersion() {
  const lock = readFileSync(join(root, "Cargo.lock"), "utf8");
  return (
    /name = "wasm-bindgen"\s+version = "(.+)"/.exec(lock)?.[1] ?? fail("Cargo.lock is damaged")
  );
}

export const findChromium = () => find(...namesOf("chromium", process));
export const findFirefox = () => find(...namesOf("firefox", process));

/**
 * Installs Debian packages as root, and tells anyone else which ones to install.
 * @param {Record<string, string | undefined>} found each package's program, if it is there
 */
export function needSystemPackages(found) {
  const missing = Object.keys(found).filter((name) => !found[name]);
  if (missing.length === 0) return;
  if (process.getuid?.() !== 0 || !hasApt()) {
    fail(`system packages are missing. ${adviceFor(missing, process)}`);
  }
  console.log(`Installing the system packages ${missing.join(" ")}`);
  const env = { ...process.env, DEBIAN_FRONTEND: "noninteractive" };
  run("apt-get", ["update", "-qq"], { env });
  const flags = ["-y", "-qq", "-o", "DPkg::Lock::Timeout=600"];
  run("apt-get", ["install", ...flags, ...missing], { env });
}

/** Whether this is a Linux machine with no PulseAudio or PipeWire running. */
export const lacksSoundServer = () =>
  process.platform === "linux" &&
  !process.env.PULSE_SERVER &&
  !existsSync(join(process.env.XDG_RUNTIME_DIR ?? "/", "pulse/native"));

/** Both browsers, their drivers, ffmpeg, wasm-pack, and all of wasm-bindgen for its test runner. */
export function needTestTools() {
  needSystemPackages({
    chromium: findChromium(),
    "chromium-driver": find("chromedriver"),
    "firefox-esr": findFirefox(),
    ffmpeg: find("ffmpeg"),
    ...(lacksSoundServer() ? { pulseaudio: find("pulseaudio") } : {}),
  });
  needCrate("wasm-bindgen", "wasm-bindgen-cli", bindgenVersion(), true);
  needCrate("wasm-pack", "wasm-pack", "0.15.1", false);
  needCrate("geckodriver", "geckodriver", "0.37.1", false);
}
