/** The paper's three methods and ours with the same time, and the paper's table over the clips. */

import { meanAndQuartiles } from "../../generated/dpfs.js";
import { formatNumber } from "../../util/format.js";
import { el } from "../../view/widgets/dom.js";
import { describeExcerpts } from "../signal.js";
import { Chart, METHODS } from "../view/chart.js";
import { inWorkers } from "../workers.js";

/** @import { Lap } from "../../generated/dpfs.js" */

/**
 * The race on one clip. It has `objectives` once it is over.
 * @typedef {{ clip: string, lanes: Lap[][], objectives?: number[] }} Heat
 */

const LANES = [METHODS.adaptive, METHODS.lineSearch, METHODS.fbdc, METHODS.inertial];
const POINTS = 300;

const ABOUT =
  "The methods take short turns on one core until each has had the same time. " +
  "ISNR is how much nearer the result is to the clean clip than the noisy one was. " +
  "The table also gives the objective $F$: the minimiser need not have the best ISNR, so a method " +
  "can lead on one because it lags on the other. The paper reports ISNR alone. " +
  "Inertial DPFS is not in the paper.";

/**
 * @param {import("../lab.js").Lab} lab
 * @returns {import("../view/bench.js").Experiment}
 */
export function race({ options, signal, baseline }) {
  const plots = el("div", { class: "lab-plots" });
  const y = { label: "ISNR (dB)" };
  /** @type {(title: string, label: string) => Chart} */
  const chart = (title, label) =>
    new Chart(plots, { title, x: { label, log: true }, y, lines: LANES });
  const byTime = chart("By time", "Solver time (s)");
  const byIteration = chart("By iteration", "Iteration (FBDC: outer)");
  const body = el("tbody");
  const caption = el("caption");
  const heads = ["Method", "ISNR (dB)", "25% / 75%", "Iterations", "F above the best"];
  const head = el(
    "thead",
    {},
    el("tr", {}, ...heads.map((text) => el("th", { scope: "col" }, text))),
  );
  const table = el("table", { class: "lab-table", hidden: true }, caption, head, body);

  /** @type {Heat[]} */
  let heats = [];
  let budget = 0;

  /** @param {Heat} heat */
  function plot({ lanes }) {
    const times = logGrid(0.001, budget);
    byTime.setData(
      times,
      lanes.map((laps) => sampled(laps, "seconds", times)),
    );
    const most = Math.max(10, ...lanes.map((laps) => laps.length));
    const counts = [...new Set(logGrid(1, most).map(Math.round))];
    byIteration.setData(
      counts,
      lanes.map((laps) => sampled(laps, "iteration", counts)),
    );
  }

  function tabulate() {
    const rows = standings(heats).map(({ label, isnr, low, high, iterations, excess }) => {
      const cells = [
        isnr.toFixed(2),
        low < high ? `${low.toFixed(2)} / ${high.toFixed(2)}` : "–",
        iterations.toFixed(0),
        excess.toFixed(1),
      ];
      return el(
        "tr",
        {},
        el("th", { scope: "row" }, label),
        ...cells.map((text) => el("td", {}, text)),
      );
    });
    const done = heats.filter((heat) => heat.objectives).length;
    caption.textContent = `After ${budget} s${done > 1 ? `, the mean of ${done} clips` : ""}`;
    body.replaceChildren(...rows);
    table.hidden = rows.length === 0;
  }

  return {
    id: "race",
    title: "Race",
    place: "Figure 2 and Table 4",
    about: ABOUT,
    controls: [options.slider("budget")],
    result: el("div", {}, plots, table),

    clear() {
      heats = [];
      byTime.clear();
      byIteration.clear();
      tabulate();
    },

    async run(run) {
      const [{ settings }, seconds] = [baseline, options.values.budget];
      const excerpts = await signal.excerpts(run.signal);
      budget = seconds;
      run.begin(`${describeExcerpts(excerpts)}; ${baseline.describe(settings)}.`);

      // One worker, since clips that raced at once would take time from each other.
      await inWorkers(excerpts, { signal: run.signal, size: 1 }, async (worker, excerpt) => {
        /** @type {Heat} */
        const heat = { clip: excerpt.name, lanes: LANES.map(() => []) };
        heats.push(heat);
        plot(heat);
        /** @param {Lap[]} laps */
        const onEvent = (laps) => {
          for (const lap of laps) heat.lanes[lap.lane].push(lap);
          const spent = heat.lanes.reduce((sum, laps) => sum + (laps.at(-1)?.seconds ?? 0), 0);
          run.progress((heats.length - 1 + spent / budget / LANES.length) / excerpts.length);
          plot(heat);
        };
        heat.objectives = await worker.call("race", { excerpt, settings, budget }, { onEvent });
        tabulate();
      });
    },

    tables: {
      CSV: () => [
        ["clip", "method", "iteration", "seconds", "isnr_db"],
        ...heats.flatMap(({ clip, lanes }) =>
          lanes
            .flat()
            .map((lap) => [clip, LANES[lap.lane].label, lap.iteration, lap.seconds, lap.isnr]),
        ),
      ],
      table: () => [
        [
          "seconds",
          "method",
          "isnr_db",
          "lower_quartile",
          "upper_quartile",
          "iterations",
          "f_above_best",
        ],
        ...standings(heats).map((r) => [
          budget,
          r.label,
          r.isnr,
          r.low,
          r.high,
          r.iterations,
          r.excess,
        ]),
      ],
    },
    drawings: () => [byTime.drawing, byIteration.drawing],
    findings() {
      const rows = standings(heats);
      if (rows.length === 0) return [];
      const clearest = rows.reduce((best, row) => (row.isnr > best.isnr ? row : best));
      const lowest = rows.reduce((best, row) => (row.excess < best.excess ? row : best));
      const plotted = heats.length > 1 ? ` The plots show ${heats.at(-1)?.clip}.` : "";
      return [
        `Highest ISNR after ${budget} s: ${clearest.label}, ${formatNumber(clearest.isnr)} dB. ` +
          `Lowest objective: ${lowest.label}.${plotted}`,
      ];
    },
  };
}

/** @type {(first: number, last: number) => number[]} */
const logGrid = (first, last) =>
  Array.from({ length: POINTS + 1 }, (_, i) => first * (last / first) ** (i / POINTS));

/**
 * The ISNR of the last lap up to each place, for the places that the laps span.
 * @param {Lap[]} laps
 * @param {"seconds" | "iteration"} key
 * @param {number[]} places rising
 */
function sampled(laps, key, places) {
  let next = 0;
  return places.map((place) => {
    if (next === laps.length) return null;
    while (next < laps.length && laps[next][key] <= place) next++;
    return laps[next - 1]?.isnr;
  });
}

/**
 * Each method's row of the table, over the heats that are over.
 * @param {Heat[]} heats
 */
function standings(heats) {
  const over = heats.flatMap(({ lanes, objectives }) => (objectives ? { lanes, objectives } : []));
  if (over.length === 0) return [];
  /** @param {(heat: (typeof over)[number]) => number} measure */
  const summary = (measure) => meanAndQuartiles(Float64Array.from(over, measure));
  return LANES.map(({ label }, lane) => {
    // A method that has not finished an iteration is still at the noisy signal, whose ISNR is 0.
    const [isnr, low, high] = summary(({ lanes }) => lanes[lane].at(-1)?.isnr ?? 0);
    const [iterations] = summary(({ lanes }) => lanes[lane].length);
    const [excess] = summary(({ objectives }) => objectives[lane] - Math.min(...objectives));
    return { label, isnr, low, high, iterations, excess };
  });
}
