/** The paper's two-dimensional example, on which plain DPFS stalls. */

import { formatNumber } from "../../util/format.js";
import { el } from "../../view/widgets/dom.js";
import { Chart, METHODS } from "../view/chart.js";
import { Plane } from "../view/plane.js";
import { inWorkers } from "../workers.js";

/** The way to the edge takes about 28/ε² iterations, so this covers the slider's range. */
const ITERATIONS = 50_000;
const NAMES = /** @type {const} */ (["adaptive", "plain"]);

const ABOUT =
  "Here $F ( x ) = ‖ x ‖_1 − 1/2 ‖ x ‖^2 − 2 x_1 − 2 x_2$ on a disc $S$ of radius 200. " +
  "The steps of plain DPFS shrink so fast that it stalls near the start, and its KKT residual stays " +
  "away from zero. Adaptive DPFS stops shrinking them once $( α_k − α ) ‖ z ‖ ≤ ε$, and goes on to a " +
  "KKT point on the edge.";

/**
 * @param {import("../lab.js").Lab} lab
 * @returns {import("../view/bench.js").Experiment}
 */
export function counterexample({ options }) {
  const result = el("div", { class: "lab-plots" });
  const plane = new Plane(result);
  const chart = new Chart(result, {
    title: "Largest KKT residual",
    x: { label: "Iteration", log: true },
    y: { label: "Residual" },
    lines: NAMES.map((name) => METHODS[name]),
  });
  /** @type {import("../view/plane.js").Paths} */
  let paths = { plain: [], adaptive: [] };

  return {
    id: "counterexample",
    title: "Counterexample",
    place: "Example 4.4",
    about: ABOUT,
    controls: [options.slider("threshold")],
    result,
    follows: "threshold",

    clear() {
      plane.show((paths = { plain: [], adaptive: [] }));
      chart.clear();
    },

    run: (run) =>
      inWorkers([options.values.threshold], run, async (worker, epsilon) => {
        paths = await worker.call("counterexample", { epsilon, iterations: ITERATIONS });
        run.begin(
          `x⁰ = y⁰ = z⁰ = 0, γ = 3, α = 1, μ = ½, r = 1, ε = ${epsilon}; ${ITERATIONS.toLocaleString("en")} iterations.`,
        );
        plane.show(paths);
        const moves = paths.adaptive.at(-1)?.moves;
        const frozen = paths.adaptive.find((point) => point.moves === moves);
        chart.setData(
          paths.plain.map(({ iteration }) => iteration),
          NAMES.map((name) => paths[name].map(({ residual }) => residual)),
          frozen && { x: frozen.iteration, label: "frozen" },
        );
      }),

    tables: {
      CSV: () => [
        ["method", "iteration", "x1", "x2", "kkt_residual", "schedule_moves"],
        ...NAMES.flatMap((name) =>
          paths[name].map((p) => [METHODS[name].label, p.iteration, ...p.x, p.residual, p.moves]),
        ),
      ],
    },
    drawings: () => [plane.drawing, chart.drawing],
    findings: () =>
      NAMES.flatMap((name) =>
        paths[name].slice(-1).map(({ x, residual }) => {
          const point = x.map((value) => formatNumber(value, 4)).join(", ");
          return `${METHODS[name].label} ends at (${point}), with a residual of ${formatNumber(residual, 2)}.`;
        }),
      ),
  };
}
