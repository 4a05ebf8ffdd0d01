/** The list of files: what each has, how its saving went, and giving one file's choices to all. */

import { withoutExtension } from "../../files/write/save-file.js";
import { describeEdits } from "../../state/edits.js";
import { changeDetector } from "../../util/change-detector.js";
import { counted } from "../../util/format.js";
import { isSame } from "../../util/same.js";
import { byId, el, setText } from "../widgets/dom.js";
import { fileList, statusOf } from "./file-list.js";
import { labelOf } from "./format-menu.js";

/** @import { App } from "../../app/app.js" */
/** @import { AudioDocument } from "../../app/document.js" */

/** @param {AudioDocument} doc */
const hasFailed = ({ openError, saveError }) => Boolean(openError ?? saveError);

/** @param {App} app */
export function mountBatch(app) {
  const showList = fileList(app, byId("ul", "batch-list"), (doc) => {
    const label = `Take ${doc.file.name} off the list`;
    const remove = el("button", { class: "quiet", "aria-label": label, title: label }, "✕");
    remove.onclick = () => {
      const question = `${doc.file.name} has edits that are not saved. Take it off the list?`;
      if (!doc.hasUnsavedEdits || window.confirm(question)) app.opener.remove(doc);
    };
    return [remove];
  });
  const showSharing = mountSharing(app);
  const summary = byId("p", "batch-summary");
  const summaryChanged = changeDetector();

  return () => {
    const { batch, current } = app.files;
    byId("div", "batch").hidden = batch.every((doc) => doc === current);
    byId("button", "save-all").hidden = batch.length < 2 || !current;
    // Failures come first, where the list's scrolling cannot hide them.
    showList([...batch.filter(hasFailed), ...batch.filter((doc) => !hasFailed(doc))], (doc) => {
      const own = [...describeEdits(doc.edits), doc.format.container && labelOf(doc.format)];
      const words = own.filter(Boolean).join(", ");
      return [statusOf(app, doc), words && `With ${words}.`];
    });
    showSharing();

    const outcome = app.saver.summary;
    if (!summaryChanged(outcome)) return;
    setText(summary, outcome?.text ?? "");
    summary.classList.toggle("failed", outcome?.hasFailures ?? false);
    if (!outcome) return;
    byId("ul", "batch-list").scrollTop = 0;
    summary.scrollIntoView({ block: "nearest" });
  };
}

/**
 * The buttons that give the other files something of the open one. Each shows only if that would change any.
 * @param {App} app
 */
function mountSharing(app) {
  const others = () => app.files.batch.filter((doc) => doc !== app.document && !doc.openError);
  const [switches, noise, format] = ["switches", "noise", "format"].map((name) =>
    byId("button", `share-${name}`),
  );
  /** @type {(what: string, docs: AudioDocument[], give: (doc: AudioDocument) => void) => void} */
  const share = (what, docs, give) => {
    docs.forEach(give);
    app.messages.confirm(`Gave ${what} to ${counted(docs.length, "other file")}.`);
    byId("button", "save-all").focus({ preventScroll: true });
    app.redraw();
  };
  /** The profile that is in force, once it is. A sample's times would mean nothing in another file. */
  const profile = () => {
    const { preview, recording } = app.workspace ?? {};
    const data = preview?.request?.settings.profile;
    if (!app.edits.noiseSample) return app.edits.profile;
    return data && { name: `of ${withoutExtension(recording?.name ?? "")}`, data };
  };

  switches.onclick = () =>
    share("these switches", others(), (doc) => doc.editUnopened({ switches: app.edits.switches }));
  noise.onclick = async () => {
    const [{ workspace }, docs] = [app, others()];
    // A sample that has just been marked is still being learnt.
    await workspace?.requests.newest?.catch(() => {});
    const change = { profile: profile(), noiseSample: undefined };
    if (!change.profile || workspace !== app.workspace) return;
    share("this noise profile", docs, (doc) => doc.editUnopened(change));
  };
  format.onclick = () =>
    share("this format", others(), (doc) => (doc.format = app.document?.format ?? {}));

  return () => {
    const [docs, own] = [app.document ? others() : [], profile()];
    switches.hidden = docs.every(({ edits }) => isSame(edits.switches, app.edits.switches));
    noise.hidden = !own || docs.every(({ edits }) => isSame(edits.profile?.data, own.data));
    setText(noise, app.edits.noiseSample ? "Noise sample" : "Noise profile");
    format.hidden = docs.every((doc) => isSame(doc.format, app.document?.format));
    byId("div", "sharing").hidden = [switches, noise, format].every(({ hidden }) => hidden);
  };
}
