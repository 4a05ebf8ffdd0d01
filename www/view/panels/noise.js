/** The noise sample, and saved profiles. */

import { saveFile, withoutExtension } from "../../files/write/save-file.js";
import { checkSettings } from "../../generated/dpfs.js";
import { changeDetector } from "../../util/change-detector.js";
import { messageOf } from "../../util/errors.js";
import { formatExactTime, formatSpan, parseTime } from "../../util/format.js";
import { byId, onFilesPicked, setText } from "../widgets/dom.js";
import { colouredNoise } from "./spectrum.js";

/** @import { NoiseProfile } from "../../generated/dpfs.js" */

/** No real profile comes near this size. */
const LARGEST_PROFILE_BYTES = 16 << 20;

/**
 * @param {File} file
 * @returns {Promise<NoiseProfile>}
 */
async function readProfile(file) {
  const text = file.size <= LARGEST_PROFILE_BYTES ? await file.text() : "";
  let profile;
  try {
    profile = JSON.parse(text);
  } catch {
    profile = undefined;
  }
  if (!profile?.version) throw new Error("This is not a noise profile that dpfs has saved.");
  checkSettings({ profile });
  return profile;
}

/** @param {import("../../app/app.js").App} app */
export function mountNoise(app) {
  const { store } = app;
  const [start, end] = [byId("input", "noise-start"), byId("input", "noise-end")];
  const saveable = () => {
    const segment = app.workspace?.heardSegment;
    return segment?.request?.settings.profile ?? colouredNoise(segment);
  };

  /** @param {[number, number] | undefined} noiseSample */
  const useSample = (noiseSample) => {
    app.messages.clear();
    // A declared level would override the sample.
    const settings = noiseSample
      ? { ...store.state.settings, noiseLevel: undefined }
      : store.state.settings;
    store.update({ noiseSample, profile: undefined, settings });
  };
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
      app.messages.alert(
        "Give the noise sample as two times, such as 1:35 and 1:38.5, the earlier first.",
      );
  };
  const automatic = byId("button", "noise-auto");
  automatic.onclick = () => useSample(undefined);

  const save = byId("button", "profile-save");
  save.onclick = () => {
    const name = `${withoutExtension(app.workspace?.recording.name ?? "")}-noise.json`;
    saveFile(new Blob([JSON.stringify(saveable())], { type: "application/json" }), name);
  };
  const input = byId("input", "profile-file");
  byId("button", "profile-load").onclick = () => input.click();
  onFilesPicked(input, async ([file]) => {
    try {
      const profile = { name: file.name, data: await readProfile(file) };
      const settings = { ...store.state.settings, noiseLevel: undefined };
      app.messages.alert("");
      store.update({ profile, noiseSample: undefined, settings });
    } catch (error) {
      app.messages.alert(`${file.name}: ${messageOf(error)}`);
    }
  });

  const choiceChanged = changeDetector();
  return () => {
    const { noiseSample, profile } = store.state;
    if (choiceChanged(noiseSample, profile)) {
      [start.value, end.value] = noiseSample?.map(formatExactTime) ?? ["", ""];
      const summary = noiseSample ? formatSpan(noiseSample) : (profile?.name ?? "automatic");
      setText(byId("span", "noise-summary"), summary);
      automatic.disabled = !noiseSample && !profile;
    }
    save.disabled = !saveable();
  };
}
