import { byId } from "./dom.js";

/**
 * Whether a key press is free to act as a shortcut.
 * @param {KeyboardEvent} event
 */
export function isShortcut({ target, key, ctrlKey, metaKey, altKey }) {
  const shown = !byId("section", "denoise").hidden && !byId("div", "workspace").hidden;
  if (!shown || ctrlKey || metaKey || altKey || !(target instanceof Element)) return false;
  if (target.matches("select, input:is([type=number], [type=text])")) return false;
  return key !== " " || !target.matches("button, summary, input[type=checkbox]");
}
