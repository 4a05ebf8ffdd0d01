/** Where a clean signal comes from: noise that the page adds, or a reference that the user loads. */

import { noiseLoop } from "../../audio/noise-loop.js";
import { openRecording } from "../../files/read/open.js";
import { DEFAULTS, EXPERIMENT_SPECS } from "../../state/store.js";
import { changeDetector } from "../../util/change-detector.js";
import { messageOf } from "../../util/errors.js";
import { counted } from "../../util/format.js";
import { byId, onFilesPicked, setText } from "../widgets/dom.js";
import { Slider } from "../widgets/slider.js";

/** @import { Workspace } from "../../app/workspace.js" */
/** @import { Recording } from "../../files/read/open.js" */
/** @import { Experiment } from "../../state/store.js" */

/** @param {Recording} recording */
const shapeOf = ({ rate, channels, frames }) =>
  `${counted(frames, "sample")} of ${counted(channels, "channel")} at ${rate} Hz`;

/** @param {import("../../app/app.js").App} app */
export function mountExperiment(app) {
  const { store } = app;
  /** @param {Partial<Experiment>} change */
  const set = (change) => store.update({ experiment: { ...store.state.experiment, ...change } });

  /**
   * @param {string} id a file input
   * @param {(workspace: Workspace, recording: Recording) => Promise<void> | void} use
   */
  function onRecordingPicked(id, use) {
    const input = byId("input", id);
    onFilesPicked(input, async ([file]) => {
      const { workspace } = app;
      app.messages.alert("");
      let recording;
      try {
        recording = await openRecording(file);
        if (workspace && workspace === app.workspace) await use(workspace, recording);
      } catch (error) {
        app.messages.alert(`${file.name}: ${messageOf(error)}`);
      }
      if (recording !== workspace?.requests.reference) recording?.close();
    });
    return input;
  }

  const noiseInput = onRecordingPicked("noise-file", async (workspace, noise) => {
    workspace.requests.noiseFile = {
      name: noise.name,
      loop: await noiseLoop(noise, workspace.recording.rate),
    };
    set({ add: "file" });
  });
  const kinds = byId("select", "added-noise");
  kinds.onchange = () => {
    if (kinds.value !== "file") return set({ add: /** @type {Experiment["add"]} */ (kinds.value) });
    kinds.value = store.state.experiment.add;
    noiseInput.click();
  };

  const referenceInput = onRecordingPicked("reference-file", (workspace, reference) => {
    const [found, wanted] = [shapeOf(reference), shapeOf(workspace.recording)];
    if (found !== wanted) {
      throw new Error(
        `A clean reference must match the recording's ${wanted}, but it has ${found}.`,
      );
    }
    workspace.requests.reference = reference;
    set({ add: "none" });
  });
  const referenceButton = byId("button", "reference");
  referenceButton.onclick = () => {
    if (!app.workspace?.requests.reference) return referenceInput.click();
    app.workspace.requests.reference.close();
    app.workspace.requests.reference = undefined;
    set({});
  };

  const box = byId("div", "sliders-experiment");
  const sliders = EXPERIMENT_SPECS.map((spec) => {
    const slider = new Slider(spec, (value) =>
      set({ [spec.name]: value ?? DEFAULTS.experiment[spec.name] }),
    );
    box.append(slider.element);
    return { name: spec.name, slider };
  });

  const changed = changeDetector();
  return () => {
    const { experiment } = store.state;
    const { reference, noiseFile } = app.workspace?.requests ?? {};
    if (!changed(experiment, reference, noiseFile)) return;
    const { add, snr } = experiment;
    kinds.value = add;
    box.hidden = add === "none";
    for (const { name, slider } of sliders) slider.show(experiment[name]);
    referenceButton.hidden = add !== "none";
    setText(referenceButton, reference ? "Remove the clean reference" : "Load a clean reference…");
    const sound = add === "file" ? noiseFile?.name : add;
    const summary = add === "none" ? (reference?.name ?? "off") : `${sound}, ${snr} dB`;
    setText(byId("span", "experiment-summary"), summary);
  };
}
