/**
 * Lays out the static site. Every file but index.html, the service worker and install/ lies in a folder
 * named after the release's contents, so a page can never load files from two releases.
 */

import { createHash } from "node:crypto";
import {
  cpSync,
  existsSync,
  mkdirSync,
  readFileSync,
  readdirSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { dirname, extname, join, relative, sep } from "node:path";
import { build, transformSync } from "esbuild";
import { ARCHIVE } from "../../www/state/voice-model-file.js";
import { root } from "./shell.js";
import { unnest } from "./unnest.js";
import { generated } from "./wasm.js";

/** Every library is served from the site itself. */
export async function copyLibraries() {
  const names = {
    "uPlot.esm.js": "uplot.js",
    "uPlot.d.ts": "uplot.d.ts",
    "uPlot.min.css": "uplot.css",
  };
  for (const [from, to] of Object.entries(names)) {
    cpSync(join(root, "node_modules/uplot/dist", from), join(generated, to));
  }
  await bundleOnDemand(join(root, "scripts/libraries"), join(generated, "libraries"));
}

/**
 * Each file of `source` names what the page takes from a library, and so also serves as its types.
 * @param {string} source
 * @param {string} outdir
 */
async function bundleOnDemand(source, outdir) {
  const names = readdirSync(source);
  rmSync(outdir, { recursive: true, force: true });
  await build({
    entryPoints: names.map((name) => join(source, name)),
    outdir,
    bundle: true,
    splitting: true,
    format: "esm",
    minify: true,
    charset: "utf8",
    plugins: [unnest],
  });
  for (const name of names) cpSync(join(source, name), join(outdir, name.replace(/js$/, "d.ts")));
  cpSync(join(root, "node_modules/wasm-media-encoders/wasm/ogg.wasm"), join(outdir, "vorbis.wasm"));
}

/**
 * @param {string} path
 * @returns {string | Buffer}
 */
function minified(path) {
  const loader = extname(path).slice(1);
  if (loader !== "js" && loader !== "css") return readFileSync(path);
  return transformSync(readFileSync(path), { loader, minify: true, charset: "utf8" }).code;
}

/**
 * @param {string} source a folder like www/, with its generated files
 * @param {string} target
 * @param {string} [models] the folder in which `npm run model` may have kept DeepFilterNet3
 */
export function writeSite(source, target, models = root) {
  const files = new Map(
    readdirSync(source, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile() && !entry.name.endsWith(".d.ts"))
      .map((entry) => join(entry.parentPath, entry.name))
      .sort()
      .map((path) => [relative(source, path).replaceAll(sep, "/"), minified(path)]),
  );
  const hash = createHash("sha256");
  for (const [name, content] of files) hash.update(name).update(content);
  const release = hash.digest("hex").slice(0, 12);

  /** @type {(name: string, content: string | Buffer) => void} */
  const write = (name, content) => {
    mkdirSync(dirname(join(target, name)), { recursive: true });
    writeFileSync(join(target, name), content);
  };
  const [page, worker] = ["index.html", "offline.worker.js"].map((name) => {
    const text = String(files.get(name) ?? "");
    files.delete(name);
    return text;
  });

  rmSync(target, { recursive: true, force: true });
  // An installed app is known by the addresses of its manifest and icons, so they never move.
  for (const [name, content] of files) {
    if (!name.startsWith("install/")) continue;
    write(name, content);
    files.delete(name);
  }
  for (const [name, content] of files) write(`${release}/${name}`, content);
  const hasModel = existsSync(join(models, ARCHIVE.path));
  if (hasModel) write(ARCHIVE.path, readFileSync(join(models, ARCHIVE.path)));
  // Most visitors never need DeepFilterNet3's module, so it is kept only once it has been used.
  const names = [...files.keys()].filter((name) => !name.startsWith("generated/deep_filter"));
  const manifest = JSON.stringify({ release, files: names });
  write("offline.worker.js", `const SITE = ${manifest};\n${worker}`);
  write(
    "index.html",
    page
      .replaceAll(/\b(src|href)="\.\//g, `$1="./${release}/`)
      .replace("<html", `<html data-release="${release}"${hasModel ? " data-has-model" : ""}`),
  );
}
