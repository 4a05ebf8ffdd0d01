/** Undo in a field that holds a setting. */

/**
 * A browser's own undo changes a field's text and tells no one, so that it would show a value that is
 * not in force. Here the keys first drop what is half typed, and after that are left to the page's Undo.
 * @param {HTMLInputElement} field
 * @param {() => string} inForce the text of the value that is in force
 */
export function guardUndo(field, inForce) {
  field.addEventListener("keydown", (event) => {
    if (!directionOf(event)) return;
    event.preventDefault();
    if (field.value === inForce() && !field.validity.badInput) return;
    field.value = inForce();
    event.stopPropagation();
  });
  // The browser's menu has an Undo too.
  field.addEventListener("input", (event) => {
    if (event instanceof InputEvent && event.inputType.startsWith("history"))
      field.value = inForce();
  });
}

/**
 * Whether these are the keys for Undo or for Redo.
 * @param {KeyboardEvent} event
 */
export function directionOf({ key, ctrlKey, metaKey, altKey, shiftKey }) {
  if (!(ctrlKey || metaKey) || altKey) return undefined;
  if (key.toLowerCase() === "z") return shiftKey ? "redo" : "undo";
  return key.toLowerCase() === "y" && ctrlKey ? "redo" : undefined;
}
