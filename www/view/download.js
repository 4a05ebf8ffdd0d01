/** Saves the open recording, or every file of a batch, with progress and cancel. */

import { changeDetector } from "../change-detector.js";
import { Source } from "../engine/source.js";
import { isAbort, messageOf } from "../errors.js";
import { openRecording } from "../files/open.js";
import { saveFile, withoutExtension } from "../save-file.js";
import { byId, el, setText } from "./dom.js";
import { counted, formatTime } from "./format.js";

/** @import { App, BatchItem } from "../app.js" */
/** @import { Format, render } from "../engine/render.js" */

/** @typedef {Omit<Parameters<typeof render>[0], "format">} Job */

/** @type {{ label: string, container: Format["container"], depth?: Format["depth"] }[]} */
const FORMATS = [
  { label: "WAV, same depth", container: "wav" },
  { label: "WAV, 16-bit", container: "wav", depth: "int16" },
  { label: "WAV, 24-bit", container: "wav", depth: "int24" },
  { label: "WAV, float", container: "wav", depth: "float32" },
  { label: "FLAC, same depth", container: "flac" },
  { label: "FLAC, 16-bit", container: "flac", depth: "int16" },
  { label: "FLAC, 24-bit", container: "flac", depth: "int24" },
];

/**
 * What the user should know about a saved file. Reading all of it may have found more to warn of.
 * @param {import("../files/open.js").Recording} recording
 * @param {number} clipped
 */
function remarks({ warnings }, clipped) {
  const clipping = `${counted(clipped, "sample")} had to be clipped at full scale. A float WAV avoids that.`;
  return clipped > 0 ? [...warnings, clipping] : warnings;
}

/** @param {App} app */
export function mountDownload(app) {
  const formats = byId("select", "format");
  formats.append(...FORMATS.map(({ label }) => el("option", {}, label)));
  /** @type {{ stop: AbortController, began: number, share: number } | undefined} */
  let saving;

  /**
   * @param {Job} job
   * @returns {Promise<number>} how many samples were clipped
   */
  async function save(job) {
    const { recording } = job.source;
    const { container, depth = recording.depth } = FORMATS[formats.selectedIndex];
    const fitting = container === "flac" && depth === "float32" ? "int24" : depth;
    const { render } = await import("../engine/render.js");
    const { blob, clipped } = await render({ ...job, format: { container, depth: fitting } });
    saveFile(blob, `${withoutExtension(recording.name)}-denoised.${container}`);
    return clipped;
  }

  /** @param {(signal: AbortSignal, onProgress: (share: number) => void) => Promise<void>} work */
  async function withProgress(work) {
    if (saving) return;
    const job = (saving = { stop: new AbortController(), began: performance.now(), share: 0 });
    app.messages.alert("");
    app.redraw();
    await work(job.stop.signal, (share) => {
      job.share = share;
      app.redraw();
    }).catch(app.report);
    saving = undefined;
    app.redraw();
  }

  byId("button", "download").onclick = () =>
    withProgress(async (signal, onProgress) => {
      const { deck } = app;
      if (!deck?.request) return;
      // Opening another file meanwhile must not close this one.
      const release = deck.hold();
      try {
        const request = await deck.request;
        /** @param {number} index */
        const solved = (index) => {
          const take = deck.preview.take(index);
          return take?.request === request && take.status ? take.denoised : undefined;
        };
        const clipped = await save({ ...request, solved, signal, onProgress });
        app.messages.notify(remarks(deck.recording, clipped).join("\n"));
      } finally {
        release();
      }
    });

  byId("button", "save-all").onclick = () =>
    withProgress(async (signal, onProgress) => {
      const { batch, deck } = app;
      const settings = {
        ...app.store.state.settings,
        profile: (await deck?.request)?.settings.profile,
      };
      for (const [index, item] of batch.entries()) {
        /** @param {number} share */
        const progress = (share) => onProgress((index + share) / batch.length);
        await saveItem(item, (source) => save({ source, settings, signal, onProgress: progress }));
        signal.throwIfAborted();
      }
      const saved = batch.filter(({ failed }) => !failed).length;
      app.messages.notify(`Saved ${saved} of ${counted(batch.length, "file")}.`);
    });
  const cancel = byId("button", "cancel");
  cancel.onclick = () => saving?.stop.abort();

  const [batchChanged, savingChanged] = [changeDetector(), changeDetector()];
  return () => {
    // It would save the file that is about to be replaced.
    byId("button", "download").disabled = app.opening !== undefined;
    if (savingChanged(saving)) {
      const hadFocus = document.activeElement?.closest("#save-tools, #save-progress");
      byId("div", "save-tools").hidden = byId("button", "save-all").disabled = saving !== undefined;
      byId("div", "save-progress").hidden = !saving;
      if (hadFocus) (saving ? cancel : byId("button", "download")).focus();
    }
    if (saving) {
      const { share, began } = saving;
      const left = ((performance.now() - began) / 1000) * (1 / share - 1);
      byId("progress", "progress").value = share;
      setText(byId("span", "time-left"), share > 0 ? `${formatTime(Math.max(left, 0))} left` : "");
    }
    if (batchChanged(app.batch, app.deck, app.batch.map(({ note }) => note).join())) drawBatch(app);
  };
}

/**
 * Notes the outcome on the item, so that a bad file does not stop the rest.
 * @param {BatchItem} item
 * @param {(source: Source) => Promise<number>} save
 */
async function saveItem(item, save) {
  Object.assign(item, { note: "Cleaning…", failed: false });
  let recording;
  try {
    recording = await openRecording(item.file);
    const clipped = await save(new Source(recording));
    item.note = ["Saved.", ...remarks(recording, clipped)].join(" ");
  } catch (error) {
    Object.assign(item, isAbort(error) ? { note: "" } : { note: messageOf(error), failed: true });
  } finally {
    recording?.close();
  }
}

/** @param {App} app */
function drawBatch(app) {
  byId("div", "batch").hidden = app.batch.length === 0;
  const rows = app.batch.map((item) => {
    const current = item.file === app.deck?.file && "true";
    const button = el("button", { class: "quiet", "aria-current": current }, item.file.name);
    button.onclick = () => app.openItem(item);
    return el(
      "li",
      {},
      button,
      el("span", { class: item.failed ? "help failed" : "help" }, item.note),
    );
  });
  byId("ul", "batch-list").replaceChildren(...rows);
}
