/** The Lab: the paper's experiments, one at a time, on a test signal that they share. */

import { el } from "../view/widgets/dom.js";
import { Baseline } from "./baseline.js";
import { ablations } from "./experiments/ablation.js";
import { convergence } from "./experiments/convergence.js";
import { counterexample } from "./experiments/counterexample.js";
import { race } from "./experiments/race.js";
import { sweepExperiments } from "./experiments/sweep.js";
import { Options } from "./options.js";
import { Signal } from "./signal.js";
import { Bench } from "./view/bench.js";
import { formula, prose } from "./view/maths.js";

const ABOUT =
  "Repeat the experiments of Boţ, Nenov and Tao, “A full splitting algorithm for structured " +
  "difference-of-convex programs”, on any clip. These are not the paper's clips, and it gives no " +
  "signal level, so compare patterns and not figures.";

/**
 * What the experiments share.
 * @typedef {{ options: Options, signal: Signal, baseline: Baseline }} Lab
 */

/**
 * The solver's module must have been loaded.
 * @param {HTMLElement} root
 * @param {import("../view/tabs.js").LabHost} host
 */
export function mountLab(root, host) {
  const sheet = el("link", { rel: "stylesheet", href: new URL("./lab.css", import.meta.url).href });
  sheet.onerror = () => host.alert("The Lab's style sheet could not be loaded. Reload the page.");
  document.head.append(sheet);

  const options = new Options(host);
  const lab = { options, signal: new Signal(options, host), baseline: new Baseline(host) };
  const experiments = [
    convergence(lab),
    race(lab),
    ...sweepExperiments(lab),
    counterexample(lab),
    ...ablations(lab),
  ];
  const benches = experiments.map((experiment) => new Bench(experiment, host.alert));
  const buttons = experiments.map(({ id, title }) => {
    const button = el("button", { type: "button" }, title);
    button.onclick = () => options.set("experiment", id);
    return button;
  });
  const setup = el("div", { class: "lab-setup" }, lab.signal.element, lab.baseline.element);

  const model = el(
    "div",
    { class: "lab-model" },
    prose("For a noisy $u$ and the short-time Fourier transform $T$, the solver minimises"),
    formula("F ( x ) = ‖ T x ‖_1 − r_2 ‖ T x ‖_2 + r_1/2 ‖ x − u ‖^2"),
  );

  host.subscribe(() => {
    lab.signal.refresh();
    lab.baseline.refresh();
  });
  // What was measured for one link must not stand under the values of another.
  options.onLink(() => benches.forEach((bench) => bench.reset()));
  options.watch("experiment", (chosen) => {
    experiments.forEach(({ id, follows }, index) => {
      buttons[index].ariaCurrent = id === chosen ? "true" : null;
      benches[index].setVisible(id === chosen);
      if (id === chosen) setup.hidden = Boolean(follows);
    });
    // Repair and echo have programs and settings of their own.
    lab.baseline.element.hidden = chosen === "declipping" || chosen === "dereverberation";
    model.hidden = setup.hidden || lab.baseline.element.hidden;
  });

  experiments.forEach(({ follows }, index) => {
    if (follows) options.watch(follows, () => benches[index].rerun());
  });

  root.append(
    el(
      "div",
      { class: "lab" },
      el("div", { class: "lab-intro" }, prose(ABOUT), model),
      el("nav", { class: "lab-nav", "aria-label": "Experiments" }, ...buttons),
      setup,
      ...benches.map((bench) => bench.element),
    ),
  );
}
