/** The paper's three tables of ISNR over two parameters. */

import { sweeps } from "../../generated/dpfs.js";
import { formatNumber } from "../../util/format.js";
import { el } from "../../view/widgets/dom.js";
import { describeExcerpts } from "../signal.js";
import { HeatMap } from "../view/heat-map.js";
import { inWorkers } from "../workers.js";

/** @type {Record<string, { place: string, about: string }>} */
const TABLES = {
  "r1-r2": {
    place: "Table 1",
    about:
      "A larger $r_1$ keeps the result nearer the noisy clip, and $r_2$ weighs the concave part of " +
      "the penalty. The first column, $r_2 = 0$, is the convex model. The paper's rows gain up to " +
      "0.4 dB towards the right; on the clips that we have tried, they are all but flat.",
  },
  "gamma-alpha": {
    place: "Table 2",
    about:
      "The smoothing $γ$ sets the step sizes, so it decides how far a fixed number of iterations " +
      "gets. The inertia $α$ is given as a share of $γ$. As in the paper, expect the rows to differ " +
      "and the columns to agree.",
  },
  "nu-eta": {
    place: "Table 3",
    about:
      "The line search first tries a step $1/ν$ times the usual one, and shortens it by $η$ after " +
      "each failure. Where the first trial always passes, $η$ changes nothing. The paper's table " +
      "is flat; here a smaller $ν$ gets nearer the minimiser, which need not raise the ISNR.",
  },
};

/** @param {import("../lab.js").Lab} lab */
export const sweepExperiments = (lab) => sweeps().map((grid) => sweep(lab, grid));

/**
 * @param {import("../lab.js").Lab} lab
 * @param {import("../../generated/dpfs.js").Sweep} grid
 * @returns {import("../view/bench.js").Experiment}
 */
function sweep({ options, signal, baseline }, { method, rows, columns }) {
  const id = `${rows.parameter}-${columns.parameter}`;
  const cells = rows.values.flatMap((row) =>
    columns.values.map((column) => ({ [rows.parameter]: row, [columns.parameter]: column })),
  );
  const [down, across] = [rows, columns].map(({ parameter, values }) => ({
    symbol: baseline.symbolOf(parameter),
    labels: values.map((value) => (parameter === "alpha" ? `1/${1 / value}` : String(value))),
  }));

  const columnName = columns.parameter === "alpha" ? "alpha_over_gamma" : columns.parameter;

  /** What the table was measured on and with. */
  let measured = { clips: "", iterations: 0 };
  const applied = el("p", { class: "help lab-applied", role: "status" });
  const map = new HeatMap(down, across, (cell) => {
    baseline.apply({ ...baseline.settings, method, ...cells[cell] });
    applied.textContent = `Denoise now uses the paper's model with ${map.nameOf(cell)}.`;
  });

  return {
    id,
    title: `Sweep ${down.symbol} × ${across.symbol.replace("/γ", "")}`,
    ...TABLES[id],
    controls: [options.slider("steps")],
    result: el("div", {}, map.element, applied),

    clear() {
      map.clear();
      applied.textContent = "";
    },

    async run(run) {
      const base = {
        ...baseline.settings,
        [rows.parameter]: undefined,
        [columns.parameter]: undefined,
      };
      const iterations = options.values.steps;
      const excerpts = await signal.excerpts(run.signal);
      measured = { clips: excerpts.map(({ name }) => name).join("; "), iterations };
      run.begin(
        `${describeExcerpts(excerpts)}; ${baseline.describe(base)}; ${iterations} iterations.`,
      );

      let done = 0;
      const total = cells.length * excerpts.length * iterations;
      /** @param {number} count */
      const onEvent = (count) => run.progress((done += count) / total);
      await inWorkers([...cells.keys()], run, async (worker, cell) => {
        const settings = { ...base, method, iterations, ...cells[cell] };
        let sum = 0;
        for (const excerpt of excerpts) {
          run.signal.throwIfAborted();
          sum += await worker.call("isnr", { excerpt, settings }, { onEvent });
        }
        map.values[cell] = sum / excerpts.length;
        map.show();
        run.progress(done / total);
      });
    },

    tables: {
      CSV: () => [
        ["clips", "iterations", rows.parameter, columnName, "isnr_db"],
        ...cells.flatMap((cell, i) =>
          map.values[i] === undefined
            ? []
            : [[measured.clips, measured.iterations, ...Object.values(cell), map.values[i]]],
        ),
      ],
    },
    drawings: () => [{ title: "ISNR in dB", canvas: map.draw() }],
    findings() {
      const [least, most] = map.range;
      if (least > most) return [];
      const best = map.nameOf(map.values.indexOf(most));
      const count = map.values.filter((value) => value !== undefined).length;
      if (count < cells.length) {
        return [
          `Only ${count} of ${cells.length} cells were measured. The best of those is ${most.toFixed(3)} dB, at ${best}.`,
        ];
      }
      return [
        `Best: ${most.toFixed(3)} dB at ${best}. The table spans ${formatNumber(most - least, 2)} dB.`,
      ];
    },
  };
}
