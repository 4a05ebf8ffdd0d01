/** Saves the open recording, or every file of a batch, with progress and cancel. */

import { Source } from "../../engine/source.js";
import { openRecording } from "../../files/read/open.js";
import { chooseFormat, extensionFor } from "../../files/write/format.js";
import { saveFile, withoutExtension } from "../../files/write/save-file.js";
import { withRepair } from "../../state/store.js";
import { changeDetector } from "../../util/change-detector.js";
import { isAbort, messageOf } from "../../util/errors.js";
import { counted, formatSize, formatTime } from "../../util/format.js";
import { byId, setText } from "../widgets/dom.js";
import { mountFormatMenu } from "./format-menu.js";

/** @import { App } from "../../app/app.js" */
/** @import { ListedFile } from "../../app/open-files.js" */
/** @import { render } from "../../engine/render.js" */

/** @typedef {Omit<Parameters<typeof render>[0], "format">} Job */

/** @typedef {{ name: string, bytes: number, remarks: string[] }} Receipt */

/** @param {App} app */
export function mountDownload(app) {
  const menu = mountFormatMenu(app);
  /** @type {{ stop: AbortController, began: number, share: number } | undefined} */
  let saving;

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
      const { workspace } = app;
      const { current } = app.files;
      // Opening another file meanwhile must not close this one.
      await workspace?.hold(async () => {
        const wish = menu.wishFor(current);
        const request = await workspace.requests.newest;
        if (!request) return;
        /** @param {number} index */
        const solved = (index) => workspace.solved(request, index);
        const { name, bytes, remarks } = await save(
          { ...request, solved, signal, onProgress },
          wish,
        );
        Object.assign(current ?? {}, { note: "Saved.", unsaved: false });
        const tell = remarks.length > 0 ? app.messages.notify : app.messages.confirm;
        tell([`Saved ${name}, ${formatSize(bytes)}.`, ...remarks].join("\n"));
      });
    });

  byId("button", "save-all").onclick = () =>
    withProgress(async (signal, onProgress) => {
      const { workspace } = app;
      const { batch } = app.files;
      const wishes = batch.map(menu.wishFor);
      const settings = {
        ...withRepair(app.store.state.settings),
        // The times belong to one recording.
        fill: undefined,
        profile: (await workspace?.requests.newest)?.settings.profile,
      };
      for (const [index, item] of batch.entries()) {
        /** @param {number} share */
        const progress = (share) => onProgress((index + share) / batch.length);
        await saveItem(item, (source) =>
          save({ source, settings, signal, onProgress: progress }, wishes[index]),
        );
        signal.throwIfAborted();
      }
      const saved = batch.filter(({ failed }) => !failed).length;
      app.messages.confirm(`Saved ${saved} of ${counted(batch.length, "file")}.`);
    });
  const cancel = byId("button", "cancel");
  cancel.onclick = () => saving?.stop.abort();

  window.addEventListener("beforeunload", (event) => {
    if (saving || app.files.unsaved.length > 0) event.preventDefault();
  });

  const savingChanged = changeDetector();
  return () => {
    menu.draw();
    // It would save the file that is about to be replaced.
    byId("button", "download").disabled = app.opener.opening !== undefined;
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
  };
}

/**
 * @param {Job} job
 * @param {import("../../files/write/format.js").Wish} wish
 * @returns {Promise<Receipt>}
 */
async function save(job, wish) {
  const { recording } = job.source;
  const [{ render }, { format, remarks }] = await Promise.all([
    import("../../engine/render.js"),
    chooseFormat(recording, wish),
  ]);
  const { blob, clipped, turnedDown, leftOut } = await render({ ...job, format });
  const extension = extensionFor(recording.name, format.container);
  const name = `${withoutExtension(recording.name)}-denoised.${extension}`;
  saveFile(blob, name);
  // Reading all of the recording may have found more to warn of.
  remarks.unshift(...recording.warnings);
  if (leftOut.length > 0) remarks.push(`Not kept: ${leftOut.join(", ")}.`);
  if (clipped > 0) {
    remarks.push(
      `${counted(clipped, "sample")} had to be clipped at full scale. A float WAV avoids that.`,
    );
  }
  if (turnedDown > 0) {
    remarks.push(
      `It was turned down by ${turnedDown.toFixed(1)} dB, so that its peaks fit. A float WAV keeps the level.`,
    );
  }
  return { name, bytes: blob.size, remarks };
}

/**
 * Notes the outcome on the item, so that a bad file does not stop the rest.
 * @param {ListedFile} item
 * @param {(source: Source) => Promise<Receipt>} save
 */
async function saveItem(item, save) {
  Object.assign(item, { note: "Cleaning…", failed: false });
  let recording;
  try {
    recording = await openRecording(item.file, item.track);
    const { remarks } = await save(new Source(recording));
    Object.assign(item, { note: ["Saved.", ...remarks].join(" "), unsaved: false });
  } catch (error) {
    Object.assign(item, isAbort(error) ? { note: "" } : { note: messageOf(error), failed: true });
  } finally {
    recording?.close();
  }
}
