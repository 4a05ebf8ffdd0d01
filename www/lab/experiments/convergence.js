/** The distance to the limit, with the paper's ε and with one that freezes early. */

import { formatNumber } from "../../util/format.js";
import { el } from "../../view/widgets/dom.js";
import { describeExcerpts } from "../signal.js";
import { Chart } from "../view/chart.js";
import { inWorkers } from "../workers.js";

/** @import { Rate, Search } from "../../generated/dpfs.js" */

/**
 * @typedef {object} Curve
 * @property {string} name
 * @property {boolean} freezes
 * @property {Chart} chart
 * @property {number[]} distances
 * @property {number} share of its work that is done
 * @property {Rate | null} [rate] `null` if there was too little to fit
 * @property {Search | null} [search] how near the minimiser was found, where that is the limit
 */

const ABOUT =
  "A linear rate makes the distance $‖ x^k − x̄ ‖$ to the limit fall along a straight line here. " +
  "That needs the step sizes to freeze, and with the paper's $ε = 10^−10$ they never do: the curve " +
  "flattens, far from the minimiser. A larger $ε$ gives the straight line, to a slightly smoothed " +
  "limit, until 32-bit rounding ends it. Each run sets its own $ε$, and finds its limit before it " +
  "draws.";

/**
 * @param {import("../lab.js").Lab} lab
 * @returns {import("../view/bench.js").Experiment}
 */
export function convergence({ options, signal, baseline }) {
  const result = el("div", { class: "lab-plots" });
  const curves = [
    curve(result, "The paper's ε", "to the minimiser, which FBDC finds", false),
    curve(result, "An early freeze", "to the run's own limit", true),
  ];
  let clip = "";

  return {
    id: "convergence",
    title: "Convergence",
    place: "Figure 1",
    about: ABOUT,
    controls: [options.slider("freeze"), options.slider("steps")],
    result,

    clear() {
      for (const one of curves)
        show(Object.assign(one, { distances: [], share: 0, rate: undefined, search: undefined }));
    },

    async run(run) {
      const { freeze, steps: iterations } = options.values;
      const base = { ...baseline.settings, epsilon: undefined };
      const [excerpt] = await signal.excerpts(run.signal, 1);
      clip = excerpt.name;
      run.begin(`${describeExcerpts([excerpt])}; ${baseline.describe(base)}; early ε = ${freeze}.`);

      await inWorkers(curves, run, async (worker, one) => {
        const settings = { ...base, iterations, ...(one.freezes && { epsilon: freeze }) };
        /** @param {{ share: number, distances: Float64Array, search: Search | null }} event */
        const onEvent = ({ share, distances, search }) => {
          Object.assign(one, { share, search });
          one.distances.push(...distances);
          run.progress((curves[0].share + curves[1].share) / 2);
          show(one);
        };
        const args = { excerpt, settings, freezes: one.freezes };
        one.rate = await worker.call("convergence", args, { onEvent });
        show(one);
      });
    },

    tables: {
      CSV: () => [
        ["clip", "run", "iteration", "distance", "fitted", "limit_residual"],
        ...curves.flatMap(({ freezes, distances, rate, search }) =>
          distances.map((d, k) => [
            clip,
            freezes ? "frozen" : "paper",
            k,
            d,
            fitted(rate, k),
            search?.residual,
          ]),
        ),
      ],
    },
    drawings: () => curves.map(({ chart }) => chart.drawing),
    findings: () => [...curves.flatMap(findingOf), ...curves.flatMap(searchInWords)],
  };
}

/** @type {(parent: HTMLElement, name: string, target: string, freezes: boolean) => Curve} */
function curve(parent, name, target, freezes) {
  const chart = new Chart(parent, {
    title: `${name}: distance ${target}`,
    x: { label: "Iteration", whole: true },
    y: { label: "Distance", log: true },
    lines: [
      { label: "Distance", colour: "--accent" },
      { label: "Linear fit", colour: "--second", dash: [8, 4] },
      { label: "Rounding floor", colour: "--muted", dash: [2, 3] },
      { label: "Lost in rounding", colour: "--accent", faint: true },
    ],
  });
  return { name, freezes, chart, distances: [], share: 0 };
}

/** @type {(rate: Curve["rate"], k: number) => number | null} */
function fitted(rate, k) {
  if (!rate || k < rate.span[0] || k > rate.span[1]) return null;
  return rate.first * rate.factor ** (k - rate.span[0]);
}

/** @param {Curve} curve */
function show({ chart, distances, rate }) {
  const ks = [...distances.keys()];
  const at = rate?.frozenAt ?? undefined;
  const mark = at === undefined ? undefined : { x: at, label: "frozen" };
  const floor = rate?.floor;
  const trusted = rate ? distances.slice(0, rate.span[1] + 1) : distances;
  chart.setData(
    ks,
    [trusted, ks.map((k) => fitted(rate, k)), ks.map(() => floor), distances],
    mark,
  );
}

/** @param {Curve} curve */
function searchInWords({ search }) {
  if (!search) return [];
  const [residual, wanted] = [search.residual, search.tolerance].map((n) => formatNumber(n, 2));
  return search.reached
    ? `FBDC found the minimiser to a KKT residual of ${residual}.`
    : `FBDC did not reach the minimiser: its KKT residual stopped at ${residual}, where ${wanted} is wanted. ` +
        "The first plot's distances are to its last iterate, and are only rough.";
}

/** @param {Curve} curve */
function findingOf({ name, rate, distances }) {
  if (rate === undefined) return [];
  if (rate === null)
    return `${name}: too few iterations lie between the freeze and the floor to fit a rate.`;
  const { frozenAt, factor, halves, span, stronglyConvex } = rate;
  /** @param {number} factor */
  const percent = (factor) => `${formatNumber(100 * (1 - factor))}%`;
  return [
    `${name}: ${frozenAt === null ? "never froze" : `frozen after iteration ${frozenAt}`}.`,
    `The fit shrinks by ${percent(factor)} an iteration`,
    `(${percent(halves[0])} in its first half, ${percent(halves[1])} in its second).`,
    span[1] < distances.length - 1 ? `It meets the rounding floor at iteration ${span[1]}.` : "",
    stronglyConvex
      ? ""
      : "The paper's condition for a linear rate does not hold for these settings.",
  ]
    .filter(Boolean)
    .join(" ");
}
