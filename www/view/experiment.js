/** Where a clean signal comes from: noise that the page adds, or a reference that the user loads. */

import { noiseLoop } from "../audio/noise-loop.js";
import { changeDetector } from "../change-detector.js";
import { messageOf } from "../errors.js";
import { openRecording } from "../files/open.js";
import { DEFAULTS, EXPERIMENT_SPECS } from "../state.js";
import { byId, onFilesPicked, setText } from "./dom.js";
import { counted } from "./format.js";
import { Slider } from "./slider.js";

/** @import { Deck } from "../deck.js" */
/** @import { Recording } from "../files/open.js" */
/** @import { Experiment } from "../state.js" */

/** @param {Recording} recording */
const shapeOf = ({ rate, channels, frames }) =>
  `${counted(frames, "sample")} of ${counted(channels, "channel")} at ${rate} Hz`;

/** @param {import("../app.js").App} app */
export function mountExperiment(app) {
  const { store } = app;
  /** @param {Partial<Experiment>} change */
  const set = (change) => store.update({ experiment: { ...store.state.experiment, ...change } });

  /**
   * @param {string} id a file input
   * @param {(deck: Deck, recording: Recording) => Promise<void> | void} use
   */
  function onRecordingPicked(id, use) {
    const input = byId("input", id);
    onFilesPicked(input, async ([file]) => {
      const { deck } = app;
      app.messages.alert("");
      let recording;
      try {
        recording = await openRecording(file);
        if (deck && deck === app.deck) await use(deck, recording);
      } catch (error) {
        app.messages.alert(`${file.name}: ${messageOf(error)}`);
      }
      if (recording !== deck?.reference) recording?.close();
    });
    return input;
  }

  const noiseInput = onRecordingPicked("noise-file", async (deck, noise) => {
    deck.noiseFile = { name: noise.name, loop: await noiseLoop(noise, deck.recording.rate) };
    set({ add: "file" });
  });
  const kinds = byId("select", "added-noise");
  kinds.onchange = () => {
    if (kinds.value !== "file") return set({ add: /** @type {Experiment["add"]} */ (kinds.value) });
    kinds.value = store.state.experiment.add;
    noiseInput.click();
  };

  const referenceInput = onRecordingPicked("reference-file", (deck, reference) => {
    const [found, wanted] = [shapeOf(reference), shapeOf(deck.recording)];
    if (found !== wanted) {
      throw new Error(
        `A clean reference must match the recording's ${wanted}, but it has ${found}.`,
      );
    }
    deck.reference = reference;
    set({ add: "none" });
  });
  const referenceButton = byId("button", "reference");
  referenceButton.onclick = () => {
    if (!app.deck?.reference) return referenceInput.click();
    app.deck.reference.close();
    app.deck.reference = undefined;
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
    const { reference, noiseFile } = app.deck ?? {};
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
