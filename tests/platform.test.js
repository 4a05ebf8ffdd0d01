/** The scripts' knowledge of Linux, macOS and Windows. */

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { test } from "node:test";
import { adviceFor, fileOf, invocationOf, namesOf, placesOf } from "../scripts/lib/platform.js";
import { find, output, root } from "../scripts/lib/shell.js";

const linux = { platform: "linux", env: { PATH: "/usr/bin::/opt/bin", HOME: "/home/ann" } };
const mac = { platform: "darwin", env: { PATH: "/usr/bin", HOME: "/Users/ann" } };
const windows = {
  platform: "win32",
  env: {
    PATH: 'C:\\Tools;"C:\\Program Files\\nodejs\\";',
    ProgramFiles: "C:\\Program Files",
    LOCALAPPDATA: "C:\\Users\\ann\\AppData\\Local",
  },
};

test("a program is looked for on PATH, and on Windows only with a suffix", () => {
  assert.deepEqual(placesOf("npm", linux), ["/usr/bin/npm", "/opt/bin/npm"]);
  const places = placesOf("npm", windows);
  assert.equal(places[0], "C:\\Tools\\npm.exe");
  assert.ok(places.includes("C:\\Program Files\\nodejs\\npm.cmd"));
  assert.ok(places.every((path) => /^C:.*\.\w{3}$/.test(path)));
});

test("a path is not looked for on PATH", () => {
  assert.deepEqual(placesOf("/usr/bin/time", mac), ["/usr/bin/time"]);
  assert.deepEqual(placesOf("D:\\a\\chrome.EXE", windows), ["D:\\a\\chrome.EXE"]);
  assert.equal(placesOf("D:\\a\\bindgen", windows)[0], "D:\\a\\bindgen.exe");
});

test("only a batch file on Windows goes through a shell, with each word quoted", () => {
  assert.deepEqual(invocationOf("a.cmd", ["x y"], linux), ["a.cmd", ["x y"], {}]);
  assert.deepEqual(invocationOf("cargo.exe", ["x y"], windows), ["cargo.exe", ["x y"], {}]);
  assert.deepEqual(invocationOf("C:\\P F\\npm.CMD", ["pack", "C:\\R&D\\"], windows), [
    "cmd.exe",
    ["/d", "/s", "/c", '""C:\\P F\\npm.CMD" "pack" "C:\\R&D\\\\""'],
    { windowsVerbatimArguments: true },
  ]);
  for (const word of ['a"b', "%PATH%"]) {
    assert.throws(() => invocationOf("npm.cmd", [word], windows), /misread/);
  }
});

test("browsers are looked for where each system installs them, after the user's choice", () => {
  const expected = [
    ["chromium", windows, "C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe"],
    ["chromium", windows, `${windows.env.LOCALAPPDATA}\\Google\\Chrome\\Application\\chrome.exe`],
    ["firefox", windows, "C:\\Program Files\\Mozilla Firefox\\firefox.exe"],
    ["chromium", mac, "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome"],
    ["firefox", mac, "/Users/ann/Applications/Firefox.app/Contents/MacOS/firefox"],
  ];
  for (const [browser, machine, path] of expected) {
    assert.ok(namesOf(browser, machine).includes(path), path);
  }
  const chosen = { ...linux, env: { FIREFOX: "/opt/fox" } };
  assert.deepEqual(namesOf("firefox", chosen), ["/opt/fox", "firefox-esr", "firefox"]);
});

test("each system is advised its own package manager and names", () => {
  const advice = (machine) => adviceFor(["chromium-driver", "firefox-esr"], machine);
  assert.match(advice(linux), /apt-get install chromium-driver firefox-esr$/);
  assert.match(advice(mac), /brew install chromedriver firefox$/);
  assert.match(advice(windows), /winget install Chromium.ChromeDriver Mozilla.Firefox$/);
});

test("the server's files stay in its folder, whichever way the slashes lean", () => {
  assert.equal(fileOf("/a/", "/site", linux), "/site/a/index.html");
  assert.equal(fileOf("/", "C:\\site", windows), "C:\\site\\index.html");
  for (const path of ["/../x", "//../../x", "/..\\..\\x"]) {
    assert.equal(fileOf(path, "/site", linux), "/site/x");
    assert.equal(fileOf(path, "C:\\site", windows), "C:\\site\\x");
  }
});

test("on this system, npm runs and a folder is no program", () => {
  assert.match(output("npm", ["--version"]), /^\d+\.\d+/);
  assert.equal(find(root), undefined);
});

test("a step that fails shows its errors without cargo's progress, and ends the build", () => {
  const failing = "console.error('   Compiling serde v1\\nerror: oops'); process.exit(3)";
  const script = `import { step } from "./scripts/lib/progress.js";
    await step("trying", process.execPath, ["--eval", ${JSON.stringify(failing)}]);
    console.log("went on");`;
  const args = ["--input-type=module", "--eval", script];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, {
    cwd: root,
    encoding: "utf8",
  });
  assert.equal(status, 1);
  assert.match(stderr, /^error: oops\ndpfs: this command failed/);
  assert.doesNotMatch(stdout, /went on/);
});
