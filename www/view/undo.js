/** The Undo and Redo buttons and their keys, and where one step ends and the next begins. */

import { byId, matches } from "./widgets/dom.js";
import { isRecordingInView } from "./widgets/keys.js";
import { directionOf } from "./widgets/typing.js";

/** @param {import("../app/app.js").App} app */
export function mountUndo(app) {
  const [undo, redo] = [byId("button", "undo"), byId("button", "redo")];
  undo.onclick = () => app.travel("undo");
  redo.onclick = () => app.travel("redo");
  window.addEventListener("keydown", (event) => {
    const direction = directionOf(event);
    if (!direction || !isRecordingInView()) return;
    app.travel(direction);
    event.preventDefault();
  });

  /** While a pointer or a key holds a slider, its moves add up to one step. */
  let isHeld = false;
  /** @param {PointerEvent | KeyboardEvent} event */
  const press = (event) => {
    if ("repeat" in event && event.repeat) return;
    app.commit();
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
    if (!isHeld) app.commit();
    undo.ariaDisabled = String(!app.document?.history.canUndo);
    redo.ariaDisabled = String(!app.document?.history.canRedo);
  };
}
