/** Lets the user have an echo removed that was not found, such as the reverberation of music. */

import { byId } from "../widgets/dom.js";

/** @param {import("../../app/app.js").App} app */
export function mountEcho(app) {
  const box = byId("input", "remove-echo");
  box.onchange = () => {
    const change = { keepEcho: undefined, removeEcho: box.checked || undefined };
    app.edit({ switches: { ...app.edits.switches, ...change } });
  };
  return () => {
    box.checked = Boolean(app.edits.switches.removeEcho);
  };
}
