/** Cleans one recording, hands the result to the browser's downloads, and says what had to change. */

import { sentence } from "../files/sentence.js";
import { chooseFormat, extensionFor } from "../files/write/format.js";
import { saveFile, withoutExtension } from "../files/write/save-file.js";
import { counted } from "../util/format.js";

/** @import { render } from "../engine/render.js" */

/** @typedef {Omit<Parameters<typeof render>[0], "format">} Job */

/** @typedef {{ name: string, bytes: number, remarks: string[] }} Receipt */

/**
 * @param {Job} job
 * @param {import("./document.js").FormatChoice} choice
 * @returns {Promise<Receipt>}
 */
export async function saveResult(job, choice) {
  const { recording } = job.source;
  const [{ render }, { format, remarks }] = await Promise.all([
    import("../engine/render.js"),
    chooseFormat(recording, choice),
  ]);
  const { blob, clipped, report, leftOut } = await render({ ...job, format });
  const extension = extensionFor(recording.name, format.container);
  const name = `${withoutExtension(recording.name)}-denoised.${extension}`;
  saveFile(blob, name);
  // Reading all of the recording may have found more to warn of.
  remarks.unshift(...recording.warnings);
  const { tracks = [], track = 0 } = recording.origin ?? {};
  if (tracks.length > 1)
    remarks.push(`Only sound track ${track + 1} of ${tracks.length} was cleaned.`);
  if (leftOut.length > 0) remarks.push(`Not kept: ${leftOut.join(", ")}.`);
  if (clipped > 0) {
    remarks.push(
      `${counted(clipped, "sample")} had to be clipped at full scale. A float WAV avoids that.`,
    );
  }
  remarks.push(...[...report.warnings, ...report.notes].map(sentence));
  return { name, bytes: blob.size, remarks };
}
