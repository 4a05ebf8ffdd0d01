/** The model, the method and every slider of the solver's parameter table. */

import { checkSettings, parameters } from "../../generated/dpfs.js";
import { changeDetector } from "../../util/change-detector.js";
import { formatNumber } from "../../util/format.js";
import { byId, setText } from "../widgets/dom.js";
import { Slider } from "../widgets/slider.js";

/** @import { Method, Model, ParameterRow, Settings } from "../../generated/dpfs.js" */

/** @type {Record<Model, { help: string, reset: string }>} */
const MODELS = {
  studio: {
    help: "For real recordings: finds hiss, hum and rumble by itself.",
    reset: "Reset to the defaults",
  },
  paper: {
    help: "For experiments: the model of Boţ, Nenov and Tao, which assumes white noise.",
    reset: "Reset to the paper's values",
  },
};

/**
 * The groups of sliders in each part of the panel.
 * @param {Method} method
 * @returns {Record<string, string[]>}
 */
const layoutFor = (method) => ({
  main: ["main"],
  model: ["model"],
  solver: ["run", ...(method === "fbdc" ? [] : ["schedule"]), method],
});

/** @param {import("../../app/app.js").App} app */
export function mountSettings(app) {
  const { store } = app;
  /** @param {Settings} change */
  const set = (change) => store.update({ settings: { ...store.state.settings, ...change } });

  const radios = [...byId("fieldset", "model").querySelectorAll("input")];
  for (const radio of radios) {
    // The numbers that tune one model would mistune the other.
    radio.onchange = () => {
      const { method, reduction, sensitivity, noiseLevel } = store.state.settings;
      const model = /** @type {Model} */ (radio.value);
      store.update({ settings: { model, method, reduction, sensitivity, noiseLevel } });
    };
  }
  const methods = byId("select", "method");
  methods.onchange = () => set({ method: /** @type {Method} */ (methods.value) });
  const diagnostics = byId("input", "diagnostics");
  diagnostics.onchange = () => store.update({ diagnostics: diagnostics.checked });
  const reset = byId("button", "reset");
  reset.onclick = () => store.update({ settings: { model: store.state.settings.model } });

  /** @type {(ParameterRow & { slider: Slider })[]} */
  let shown = [];
  /** @type {(model: Model, method: Method) => void} */
  function build(model, method) {
    for (const radio of radios) radio.checked = radio.value === model;
    methods.value = method;
    setText(byId("p", "model-help"), MODELS[model].help);
    setText(reset, MODELS[model].reset);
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
