/** Which key presses are the page's shortcuts, and which belong to the control that has the focus. */

import { byId, matches } from "./dom.js";

/** @type {Element | null | undefined} the control that the pointer last pressed, until Tab moves on */
let pointedAt;
window.addEventListener("pointerdown", ({ target }) => {
  if (target instanceof Element)
    pointedAt = target.closest("label")?.control ?? target.closest("select, input");
});
window.addEventListener("keydown", ({ key }) => key === "Tab" && (pointedAt = undefined));

export const isRecordingInView = () =>
  !byId("section", "denoise").hidden && !byId("div", "workspace").hidden;

/**
 * Whether a key press is free to act as a shortcut. Space works a control only if the keyboard led there.
 * @param {KeyboardEvent} event
 */
export function isShortcut({ target, key, ctrlKey, metaKey, altKey }) {
  const isTyping = matches(target, "input:is([type=number], [type=text])");
  if (!isRecordingInView() || isTyping || ctrlKey || metaKey || altKey) return false;
  if (key !== " ") return !matches(target, "select");
  return target === pointedAt || !matches(target, "button, summary, select, input[type=checkbox]");
}
