/** The line among the findings for a noise sample or a profile, with a warning if that does not fit. */

import { misfitOf } from "../../app/profile.js";
import { findingsOf } from "../../generated/dpfs.js";
import { changeDetector } from "../../util/change-detector.js";
import { formatSpan } from "../../util/format.js";
import { byId, setText } from "../widgets/dom.js";

const MISFITS = {
  louder:
    "It does not fit: its noise is louder than this recording's, so wanted sound may be lost.",
  quieter: "It may not fit: its noise seems fainter than this recording's, so some will stay.",
};

/** @param {import("../../app/app.js").App} app */
export function mountNoiseSource(app) {
  byId("button", "noise-source-remove").onclick = () => app.useNoise({});

  const changed = changeDetector();
  return () => {
    const { noiseSample, profile } = app.edits;
    const isOverridden = app.store.state.settings.noiseLevel !== undefined;
    const survey = app.workspace?.preview.request?.source.survey;
    const spectrum = app.workspace?.heardSegment?.spectra?.recording;
    if (!changed(noiseSample, profile, isOverridden, survey, spectrum)) return;
    const name = noiseSample
      ? `Noise sample, ${formatSpan(noiseSample)}`
      : profile && `Noise profile ${profile.name}`;
    byId("div", "noise-source").hidden = !name;
    setText(byId("span", "noise-source-name"), name ?? "");

    let warning = name && isOverridden && "It is not used while Noise level is set, under Model.";
    if (!warning && profile && survey && spectrum) {
      const found = findingsOf(survey, {}, 0).find(({ kind, sure }) => kind === "noise" && sure);
      const misfit = misfitOf(profile.data, spectrum, found?.level ?? undefined);
      warning = misfit && MISFITS[misfit];
    }
    setText(byId("p", "noise-source-warning"), warning || "");
  };
}
