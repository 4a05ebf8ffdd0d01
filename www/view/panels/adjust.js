/** The fold that holds every setting. It stays shut until one is wanted. */

import { changeDetector } from "../../util/change-detector.js";
import { byId, setText } from "../widgets/dom.js";

/** @param {import("../../app/app.js").App} app */
export function mountAdjust(app) {
  const tunedChanged = changeDetector();
  return () => {
    const { settings, diagnostics, noiseSample, profile } = app.store.state;
    // Switches and lists show among the findings.
    const isTuned =
      diagnostics ||
      Object.values(settings).some((value) => ["number", "string"].includes(typeof value));
    // What a link or an example has set must not work unseen.
    if (tunedChanged(isTuned) && isTuned) byId("details", "adjust").open = true;
    const isChanged = isTuned || noiseSample || profile;
    setText(byId("span", "adjust-summary"), isChanged ? "changed" : "optional");
  };
}
