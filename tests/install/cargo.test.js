/** `cargo install`, from outside the checkout. It needs the registry and takes minutes. */

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { root } from "../../scripts/lib/shell.js";
import { isnr, melody, parseWav, wavFile } from "../e2e/support/audio.js";

function outside(t) {
  const cwd = mkdtempSync(join(tmpdir(), "dpfs-install-"));
  t.after(() => rmSync(cwd, { recursive: true }));
  // The two installs share their dependencies' builds. Optimising them would take ten times as long.
  const env = {
    ...process.env,
    CARGO_TARGET_DIR: join(root, "target/install"),
    CARGO_PROFILE_DEV_OPT_LEVEL: "0",
  };
  const run = (command, ...args) => execFileSync(command, args, { cwd, env, stdio: "pipe" });

  function installAndClean(...source) {
    run("cargo", "install", "--debug", "--locked", "--features", "cli", "--root", ".", ...source);
    const { clean, noisy } = melody();
    writeFileSync(join(cwd, "in.wav"), wavFile("", noisy).buffer);
    run(join(cwd, "bin/dpfs"), "denoise", "in.wav", "out.wav");
    assert.ok(isnr(clean, noisy, parseWav(readFileSync(join(cwd, "out.wav"))).channels) > 10);
  }
  return { run, installAndClean };
}

test("the packaged crate installs a dpfs that cleans a file", (t) => {
  const { run, installAndClean } = outside(t);
  const packages = join(root, "target/install/package");
  rmSync(packages, { recursive: true, force: true });
  run(
    "cargo",
    "package",
    "--no-verify",
    "--allow-dirty",
    "--manifest-path",
    join(root, "Cargo.toml"),
  );
  const crate = readdirSync(packages).find((name) => name.endsWith(".crate"));
  run("tar", "xzf", join(packages, crate));
  installAndClean("--path", crate.replace(".crate", ""));
});

test("so does a git URL", (t) => {
  outside(t).installAndClean("--git", pathToFileURL(root).href);
});
