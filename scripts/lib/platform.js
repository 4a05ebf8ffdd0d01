/** How Linux, macOS and Windows differ. The machine is a parameter, so any of them can test all three. */

import { posix, win32 } from "node:path";

/** @typedef {{ platform: NodeJS.Platform, env: NodeJS.ProcessEnv }} Machine such as `process` */

/**
 * The files that a program may be, the likeliest first.
 * @param {string} name a program on PATH, or a path
 * @param {Machine} machine
 */
export function placesOf(name, { platform, env }) {
  const { basename, delimiter, extname, join } = platform === "win32" ? win32 : posix;
  const folders = (env.PATH ?? "").split(delimiter).filter(Boolean);
  // Windows allows quotes around a folder.
  const inFolder = (folder) => join(folder.replace(/^"(.*)"$/, "$1"), name);
  const paths = basename(name) === name ? folders.map(inFolder) : [name];
  if (platform !== "win32") return paths;
  // The `npm` that has no suffix is a script for Unix shells.
  const suffixes = [".exe", ".com", ".cmd", ".bat"];
  if (suffixes.includes(extname(name).toLowerCase())) return paths;
  return paths.flatMap((path) => suffixes.map((suffix) => path + suffix));
}

/**
 * What to spawn for a program. A batch file, as `npm` is on Windows, runs only in cmd.exe.
 * @param {string} path
 * @param {string[]} args
 * @param {Machine} machine
 * @returns {[file: string, args: string[], options: { windowsVerbatimArguments?: boolean }]}
 */
export function invocationOf(path, args, { platform, env }) {
  if (platform !== "win32" || !/\.(cmd|bat)$/i.test(path)) return [path, args, {}];
  const words = [path, ...args].map((word) => {
    if (/["\r\n]|%.*%/.test(word)) throw new Error(`cmd.exe would misread ${word}`);
    // A last backslash would escape the quote.
    return `"${word.replace(/\\+$/, "$&$&")}"`;
  });
  const line = ["/d", "/s", "/c", `"${words.join(" ")}"`];
  return [env.ComSpec ?? "cmd.exe", line, { windowsVerbatimArguments: true }];
}

const BROWSERS = {
  chromium: {
    variable: "CHROME",
    onPath: ["chromium", "chromium-browser", "google-chrome", "chrome"],
    darwin: [
      "Google Chrome.app/Contents/MacOS/Google Chrome",
      "Chromium.app/Contents/MacOS/Chromium",
    ],
    win32: ["Google/Chrome/Application/chrome.exe", "Chromium/Application/chrome.exe"],
  },
  firefox: {
    variable: "FIREFOX",
    onPath: ["firefox-esr", "firefox"],
    darwin: ["Firefox.app/Contents/MacOS/firefox"],
    win32: ["Mozilla Firefox/firefox.exe"],
  },
};

/**
 * The names and paths under which a browser may be found.
 * @param {keyof typeof BROWSERS} browser
 * @param {Machine} machine
 */
export function namesOf(browser, { platform, env }) {
  const { variable, onPath, [platform]: installed = [] } = BROWSERS[browser];
  const [path, folders] =
    platform === "win32"
      ? [win32, [env.ProgramFiles, env["ProgramFiles(x86)"], env.LOCALAPPDATA]]
      : [posix, ["/Applications", env.HOME && `${env.HOME}/Applications`]];
  const paths = folders
    .filter(Boolean)
    .flatMap((folder) => installed.map((name) => path.join(folder, name)));
  return [env[variable], ...onPath, ...paths].filter(Boolean);
}

/** What the other systems' package managers call Debian's packages. */
const PACKAGES = {
  chromium: { darwin: "google-chrome", win32: "Google.Chrome" },
  "chromium-driver": { darwin: "chromedriver", win32: "Chromium.ChromeDriver" },
  "firefox-esr": { darwin: "firefox", win32: "Mozilla.Firefox" },
  ffmpeg: { darwin: "ffmpeg", win32: "Gyan.FFmpeg" },
};

/**
 * How the user can install some of Debian's packages, or their like.
 * @param {string[]} packages
 * @param {Pick<Machine, "platform">} machine
 */
export function adviceFor(packages, { platform }) {
  const names = packages.map((name) => PACKAGES[name]?.[platform] ?? name).join(" ");
  if (platform === "darwin") return `With Homebrew, run: brew install ${names}`;
  if (platform === "win32") return `Run: winget install ${names}`;
  return `On Debian, run: sudo apt-get install ${names}`;
}

/**
 * The file that the path of an address names. It never lies outside `folder`.
 * @param {string} pathname decoded
 * @param {string} folder
 * @param {Pick<Machine, "platform">} machine
 */
export function fileOf(pathname, folder, { platform }) {
  // Normalising an absolute path drops any `..` that would leave it, but not by Windows' own rules.
  const name = posix.normalize(pathname.replaceAll("\\", "/")).replace(/\/$/, "/index.html");
  return (platform === "win32" ? win32 : posix).join(folder, name);
}
