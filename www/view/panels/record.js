/** The Record buttons, the bar that stays in view during a take, and the list of takes. */

import { saveFile } from "../../files/write/save-file.js";
import { changeDetector } from "../../util/change-detector.js";
import { clamp } from "../../util/clamp.js";
import { formatTime } from "../../util/format.js";
import { byId, el, setText } from "../widgets/dom.js";
import { fileList, statusOf } from "./file-list.js";

/** @import { App } from "../../app/app.js" */
/** @import { AudioDocument } from "../../app/document.js" */

/** The level bar is empty this far below full scale. */
const RANGE_DB = 60;

/** Building a date format takes longer than a frame's other work. */
const WHEN = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });

/** @param {App} app */
export function mountRecord(app) {
  const { takes } = app;
  const buttons = [...document.querySelectorAll("button")].filter((b) => "record" in b.dataset);
  for (const button of buttons) {
    button.onclick = () => takes.record();
    button.disabled = false;
  }
  const stop = byId("button", "record-stop");
  stop.onclick = () => takes.live?.stop();
  const showList = fileList(app, byId("ul", "takes-list"), (doc) => buttonsFor(app, doc));

  const liveChanged = changeDetector();
  return () => {
    const { live } = takes;
    for (const button of buttons) button.ariaDisabled = String(takes.isBusy);
    byId("div", "recording").hidden = !live;
    if (liveChanged(live) && live) stop.focus({ preventScroll: true });
    if (live) {
      const level = clamp(1 + (20 * Math.log10(live.peak())) / RANGE_DB, 0, 1);
      stop.style.setProperty("--level", `${Math.round(100 * level)}%`);
      setText(stop, `Stop recording ${formatTime((performance.now() - live.began) / 1000)}`);
      const safety = live.writer.hasFailed
        ? "The browser will not store this take. Save it before you leave."
        : "Stored in this browser as you go.";
      setText(byId("p", "recording-note"), safety);
    }

    byId("div", "takes").hidden = app.files.takes.length === 0;
    showList(app.files.takes, (doc) => [
      `${WHEN.format(doc.take?.began)}.`,
      !doc.take?.isWhole && "It broke off early.",
      doc.take?.isStored === false && "The browser would not store it: save it before you leave.",
      statusOf(app, doc),
    ]);
  };
}

/** @type {(app: App, doc: AudioDocument) => HTMLElement[]} */
function buttonsFor(app, doc) {
  const { file } = doc;
  // This needs no decoder, so it also rescues a take that will not open.
  const save = el("button", { "aria-label": `Save as recorded: ${file.name}` }, "Save as recorded");
  save.onclick = () => {
    const container = /\/(\w+)/.exec(file.type)?.[1] ?? "webm";
    saveFile(file, `${file.name}.${container === "mp4" ? "m4a" : container}`);
  };
  const remove = el("button", { "aria-label": `Delete ${file.name}` }, "Delete");
  remove.onclick = () => {
    if (window.confirm(`Delete ${file.name}? This cannot be undone.`)) app.takes.delete(doc);
  };
  return [el("div", { class: "row" }, save, remove)];
}
