/** The Undo and Redo buttons and their keys, and where one step ends and the next begins. */

import { byId, matches } from "./widgets/dom.js";
import { isForRecording } from "./widgets/keys.js";

/** @param {import("../app/app.js").App} app */
export function mountUndo(app) {
  const [undo, redo] = [byId("button", "undo"), byId("button", "redo")];
  undo.onclick = () => app.edits?.undo();
  redo.onclick = () => app.edits?.redo();
  window.addEventListener("keydown", (event) => {
    const { key, ctrlKey, metaKey, altKey, shiftKey } = event;
    if (!(ctrlKey || metaKey) || altKey || !isForRecording(event)) return;
    if (key.toLowerCase() === "z") (shiftKey ? redo : undo).click();
    else if (key.toLowerCase() === "y" && ctrlKey) redo.click();
    else return;
    event.preventDefault();
  });

  /** While a pointer or a key holds a slider, its moves add up to one step. */
  let isHeld = false;
  /** @param {PointerEvent | KeyboardEvent} event */
  const press = (event) => {
    if ("repeat" in event && event.repeat) return;
    app.edits?.commit();
    isHeld = matches(event.target, "input[type=range]");
  };
  const release = () => {
    isHeld = false;
    app.redraw();
  };
  window.addEventListener("pointerdown", press, { capture: true });
  window.addEventListener("keydown", press, { capture: true });
  for (const type of ["pointerup", "pointercancel", "keyup", "blur"]) {
    window.addEventListener(type, release);
  }

  return () => {
    if (!isHeld) app.edits?.commit();
    undo.ariaDisabled = String(!app.edits?.canUndo);
    redo.ariaDisabled = String(!app.edits?.canRedo);
  };
}
