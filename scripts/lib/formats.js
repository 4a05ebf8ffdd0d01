/** Saves the codecs' table of output formats, so that the page's menu need not load the codecs. */

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { generated } from "./wasm.js";

export async function writeFormats() {
  const codec = await import(String(pathToFileURL(join(generated, "codec.js"))));
  codec.initSync({ module: readFileSync(join(generated, "codec_bg.wasm")) });
  const type = '/** @type {import("./codec.js").Format[]} */';
  const table = `export const FORMATS = ${JSON.stringify(codec.formats())};`;
  writeFileSync(join(generated, "formats.js"), `${type}\n${table}\n`);
}
