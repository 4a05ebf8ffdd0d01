/** Repair and echo removal, each with and without the concave term and the inertia. */

import { formatNumber } from "../../util/format.js";
import { el } from "../../view/widgets/dom.js";
import { Chart } from "../view/chart.js";
import { inWorkers } from "../workers.js";

const RUNS = [
  { label: "With both", colour: "--accent", concave: true, inertia: true },
  { label: "No inertia", colour: "--second", dash: [8, 4], concave: true, inertia: false },
  { label: "No concave term", colour: "--third", dash: [2, 3], concave: false, inertia: true },
  { label: "With neither", colour: "--text", dash: [8, 3, 2, 3], concave: false, inertia: false },
];

const WITHOUT = "Without $f$ the program is convex. Without inertia the method is Adaptive DPFS.";

/** Each `id` is also a method of `Trial`, and each `option` sets how bad the fault is. */
const PROGRAMS = /** @type {const} */ ([
  {
    id: "declipping",
    title: "Declipping",
    option: "clipping",
    fault: "clipped to about",
    seconds: 2,
    about:
      "The excerpt is clipped, gets no noise, and is repaired four times. Repair has a program of its own: " +
      "$g$ is a sum of norms of groups of coefficients, $f$ bends that into a logarithm, and $S$ holds the " +
      "signals that agree with the recording.",
  },
  {
    id: "dereverberation",
    title: "Echo",
    option: "echo",
    fault: "over its echo by about",
    seconds: 12,
    about:
      "Up to twelve seconds of the clip get a hall's echo and no noise. Here $x$ is a filter for each " +
      "frequency, which predicts the echo from earlier frames, and repair's $g − f$ asks for the sparsest " +
      "rest. It is meant for speech: a filter predicts a held note away.",
  },
]);

/** @param {import("../lab.js").Lab} lab */
export const ablations = (lab) => PROGRAMS.map((program) => ablation(program, lab));

/**
 * @param {(typeof PROGRAMS)[number]} program
 * @param {import("../lab.js").Lab} lab
 * @returns {import("../view/bench.js").Experiment}
 */
function ablation({ id, title, option, fault, seconds, about }, { options, signal }) {
  const result = el("div", { class: "lab-plots" });
  const chart = new Chart(result, {
    title: "Improvement",
    x: { label: "Iteration", whole: true },
    y: { label: "ISNR (dB)" },
    lines: RUNS,
  });
  /** @type {number[][]} for each run, from iteration 0 */
  let gains = [];

  return {
    id,
    title,
    about: `${about} ${WITHOUT}`,
    controls: [options.slider(option)],
    result,

    clear() {
      gains = [];
      chart.clear();
    },

    async run(run) {
      const snr = options.values[option];
      const [excerpt] = await signal.excerpts(run.signal, 1, seconds);
      const shares = RUNS.map(() => 0);
      gains = RUNS.map(() => []);
      run.begin(`${excerpt.name} from ${formatNumber(excerpt.start)} s, ${fault} ${snr} dB.`);
      await inWorkers([...RUNS.keys()], run, (worker, index) => {
        const { concave, inertia } = RUNS[index];
        /** @param {{ isnrs: number[], left: number }} event */
        const onEvent = ({ isnrs, left }) => {
          if (gains[index].length === 0) gains[index].push(0);
          const done = gains[index].push(...isnrs);
          shares[index] = done / (done + left);
          run.progress(shares.reduce((sum, share) => sum + share) / RUNS.length);
          const length = Math.max(...gains.map((each) => each.length));
          chart.setData([...Array(length).keys()], gains);
        };
        return worker.call("ablation", { id, excerpt, snr, concave, inertia }, { onEvent });
      });
    },

    tables: {
      CSV: () => [
        ["concave", "inertia", "iteration", "isnr_db"],
        ...gains.flatMap((isnrs, index) => {
          const { concave, inertia } = RUNS[index];
          return isnrs.map((isnr, iteration) => [+concave, +inertia, iteration, isnr]);
        }),
      ],
    },
    drawings: () => [chart.drawing],
    findings: () =>
      gains.flatMap((isnrs, index) => {
        if (isnrs.length === 0) return [];
        const [steps, last] = [isnrs.length - 1, isnrs[isnrs.length - 1]];
        return `${RUNS[index].label}: ${last.toFixed(1)} dB after ${steps} iterations.`;
      }),
  };
}
