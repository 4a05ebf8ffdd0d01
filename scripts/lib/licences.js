/** Gathers the licences of everything that a build bundles. */

import { readFileSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { output, root } from "./shell.js";
import { WASM_TARGET } from "./toolchain.js";

/** The package names no release of FFmpeg, but the encoder holds the version that it signs with. */
function aacEncoderVersion() {
  const bundle = "node_modules/@mediabunny/aac-encoder/dist/bundles/mediabunny-aac-encoder.mjs";
  const version = /Lavc(\d+\.\d+\.\d+)/.exec(readFileSync(join(root, bundle), "latin1"))?.[1];
  if (!version) throw new Error("the AAC encoder's licence needs its version, which was not found");
  return version;
}

/** The encoders that npm packages hold as WebAssembly, without their licences. */
const compiledIn = () => ({
  "@mediabunny/mp3-encoder": [
    "LAME 3.100 (LGPL-2.0-or-later)",
    "https://lame.sourceforge.io",
    "lgpl",
  ],
  "@mediabunny/aac-encoder": [
    `FFmpeg's AAC encoder, libavcodec ${aacEncoderVersion()} (LGPL-2.1-or-later)`,
    "https://git.ffmpeg.org/ffmpeg.git, built as that package's README says",
    "lgpl",
  ],
  "wasm-media-encoders": [
    "libvorbis and libogg (BSD-3-Clause)",
    "https://xiph.org/downloads",
    "xiph",
  ],
});

/**
 * @param {string} title
 * @param {string} folder
 */
function notice(title, folder) {
  const names = readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isFile() && /^(licen[cs]e|copying|notice)/i.test(entry.name))
    .map((entry) => entry.name);
  const texts = names.map((name) => readFileSync(join(folder, name), "utf8").trim());
  return { title, text: texts.join("\n\n") };
}

/** @param {string} name */
function packageNotices(name) {
  const folder = join(root, "node_modules", name);
  const { version, license, repository } = JSON.parse(readFileSync(join(folder, "package.json")));
  const source = (repository.url ?? repository).replace("git+", "");
  const own = notice(`${name} ${version} (${license}), source at ${source}`, folder);
  const [title, home, licence] = compiledIn()[name] ?? [];
  if (!title) return [own];
  return [
    own,
    notice(`${title}, in ${name}, source at ${home}`, join(root, "scripts/licences", licence)),
  ];
}

/**
 * The notices for the crates behind the given cargo features, and for the given npm packages.
 * Packages with the same text share it.
 * @param {string[]} features
 * @param {string[]} packages
 */
export function licences(features, packages) {
  const common = ["--locked", "--no-default-features", "--features", features.join()];
  const tree = ["tree", "--edges", "normal,no-proc-macro", "--prefix", "none", ...common];
  const used = output("cargo", [...tree, "--target", WASM_TARGET]).split("\n");
  const metadata = [
    "metadata",
    "--quiet",
    "--format-version",
    "1",
    "--filter-platform",
    WASM_TARGET,
  ];
  /** @type {{ name: string, version: string, license: string, repository: string | null, manifest_path: string }[]} */
  const crates = JSON.parse(output("cargo", [...metadata, ...common])).packages;

  const notices = crates
    .filter(({ name, version }) =>
      used.some((line) => `${line} `.startsWith(`${name} v${version} `)),
    )
    .map(({ name, version, license, repository, manifest_path }) => {
      const source = repository ? `, source at ${repository}` : "";
      return notice(`${name} ${version} (${license})${source}`, dirname(manifest_path));
    });
  // Both the site and the package have the voice model, which is no crate.
  const rnnoise = "RNNoise's trained weights, from nnnoiseless 0.5.2 (BSD-3-Clause)";
  const source = "source at https://github.com/jneem/nnnoiseless";
  notices.push(notice(`${rnnoise}, ${source}`, join(root, "src/restore/voice/net")));
  const deepFilter =
    "DeepFilterNet3's trained weights, where the site has them (MIT OR Apache-2.0)";
  const makers =
    "by Hendrik Schröter and others, source at https://github.com/Rikorose/DeepFilterNet";
  notices.push(notice(`${deepFilter}, ${makers}`, join(root, "scripts/licences/deepfilternet")));
  notices.push(...packages.flatMap(packageNotices));

  /** @type {Map<string, string[]>} */
  const titles = new Map();
  for (const { title, text } of notices) titles.set(text, [...(titles.get(text) ?? []), title]);
  const sections = [...titles].map(([text, names]) => `${names.join("\n")}\n\n${text}\n`);
  return sections.join(`\n${"=".repeat(80)}\n\n`);
}
