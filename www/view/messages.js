/** The error and the notice at the top of the page. An empty message clears one. */

import { byId, setText } from "./widgets/dom.js";

const CONFIRMATION_MS = 5000;

/** @param {string} id */
function messageBox(id) {
  let stillHolds = () => true;
  /**
   * @param {string} message
   * @param {() => boolean} [holds] whether its cause is still there
   */
  const show = (message, holds = () => true) => {
    byId("div", `${id}-box`).hidden = !message;
    setText(byId("p", id), message);
    stillHolds = holds;
  };
  byId("button", `${id}-close`).onclick = () => show("");
  return { show, review: () => stillHolds() || show("") };
}

const [errorBox, noticeBox] = [messageBox("alert"), messageBox("notice")];
export const alert = errorBox.show;
export const notify = noticeBox.show;

/**
 * A notice that something has worked, which goes by itself.
 * @param {string} message
 */
export function confirm(message) {
  let isFresh = true;
  notify(message, () => isFresh);
  setTimeout(() => {
    isFresh = false;
    noticeBox.review();
  }, CONFIRMATION_MS);
}

export function clear() {
  alert("");
  notify("");
}

/** Returns the function that takes down the messages whose cause has gone. */
export function mountMessages() {
  // What else sticks to the top of the window stays below them.
  const box = byId("div", "messages");
  new ResizeObserver(() =>
    document.body.style.setProperty("--messages-height", `${box.offsetHeight}px`),
  ).observe(box);
  return () => {
    errorBox.review();
    noticeBox.review();
  };
}
