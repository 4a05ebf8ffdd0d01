/** The error and the notice at the top of the page. An empty message clears one. */

import { byId } from "./dom.js";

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
