/** Runs other programs for the build scripts. */

import { spawnSync } from "node:child_process";
import { accessSync, constants, statSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { invocationOf, placesOf } from "./platform.js";

/** The top of the checkout. */
export const root = fileURLToPath(new URL("../..", import.meta.url));

/** @typedef {import("node:child_process").SpawnSyncOptions} Options */

/**
 * Ends the script with a message and no stack trace.
 * @param {string} message
 * @returns {never}
 */
export function fail(message) {
  console.error(`dpfs: ${message}`);
  process.exit(1);
}

/**
 * The arguments with which `spawn` and its like start a command on this system.
 * @param {string} command
 * @param {string[]} args
 * @param {Options} [options]
 * @returns {[string, string[], Options]}
 */
export function invocation(command, args, options = {}) {
  const path = process.platform === "win32" ? (find(command) ?? command) : command;
  const [file, line, needed] = invocationOf(path, args, process);
  return [file, line, { ...options, ...needed }];
}

/**
 * Runs a command at the top of the checkout, and ends the script if it fails.
 * @param {string} command
 * @param {string[]} args
 * @param {Options} [options]
 * @returns {string} its standard output, if that was piped
 */
export function run(command, args, options = {}) {
  const defaults = { cwd: root, stdio: /** @type {const} */ ("inherit"), maxBuffer: 1 << 28 };
  const result = spawnSync(...invocation(command, args, { ...defaults, ...options }));
  if (result.error) fail(`could not run ${command}: ${result.error.message}`);
  if (result.status !== 0) fail(`this command failed: ${command} ${args.join(" ")}`);
  return String(result.stdout ?? "").trim();
}

/**
 * Like `run`, but returns what the command printed.
 * @param {string} command
 * @param {string[]} args
 * @param {Options} [options]
 */
export function output(command, args, options = {}) {
  return run(command, args, { stdio: ["ignore", "pipe", "inherit"], ...options });
}

/**
 * The first of `names`, each a program on PATH or a whole path, that can be run.
 * @param {...(string | undefined)} names
 * @returns {string | undefined}
 */
export function find(...names) {
  const paths = names.flatMap((name) => (name ? placesOf(name, process) : []));
  return paths.find((path) => {
    try {
      accessSync(path, constants.X_OK);
      return statSync(path).isFile();
    } catch {
      return false;
    }
  });
}
