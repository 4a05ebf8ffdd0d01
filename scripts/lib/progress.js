/** Runs the build's long steps side by side, and says what they are doing. */

import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { stripVTControlCharacters } from "node:util";
import { fail, invocation, root } from "./shell.js";

/** A step that is over sooner than this had nothing to do, and is not mentioned. */
const QUIET_MS = 1500;
const REPORT_MS = 15_000;
/** Cargo's lines of progress. Whatever else a step prints is passed on. */
const CARGO_PROGRESS =
  /^\s+(Adding|Blocking|Compiling|Downloaded|Downloading|Finished|Locking|Updating) (\S+)/;

/** @type {Set<{ what: string, crate?: string, child: import("node:child_process").ChildProcess }>} */
const running = new Set();

/** @param {string} text */
function say(text) {
  const seconds = Math.round(process.uptime());
  console.log(`${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}  ${text}`);
}

setInterval(() => {
  const steps = [...running].map(({ what, crate }) => (crate ? `${what} (${crate})` : what));
  if (steps.length > 0) say(`Still ${steps.join("; ")}`);
}, REPORT_MS).unref();
// When one step fails, the others must not outlive the script.
process.on("exit", () => running.forEach(({ child }) => child.kill()));

/**
 * Like `run`, but lets other steps go on meanwhile.
 * @param {string} what such as "compiling the solver"
 * @param {string} command
 * @param {string[]} args
 * @param {import("./shell.js").Options} [options]
 * @returns {Promise<void>}
 */
export function step(what, command, args, options = {}) {
  const stdio = ["ignore", "inherit", "pipe"];
  const child = spawn(...invocation(command, args, { cwd: root, stdio, ...options }));
  const entry = { what, child, crate: undefined };
  running.add(entry);
  const notice = setTimeout(say, QUIET_MS, what[0].toUpperCase() + what.slice(1));
  createInterface({ input: child.stderr }).on("line", (line) => {
    const [, verb, crate] = CARGO_PROGRESS.exec(stripVTControlCharacters(line)) ?? [];
    if (verb === "Compiling") entry.crate = crate;
    else if (!verb) console.error(line);
  });
  return new Promise((resolve) => {
    child.on("error", (error) => fail(`could not run ${command}: ${error.message}`));
    child.on("close", (status) => {
      if (status !== 0) fail(`this command failed: ${command} ${args.join(" ")}`);
      clearTimeout(notice);
      running.delete(entry);
      resolve();
    });
  });
}
