/** The solver's status, its buttons and its live plots. */

import { changeDetector } from "../change-detector.js";
import { byId, setText } from "./dom.js";
import { counted, formatNumber } from "./format.js";
import { Plot } from "./plot.js";

/** @import { Row } from "../generated/dpfs.js" */
/** @import { Take } from "../engine/preview.js" */

/**
 * A plot by iteration. Its first line also shows, faintly, for the run before.
 * @typedef {object} Chart
 * @property {string} title
 * @property {import("./plot.js").Axis} y
 * @property {Record<string, (row: Row) => number | null | undefined>} lines
 */

/** @type {Chart} */
const ISNR = {
  title: "Improvement",
  y: { label: "gain in SNR, dB" },
  lines: { ISNR: (row) => row.isnr },
};

/** @type {Chart} */
const DISTANCES = {
  title: "Step lengths",
  y: { label: "scaled norm", log: true },
  lines: { "‖Δx‖": (row) => row.dx, "‖Δy‖": (row) => row.dy, "‖Δz‖": (row) => row.dz },
};

/** @type {Chart[]} */
const DIAGNOSTICS = [
  {
    title: "Objective, energy and merit",
    y: { label: "value", format: (value) => formatNumber(value, 4) },
    lines: { F: (row) => row.objective, ψ: (row) => row.energy, ϖ: (row) => row.merit },
  },
  {
    title: "KKT residuals",
    y: { label: "scaled norm", log: true },
    lines: {
      x: (row) => row.residuals?.[0],
      y: (row) => row.residuals?.[1],
      z: (row) => row.residuals?.[2],
    },
  },
  {
    title: "Schedule",
    y: { label: "value", log: true },
    lines: { α: (row) => row.alpha, ρ: (row) => row.rho },
  },
];

const COLOURS = ["--accent", "--second", "--third"];
/** Long runs are redrawn no more often than this. */
const REDRAW_MS = 100;

/**
 * @param {HTMLElement} parent
 * @param {Chart} chart
 */
function mountChart(parent, { title, y, lines }) {
  const plot = new Plot(parent, {
    title,
    x: { label: "iteration", whole: true },
    y,
    lines: [
      { label: "before", colour: "--muted", faint: true },
      ...Object.keys(lines).map((label, index) => ({ label, colour: COLOURS[index] })),
    ],
  });
  const readers = Object.values(lines);
  /** @type {(take: Take, mark?: import("./plot.js").Mark) => void} */
  const show = ({ rows, previousRows, status }, mark) => {
    // The faint line may run on past a finished run, but must not squeeze it.
    const length = Math.max(
      rows.length,
      Math.min(previousRows.length, status ? 2 * rows.length : Infinity),
    );
    const iterations = Array.from({ length }, (_, index) => index);
    plot.setData(
      iterations,
      [previousRows.map(readers[0]), ...readers.map((r) => rows.map(r))],
      mark,
    );
  };
  return { figure: plot.figure, show };
}

/**
 * @param {Take | undefined} take
 * @param {{ paused: boolean, halted: boolean }} preview
 */
function statusOf(take, { paused, halted }) {
  const last = take?.rows.at(-1);
  if (!take || !last) return halted ? "Stopped" : "Starting…";
  const count = counted(last.iteration, "iteration");
  const parts = [
    take.status === "converged"
      ? `Done: within the tolerance after ${count}`
      : take.status
        ? `Done: ran all ${count}`
        : `${paused ? "Paused" : "Running"}: ${count}`,
  ];
  if (last.ms > 0)
    parts.push(`${formatNumber((1000 * last.iteration) / last.ms)} iterations a second`);
  if (last.isnr !== null) parts.push(`ISNR ${last.isnr.toFixed(2)} dB`);
  return parts.join(" · ");
}

/** @param {import("../app.js").App} app */
export function mountRun(app) {
  const [pause, step] = [byId("button", "run-pause"), byId("button", "run-step")];
  pause.onclick = () => {
    if (app.deck) app.deck.preview.paused = !app.deck.preview.paused;
    app.redraw();
  };
  step.onclick = () => app.deck?.preview.step();
  byId("button", "run-restart").onclick = () => app.deck?.restart(app.store.state);

  const [isnr, distances] = [ISNR, DISTANCES].map((c) => mountChart(byId("div", "plots"), c));
  const diagnostics = DIAGNOSTICS.map((c) => mountChart(byId("div", "diagnostic-plots"), c));
  const rowsChanged = changeDetector();
  let drawnAt = 0;

  return () => {
    if (!app.deck) return;
    const { preview, heard } = app.deck;
    const take = preview.current(heard);
    setText(byId("p", "run-status"), statusOf(take, preview));
    setText(pause, preview.paused ? "Resume solver" : "Pause solver");
    step.disabled = take?.status !== undefined;
    byId("div", "diagnostics-view").hidden = !app.store.state.diagnostics;

    const running = !take?.status && !preview.paused;
    if (!take || (running && performance.now() - drawnAt < REDRAW_MS)) return;
    if (!rowsChanged(take.rows, take.rows.length)) return;
    drawnAt = performance.now();

    const moved = take.rows.findLast((row) => row.moved)?.iteration;
    const mark = moved === undefined ? undefined : { x: moved, label: "schedule last moved" };
    isnr.figure.hidden = take.rows[0].isnr === null;
    if (!isnr.figure.hidden) isnr.show(take);
    distances.show(take, mark);
    if (!take.request?.diagnostics) return;
    for (const chart of diagnostics) chart.show(take, mark);
    const verdict = take.stronglyConvex
      ? "holds, so the rate is linear once the schedule rests"
      : "does not hold, so no rate is guaranteed";
    setText(byId("p", "convexity"), `The strong-convexity condition ${verdict}.`);
  };
}
