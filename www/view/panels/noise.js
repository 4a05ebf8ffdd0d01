/** The noise sample, and saved profiles. */

import { saveFile, withoutExtension } from "../../files/write/save-file.js";
import { changeDetector } from "../../util/change-detector.js";
import { formatExactTime, formatSpan, parseTime } from "../../util/format.js";
import { byId, onFilesPicked, setText } from "../widgets/dom.js";
import { guardUndo } from "../widgets/typing.js";
import { colouredNoise } from "./spectrum.js";

/** @param {import("../../app/app.js").App} app */
export function mountNoise(app) {
  const [start, end] = [byId("input", "noise-start"), byId("input", "noise-end")];
  const saveable = () => {
    const segment = app.workspace?.heardSegment;
    return segment?.request?.settings.profile ?? colouredNoise(segment);
  };

  /** @param {[number, number] | undefined} noiseSample */
  const useSample = (noiseSample) => app.useNoise({ noiseSample });
  byId("button", "selection-noise").onclick = () => {
    if (!app.workspace?.playback.selection) return;
    const { selection } = app.workspace.playback;
    const { recording } = app.workspace;
    const [from, to] = [selection.start, selection.end].map((n) =>
      Number((n / recording.rate).toFixed(3)),
    );
    useSample([from, Math.max(to, from + 0.001)]);
    app.workspace.playback.select(undefined);
  };
  start.onchange = end.onchange = () => {
    const [from, to] = [start.value, end.value].map(parseTime);
    if (from >= 0 && to > from) useSample([from, to]);
    else if (!start.value && !end.value) useSample(undefined);
    else if (start.value && end.value)
      app.report("Give the noise sample as two times, such as 1:35 and 1:38.5, the earlier first.");
  };
  const timesInForce = () => app.edits.noiseSample?.map(formatExactTime) ?? ["", ""];
  [start, end].forEach((field, index) => guardUndo(field, () => timesInForce()[index]));
  const automatic = byId("button", "noise-auto");
  automatic.onclick = () => useSample(undefined);

  const save = byId("button", "profile-save");
  save.onclick = () => {
    const name = `${withoutExtension(app.workspace?.recording.name ?? "")}-noise.json`;
    saveFile(new Blob([JSON.stringify(saveable())], { type: "application/json" }), name);
  };
  const input = byId("input", "profile-file");
  byId("button", "profile-load").onclick = () => input.click();
  onFilesPicked(input, (files) => app.opener.loadProfile(files));

  const choiceChanged = changeDetector();
  return () => {
    const { noiseSample, profile } = app.edits;
    if (choiceChanged(app.workspace, noiseSample, profile)) {
      [start.value, end.value] = timesInForce();
      const summary = noiseSample ? formatSpan(noiseSample) : (profile?.name ?? "automatic");
      setText(byId("span", "noise-summary"), summary);
      automatic.disabled = !noiseSample && !profile;
    }
    save.disabled = !saveable();
  };
}
