/** A page that holds only the modules of www/files. Serve the `www` folder for it. */

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../../../scripts/lib/shell.js";

/** A file of tests/formats, in the form that the page's `fileOf` takes. */
export const fixture = (name) => readFileSync(join(root, "tests/formats", name), "base64");

/** Gives `page` the globals `openRecording`, `createOutput`, `fileOf` and `toBase64`. */
export async function loadFileModules(page, site) {
  // Any document of the site will do.
  await page.goto(`${site.url}files/read/open.js`);
  await page.evaluate(async () => {
    Object.assign(
      window,
      await import("/files/read/open.js"),
      await import("/files/write/output.js"),
    );
    window.fileOf = (base64) => new File([Uint8Array.fromBase64(base64)], "no extension");
    window.toBase64 = (array) => new Uint8Array(array.buffer).toBase64();
  });
  return page;
}

/** What the page's `toBase64` was given. */
export const floatsOf = (base64) =>
  new Float32Array(new Uint8Array(Buffer.from(base64, "base64")).buffer);
