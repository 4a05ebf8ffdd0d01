/** What was released, and ways to run what is built now. Nothing may be taken from these lists. */

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { copyFileSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { after } from "node:test";
import { root } from "../../scripts/lib/shell.js";

export const released = (name) => join(root, "tests/released", name);
export const PROFILE = join(root, "tests/samples/profile-v1.json");

export const MODELS = ["studio", "paper"];
export const METHODS = ["adaptive", "plain", "line-search", "fbdc"];
/** The least and the greatest value of each numeric setting. */
export const RANGES = JSON.parse(readFileSync(released("ranges.json"), "utf8"));

/** @param {0 | 1} end */
export const endsOf = (ranges, end) =>
  Object.fromEntries(Object.entries(ranges).map(([name, range]) => [name, range[end]]));

/** `cargo test --all-features` builds the command. `DPFS` names another build of it. */
const DPFS = resolve(root, process.env.DPFS ?? "target/debug/dpfs");

/** The command, in a folder that holds `in.wav` and `profile.json`. */
export function useCommand() {
  const cwd = mkdtempSync(join(tmpdir(), "dpfs-released-"));
  copyFileSync(released("paper/input.wav"), join(cwd, "in.wav"));
  copyFileSync(PROFILE, join(cwd, "profile.json"));
  after(() => rmSync(cwd, { recursive: true }));
  return {
    read: (name) => readFileSync(join(cwd, name)),
    /** Returns what it prints. */
    run(line, expected = 0) {
      const { status, stdout, stderr, error } = spawnSync(DPFS, line.split(" "), { cwd });
      assert.equal(status, expected, `dpfs ${line}: ${error ?? stderr}`);
      return String(stdout);
    },
  };
}

/** The npm package, as Node loads it. */
export async function loadPackage() {
  const dpfs = await import("../../pkg/node.js");
  await dpfs.default();
  return dpfs;
}
