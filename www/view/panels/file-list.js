/** A list of documents, each with a button that opens it and a note. */

import { changeDetector } from "../../util/change-detector.js";
import { isSame } from "../../util/same.js";
import { el, setText } from "../widgets/dom.js";

/** @import { App } from "../../app/app.js" */
/** @import { AudioDocument } from "../../app/document.js" */

/**
 * How the opening or the saving of a document stands.
 * @type {(app: App, doc: AudioDocument) => string | undefined}
 */
export function statusOf(app, doc) {
  if (app.saver.job?.doc === doc) return "Cleaning…";
  if (doc.openError ?? doc.saveError) return doc.openError ?? doc.saveError;
  if (!doc.saved) return undefined;
  const isAsSaved = isSame(doc.saved.recipe, doc.recipe(app.settingsFor(doc)));
  return isAsSaved ? ["Saved.", ...doc.saved.remarks].join(" ") : "Changed since it was saved.";
}

/**
 * @param {App} app
 * @param {HTMLUListElement} list
 * @param {(doc: AudioDocument) => HTMLElement[]} buttonsFor any more that its row has
 * @returns {(docs: AudioDocument[], notesOn: (doc: AudioDocument) => (string | false | undefined)[]) => void}
 */
export function fileList(app, list, buttonsFor) {
  /** @param {AudioDocument} doc */
  function newRow(doc) {
    const open = el("button", { class: "quiet name" }, doc.file.name);
    open.onclick = () => app.opener.openDocument(doc);
    const note = el("span", { class: "help" });
    return { open, note, item: el("li", {}, open, note, ...buttonsFor(doc)) };
  }
  /** @type {WeakMap<AudioDocument, ReturnType<typeof newRow>>} the rows stay, and so does the focus */
  const rows = new WeakMap();
  const orderChanged = changeDetector();

  return (docs, notesOn) => {
    const items = docs.map((doc) => {
      const row = rows.get(doc) ?? newRow(doc);
      rows.set(doc, row);
      row.open.ariaCurrent = doc === app.document ? "true" : null;
      setText(row.note, notesOn(doc).filter(Boolean).join(" "));
      row.note.classList.toggle("failed", Boolean(doc.openError ?? doc.saveError));
      return row.item;
    });
    if (orderChanged(docs.map(({ id }) => id).join())) list.replaceChildren(...items);
  };
}
