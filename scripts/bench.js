/** `npm run bench [-- PART...]`: speed, memory and size, beside the peers in the same run. Linux only. */

import { cpus } from "node:os";
import { fail, find, run } from "./lib/shell.js";
import { findChromium, needSystemPackages } from "./lib/toolchain.js";

const PARTS = ["size", "iteration", "speed", "voice", "repair", "response", "scaling", "memory"];
const chosen = process.argv.length > 2 ? process.argv.slice(2) : PARTS;
if (!chosen.every((part) => PARTS.includes(part))) fail(`the parts are ${PARTS.join(", ")}`);

if (process.platform !== "linux") fail("the measurements need Linux");

const programs = { ffmpeg: find("ffmpeg"), sox: find("sox"), time: find("/usr/bin/time") };
needSystemPackages({ ...programs, chromium: findChromium() });
process.env.DPFS_VOICE_MODEL = "none";
await import("./build.js");
run("cargo", ["build", "--locked", "--release", "--features", "cli"]);

console.log(`\n${cpus().length} cores of ${cpus()[0].model}\n`);
for (const part of chosen) await (await import(`../benches/${part}.js`)).measure();
