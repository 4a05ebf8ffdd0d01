/** Saves the codecs' tables of output formats, so that the page's menu need not load the codecs. */

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { generated } from "./wasm.js";

export async function writeFormats() {
  const codec = await import(String(pathToFileURL(join(generated, "codec.js"))));
  codec.initSync({ module: readFileSync(join(generated, "codec_bg.wasm")) });
  const [formats, lossy, videos] = codec.formats();
  /** @type {(name: string, type: string, rows: object[]) => string} */
  const table = (name, type, rows) =>
    `/** @type {import("./codec.js").${type}[]} */\nexport const ${name} = ${JSON.stringify(rows)};\n`;
  writeFileSync(
    join(generated, "formats.js"),
    table("FORMATS", "Format", formats) +
      table("LOSSY", "Lossy", lossy) +
      table("VIDEOS", "Video", videos),
  );
}
