/** Peak memory on two hours of stereo. */

import { rmSync } from "node:fs";
import { peakOfCommand, peakOfPage } from "./support/memory.js";
import { OUTPUT, download, openFile, withPage } from "./support/products.js";
import { recording } from "./support/recordings.js";
import { report } from "./support/report.js";

export async function measure() {
  for (const format of /** @type {const} */ (["wav", "mp3"])) {
    const input = recording(120, format);
    report(
      `Two hours of ${format}, command line`,
      peakOfCommand(["denoise", input, OUTPUT]),
      "MB",
      200,
    );
    rmSync(OUTPUT);
    const page = await withPage((page) =>
      peakOfPage(() => openFile(page, input).then(() => download(page))),
    );
    report(`Two hours of ${format}, page, above idle`, page, "MB", 600);
  }
}
