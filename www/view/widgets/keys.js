import { byId, matches } from "./dom.js";

/**
 * Whether a key is pressed with a recording in view, and not in a field that is typed in.
 * @param {KeyboardEvent} event
 */
export function isForRecording({ target }) {
  const shown = !byId("section", "denoise").hidden && !byId("div", "workspace").hidden;
  return shown && !matches(target, "input:is([type=number], [type=text])");
}

/**
 * Whether a key press is free to act as a shortcut.
 * @param {KeyboardEvent} event
 */
export function isShortcut(event) {
  const { target, key, ctrlKey, metaKey, altKey } = event;
  if (!isForRecording(event) || ctrlKey || metaKey || altKey || matches(target, "select"))
    return false;
  return key !== " " || !matches(target, "button, summary, input[type=checkbox]");
}
