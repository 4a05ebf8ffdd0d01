/** The choices and sliders of the settings table. */

import { checkSettings, choices, parameters } from "../../generated/dpfs.js";
import { changeDetector } from "../../util/change-detector.js";
import { formatNumber } from "../../util/format.js";
import { chooser } from "../widgets/chooser.js";
import { byId, setText } from "../widgets/dom.js";
import { Slider } from "../widgets/slider.js";

/** @import { Method, Model, ParameterRow, Settings } from "../../generated/dpfs.js" */

/** @type {Record<Model, string>} */
const RESET = { studio: "Reset to the defaults", paper: "Reset to the paper's values" };

/**
 * The groups of sliders in each part of the panel.
 * @param {Method} method
 * @returns {Record<string, string[]>}
 */
const layoutFor = (method) => ({
  main: ["main"],
  repair: ["repair"],
  model: ["model"],
  solver: ["run", ...(method === "fbdc" ? [] : ["schedule"]), method],
});

/** @param {import("../../app/app.js").App} app */
export function mountSettings(app) {
  const { store } = app;
  /** @param {Settings} change */
  const set = (change) => store.update({ settings: { ...store.state.settings, ...change } });

  /** @type {(name: string, option: string) => void} */
  function choose(name, option) {
    // The numbers that tune one model would mistune the other.
    const tuning = parameters({ model: store.state.settings.model })
      .filter(
        ({ spec }) =>
          name === "model" &&
          !["main", "publish", "repair"].includes(spec.group) &&
          spec.name !== "noiseLevel",
      )
      .map(({ spec }) => [spec.name, undefined]);
    set({ ...Object.fromEntries(tuning), [name]: option });
  }
  const choosers = choices().map((spec) => {
    const { element, show } = chooser(spec, (option) => choose(spec.name, option));
    byId(
      "div",
      `choices-${["main", "repair", "model"].includes(spec.group) ? spec.group : "solver"}`,
    ).append(element);
    return { name: spec.name, show };
  });
  const diagnostics = byId("input", "diagnostics");
  diagnostics.onchange = () => store.update({ diagnostics: diagnostics.checked });
  const reset = byId("button", "reset");
  // It resets what is under Adjust. Fills, switches and the choices beside Download stay.
  reset.onclick = () => {
    const { model, loudness, levelVoices } = store.state.settings;
    app.edit(
      { noiseSample: undefined, profile: undefined },
      { settings: { model, loudness, levelVoices } },
    );
  };

  /** @type {(ParameterRow & { slider: Slider })[]} */
  let shown = [];
  /** @type {(model: Model, method: Method) => void} */
  function build(model, method) {
    setText(reset, RESET[model]);
    const rows = parameters({ model });
    shown = Object.entries(layoutFor(method)).flatMap(([part, groups]) => {
      const items = rows
        .filter(({ spec }) => groups.includes(spec.group))
        .map((row) => ({
          ...row,
          slider: new Slider(row.spec, (v) => set({ [row.spec.name]: v })),
        }));
      byId("div", `sliders-${part}`).replaceChildren(...items.map(({ slider }) => slider.element));
      return items;
    });
  }

  const [valuesChanged, layoutChanged] = [changeDetector(), changeDetector()];
  return () => {
    const { settings } = store.state;
    diagnostics.checked = store.state.diagnostics;
    const estimate = app.workspace?.heardSegment?.noiseLevel;
    if (!valuesChanged(settings, estimate)) return;
    const { model, method } = checkSettings({ model: settings.model, method: settings.method });
    if (layoutChanged(model, method)) build(model, method);

    for (const { name, show } of choosers) show(settings[name]);
    for (const { spec, preset, slider } of shown) {
      const value = settings[spec.name];
      if (typeof preset === "number") slider.show(value ?? preset);
      else if (spec.name === "noiseLevel" && estimate) {
        slider.show(value, { word: `≈ ${formatNumber(estimate, 2)}`, at: estimate });
      } else
        slider.show(value, { word: preset, at: spec.name === "reduction" ? spec.max : spec.min });
    }
  };
}
