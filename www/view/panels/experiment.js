/** Where a clean signal comes from: noise that the page adds, or a reference that the user loads. */

import { noiseLoop } from "../../audio/noise-loop.js";
import { openRecording } from "../../files/read/open.js";
import { NO_EDITS } from "../../state/edits.js";
import { EXPERIMENT_SPECS } from "../../state/store.js";
import { changeDetector } from "../../util/change-detector.js";
import { messageOf } from "../../util/errors.js";
import { counted } from "../../util/format.js";
import { byId, onFilesPicked, setText } from "../widgets/dom.js";
import { Slider } from "../widgets/slider.js";

/** @import { Recording } from "../../files/read/open.js" */
/** @import { Edits } from "../../state/edits.js" */
/** @import { Experiment } from "../../state/store.js" */

/** @param {Recording} recording */
const shapeOf = ({ rate, channels, frames }) =>
  `${counted(frames, "sample")} of ${counted(channels, "channel")} at ${rate} Hz`;

/** @param {import("../../app/app.js").App} app */
export function mountExperiment(app) {
  /** @type {(change: Partial<Experiment>, files?: Partial<Edits>) => void} */
  const set = (change, files) =>
    app.edit({ ...files, experiment: { ...app.edits.experiment, ...change } });

  /**
   * @param {string} id a file input
   * @param {Experiment["add"]} add what is added once the file is in use
   * @param {(picked: Recording, open: Recording) => Promise<Partial<Edits>>} editsFor
   */
  function onRecordingPicked(id, add, editsFor) {
    const input = byId("input", id);
    onFilesPicked(input, async ([file]) => {
      const { workspace } = app;
      if (!workspace) return;
      let picked;
      try {
        picked = await openRecording(file);
        const files = await editsFor(picked, workspace.recording);
        if (workspace === app.workspace) set({ add }, files);
      } catch (error) {
        app.report(`${file.name}: ${messageOf(error)}`);
      }
      picked?.close();
    });
    return input;
  }

  const noiseInput = onRecordingPicked("noise-file", "file", async (noise, { rate }) => ({
    noiseFile: { name: noise.name, loop: await noiseLoop(noise, rate) },
  }));
  const kinds = byId("select", "added-noise");
  kinds.onchange = () => {
    if (kinds.value !== "file") return set({ add: /** @type {Experiment["add"]} */ (kinds.value) });
    kinds.value = app.edits.experiment.add;
    noiseInput.click();
  };

  const referenceInput = onRecordingPicked("reference-file", "none", async (reference, open) => {
    const [found, wanted] = [shapeOf(reference), shapeOf(open)];
    if (found !== wanted) {
      throw new Error(
        `A clean reference must match the recording's ${wanted}, but it has ${found}.`,
      );
    }
    return { reference: reference.file };
  });
  const referenceButton = byId("button", "reference");
  referenceButton.onclick = () =>
    app.edits.reference ? app.edit({ reference: undefined }) : referenceInput.click();

  const box = byId("div", "sliders-experiment");
  const sliders = EXPERIMENT_SPECS.map((spec) => {
    const slider = new Slider(spec, (value) =>
      set({ [spec.name]: value ?? NO_EDITS.experiment[spec.name] }),
    );
    box.append(slider.element);
    return { name: spec.name, slider };
  });

  const changed = changeDetector();
  return () => {
    const { experiment, reference, noiseFile } = app.edits;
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
