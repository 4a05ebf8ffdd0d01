/** Firefox plays nothing without a sound device, so a machine that has none gets a silent one. */

import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { lacksSoundServer } from "../../../scripts/lib/toolchain.js";

/** Returns the environment for a browser, and a function that stops the server. */
export async function startSoundServer(folder) {
  if (!lacksSoundServer()) return { env: process.env, stop() {} };
  const socket = join(folder, "socket");
  const modules = [
    "module-null-sink",
    `module-native-protocol-unix socket=${socket} auth-anonymous=1`,
  ];
  const flags = [
    "-n",
    "--exit-idle-time=-1",
    "--use-pid-file=no",
    ...modules.flatMap((m) => ["-L", m]),
  ];
  const home = { HOME: folder, XDG_RUNTIME_DIR: folder };
  const server = spawn("pulseaudio", flags, { env: { ...process.env, ...home }, stdio: "ignore" });
  while (!existsSync(socket)) {
    if (server.exitCode !== null) throw new Error("pulseaudio would not start");
    await setTimeout(50);
  }
  return { env: { ...process.env, PULSE_SERVER: `unix:${socket}` }, stop: () => server.kill() };
}
