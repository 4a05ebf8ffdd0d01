/** The error and the notice at the top of the page. An empty message clears one. */

import { byId } from "./widgets/dom.js";

const CONFIRMATION_MS = 5000;

/** @param {string} id */
function messageBox(id) {
  /** @param {string} message */
  const show = (message) => {
    byId("div", `${id}-box`).hidden = !message;
    byId("p", id).textContent = message;
  };
  byId("button", `${id}-close`).onclick = () => show("");
  return show;
}

export const alert = messageBox("alert");
export const notify = messageBox("notice");

/**
 * A notice that something has worked, which goes by itself.
 * @param {string} message
 */
export function confirm(message) {
  notify(message);
  setTimeout(() => byId("p", "notice").textContent === message && notify(""), CONFIRMATION_MS);
}

export function clear() {
  alert("");
  notify("");
}
