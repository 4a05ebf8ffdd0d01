/** A page that holds only the modules of www/files. Serve the `www` folder for it. */

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../../../scripts/lib/shell.js";

/** A file of tests/formats, in the form that the page's `fileOf` takes. */
export const fixture = (name) => readFileSync(join(root, "tests/formats", name), "base64");

/** Gives `page` the globals `openRecording`, `createOutput`, `chooseFormat`, `fileOf` and `toBase64`. */
export async function loadFileModules(page, site) {
  // Any document of the site will do.
  await page.goto(`${site.url}files/read/open.js`);
  await page.evaluate(async () => {
    Object.assign(
      window,
      await import("/files/read/open.js"),
      await import("/files/write/output.js"),
      await import("/files/write/format.js"),
    );
    window.fileOf = (base64) => new File([Uint8Array.fromBase64(base64)], "no extension");
    window.toBase64 = (array) => new Uint8Array(array.buffer).toBase64();
  });
  return page;
}

/** Opens a file and saves it unchanged, as Download would for this wish and this sound track. */
export function resave(page, bytes, wish = {}, track = undefined) {
  return page.evaluate(
    async ([bytes, wish, track]) => {
      const recording = await window.openRecording(window.fileOf(bytes), track);
      const { format, remarks } = await window.chooseFormat(recording, wish);
      const output = await window.createOutput(recording, format);
      for (let start = 0; start < recording.frames; start += 30_011) {
        await output.write(await recording.read(start, 30_011));
      }
      const { blob, leftOut } = await output.finish();
      recording.close();
      const { frames, rate, warnings } = recording;
      const saved = { bytes: window.toBase64(await blob.bytes()) };
      return { ...saved, format, remarks, leftOut, source: { frames, rate, warnings } };
    },
    [bytes, wish, track],
  );
}

/** What the page's `toBase64` was given. */
export const floatsOf = (base64) =>
  new Float32Array(new Uint8Array(Buffer.from(base64, "base64")).buffer);
