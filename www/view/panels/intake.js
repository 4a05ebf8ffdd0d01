/** The ways in: dropping, picking, the system's "Open with" and the examples. */

import { EXAMPLES } from "../../state/examples.js";
import { messageOf } from "../../util/errors.js";
import { acceptLaunches } from "../launch.js";
import { alert } from "../messages.js";
import { byId, el, onFilesPicked } from "../widgets/dom.js";

/** @import { App } from "../../app/app.js" */

/** @param {Promise<App>} starting */
export function mountIntake(starting) {
  /** @param {(app: App) => Promise<void>} action */
  const whenReady = (action) => starting.then(action).catch((error) => alert(messageOf(error)));
  /** @param {File[]} files */
  const open = (files) => whenReady((app) => app.opener.openFiles(files));

  const input = byId("input", "file");
  onFilesPicked(input, open);
  for (const button of document.querySelectorAll("[data-pick]")) {
    button.addEventListener("click", () => input.click());
  }
  acceptDrops(open);
  acceptLaunches(open);

  const menu = byId("select", "example-menu");
  for (const [id, { label, topic, model }] of Object.entries(EXAMPLES)) {
    const text = model === "paper" ? `${label}, with the paper's model` : label;
    const button = el("button", {}, text);
    button.onclick = () => whenReady((app) => app.opener.openExample(id));
    byId("div", `examples-${topic}`).append(button);
    menu.append(el("option", { value: id }, text));
  }
  menu.onchange = () => {
    const id = menu.value;
    menu.value = "";
    if (id) whenReady((app) => app.opener.openExample(id));
  };
}

/** @param {(files: File[]) => void} open */
function acceptDrops(open) {
  /** @param {boolean} dragging */
  const highlight = (dragging) => document.body.classList.toggle("dragging", dragging);
  window.addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    highlight(true);
  });
  window.addEventListener("dragleave", (event) => event.relatedTarget || highlight(false));
  window.addEventListener("drop", (event) => {
    highlight(false);
    const files = [...(event.dataTransfer?.files ?? [])];
    if (files.length === 0) return;
    event.preventDefault();
    open(files);
  });
}
