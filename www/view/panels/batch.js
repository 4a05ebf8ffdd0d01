/** The list of files, when several were dropped. */

import { changeDetector } from "../../util/change-detector.js";
import { byId, el } from "../widgets/dom.js";

/** @param {import("../../app/app.js").App} app */
export function mountBatch(app) {
  const changed = changeDetector();
  return () => {
    if (!changed(app.files.batch, app.workspace, app.files.batch.map(({ note }) => note).join()))
      return;
    byId("div", "batch").hidden = app.files.batch.length === 0;
    const rows = app.files.batch.map((item) => {
      const current = item === app.files.current && "true";
      const button = el("button", { class: "quiet", "aria-current": current }, item.file.name);
      button.onclick = () => app.opener.openItem(item);
      return el(
        "li",
        {},
        button,
        el("span", { class: item.failed ? "help failed" : "help" }, item.note),
      );
    });
    byId("ul", "batch-list").replaceChildren(...rows);
  };
}
