/** The fold that holds every setting. It stays shut until one is wanted. */

import { choices } from "../../generated/dpfs.js";
import { changeDetector } from "../../util/change-detector.js";
import { byId, setText } from "../widgets/dom.js";

/** @param {import("../../app/app.js").App} app */
export function mountAdjust(app) {
  const usual = new Map(choices().map(({ name, options }) => [String(name), options[0].name]));
  /** @type {(setting: [string, unknown]) => boolean} */
  const isUnusual = ([name, value]) =>
    // Loudness has its control beside Download.
    (typeof value === "number" && name !== "loudness") ||
    (typeof value === "string" && value !== usual.get(name));

  const tunedChanged = changeDetector();
  return () => {
    const { settings, diagnostics } = app.store.state;
    const { noiseSample, profile } = app.edits;
    const isTuned = diagnostics || Object.entries(settings).some(isUnusual);
    // What a link or an example has set must not work unseen.
    if (tunedChanged(isTuned) && isTuned) byId("details", "adjust").open = true;
    const isChanged = isTuned || noiseSample || profile;
    setText(byId("span", "adjust-summary"), isChanged ? "changed" : "optional");
  };
}
