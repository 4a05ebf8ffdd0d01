/** Repair of a clipped clip, with and without the concave term and the inertia. */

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

const ABOUT =
  "The excerpt is clipped, gets no noise, and is repaired four times. Repair has a program of its own: " +
  "$g$ is a sum of norms of groups of coefficients, $f$ bends that into a logarithm, and $S$ holds the " +
  "signals that agree with the recording. Without $f$ the program is convex. Without inertia the " +
  "method is Adaptive DPFS.";

/**
 * @param {import("../lab.js").Lab} lab
 * @returns {import("../view/bench.js").Experiment}
 */
export function declipping({ options, signal }) {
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
    id: "declipping",
    title: "Declipping",
    about: ABOUT,
    controls: [options.slider("clipping")],
    result,

    clear() {
      gains = [];
      chart.clear();
    },

    async run(run) {
      const snr = options.values.clipping;
      const [excerpt] = await signal.excerpts(run.signal, 1);
      const shares = RUNS.map(() => 0);
      gains = RUNS.map(() => []);
      run.begin(
        `${excerpt.name} from ${formatNumber(excerpt.start)} s, clipped to about ${snr} dB.`,
      );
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
        return worker.call("declipping", { excerpt, snr, concave, inertia }, { onEvent });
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
