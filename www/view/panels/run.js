/** The solver's status, its buttons and its live plots. */

import { isDone } from "../../engine/segment-preview.js";
import { changeDetector } from "../../util/change-detector.js";
import { counted, formatNumber, formatTime } from "../../util/format.js";
import { byId, setText } from "../widgets/dom.js";
import { Plot } from "../widgets/plot.js";
import { mountClimb } from "./climb.js";

/** @import { Row } from "../../generated/dpfs.js" */
/** @import { SegmentPreview } from "../../engine/preview.js" */

/**
 * A plot by iteration. Its first line also shows, faintly, for the run before.
 * @typedef {object} Chart
 * @property {string} title
 * @property {import("../widgets/plot.js").Axis} y
 * @property {Record<string, (row: Row) => number | null | undefined>} lines
 */

/** @type {Chart} */
const DISTANCES = {
  title: "Step lengths",
  y: { label: "scaled norm", log: true },
  lines: { "‖Δx‖": (row) => row.dx, "‖Δy‖": (row) => row.dy, "‖Δz‖": (row) => row.dz },
};

/** @type {Chart} */
const SCHEDULE = {
  title: "Schedule",
  y: { label: "value", log: true },
  lines: { αₖ: (row) => row.alpha, ρₖ: (row) => row.rho },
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
  SCHEDULE,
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
      ...Object.keys(lines).map((label, index) => ({
        label,
        colour: COLOURS[index],
      })),
    ],
  });
  const readers = Object.values(lines);
  /** @type {(segment: SegmentPreview, running: boolean, mark?: import("../widgets/plot.js").Mark) => void} */
  const show = ({ rows, previousRows }, running, mark) => {
    // The faint line may run on past a run that has stopped, but must not squeeze it.
    const length = Math.max(
      rows.length,
      Math.min(previousRows.length, running ? Infinity : 2 * rows.length),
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
 * @param {SegmentPreview | undefined} segment
 * @param {import("../../app/workspace.js").Workspace} workspace
 */
function statusOf(segment, { preview: { paused, request }, segments, playback, recording }) {
  const last = segment?.rows.at(-1);
  if (!segment || !last) return request ? "Starting…" : "Stopped";
  if (segment.status && !isDone(segment)) return "Running: DeepFilterNet3 is listening";
  const isEarly = last.stage !== "studio" && last.stage !== "paper";
  const count = counted(last.iteration, "iteration") + (isEarly ? ` of ${last.stage}` : "");
  const steps = segment.rows.filter((row) => row.iteration > 0).length;
  const parts = [
    segment.status === "converged" && !isEarly
      ? `Done, ready to download: within the tolerance after ${count}`
      : segment.status
        ? `Done, ready to download: ran all ${count}`
        : `${paused ? "Paused" : "Running"}: ${count}`,
  ];
  if (last.ms > 0) parts.push(`${formatNumber((1000 * steps) / last.ms)} a second`);
  const { start, end } = segments[playback.heard].own;
  const [from, to] = [start, end].map((frame) => formatTime(frame / recording.rate));
  const where = segments.length > 1 ? `, in ${from} to ${to} alone` : "";
  if (last.isnr !== null) parts.push(`ISNR ${last.isnr.toFixed(2)} dB${where}`);
  else if (last.estimatedIsnr !== null)
    parts.push(`estimated ISNR about ${last.estimatedIsnr.toFixed(1)} dB${where}`);
  return parts.join(" · ");
}

/**
 * What the paper proves of a run of Adaptive DPFS.
 * @param {SegmentPreview} segment
 */
function theoryFor({ stronglyConvex }) {
  const rate = stronglyConvex
    ? "The strong-convexity condition holds, so the rate is then linear."
    : "The strong-convexity condition does not hold, so no rate is guaranteed.";
  return `ψ may rise while the schedule moves, and ϖ falls once it rests. ${rate}`;
}

/** @param {import("../../app/app.js").App} app */
export function mountRun(app) {
  const [pause, step] = [byId("button", "run-pause"), byId("button", "run-step")];
  pause.onclick = () => {
    if (app.workspace && pause.ariaDisabled !== "true")
      app.workspace.preview.paused = !app.workspace.preview.paused;
    app.redraw();
  };
  step.onclick = () => {
    const { workspace } = app;
    const finished = workspace?.preview.current(workspace.playback.heard)?.status;
    workspace?.preview.step();
    // Stepping on from the end goes back to the start, and waits there.
    if (finished) workspace?.requests.restart(app.choices);
  };
  byId("button", "run-restart").onclick = () => app.workspace?.requests.restart(app.choices);

  byId("button", "run-watch").onclick = () => {
    if (!app.workspace) return;
    const { requests, preview } = app.workspace;
    requests.watchNext();
    requests.restart(app.choices);
    preview.paused = false;
  };

  const [isnr, estimate] = [true, false].map((isKnown) =>
    mountClimb(byId("div", "plots"), isKnown),
  );
  const distances = mountChart(byId("div", "plots"), DISTANCES);
  const diagnostics = DIAGNOSTICS.map((c) => mountChart(byId("div", "diagnostic-plots"), c));
  const rowsChanged = changeDetector();
  let drawnAt = 0;

  return () => {
    if (!app.workspace) return;
    const { preview, playback } = app.workspace;
    const segment = preview.current(playback.heard);
    setText(byId("p", "run-status"), statusOf(segment, app.workspace));
    setText(pause, preview.paused ? "Resume solver" : "Pause solver");
    pause.ariaDisabled = String(segment?.status !== undefined && !preview.paused);
    setText(step, segment?.status ? "Step from start" : "Step");
    const view = byId("div", "diagnostics-view");
    const justAsked = view.hidden && document.activeElement?.id === "diagnostics";
    view.hidden = !app.store.state.diagnostics;
    if (justAsked && !view.hidden) view.scrollIntoView({ block: "nearest" });

    const running = !segment?.status && !preview.paused;
    if (!segment || (running && performance.now() - drawnAt < REDRAW_MS)) return;
    if (!rowsChanged(segment.rows, segment.rows.length, segment.earlier, running)) return;
    drawnAt = performance.now();

    const moved = segment.rows.findLastIndex((row) => row.moved);
    const begun = segment.rows.findLastIndex((row) => row.iteration === 0);
    const handover =
      begun > 0 ? { x: begun, label: `${segment.rows[begun - 1].stage} ends` } : undefined;
    const mark = moved < 0 ? handover : { x: moved, label: "schedule last moved" };
    isnr.figure.hidden = segment.rows[0].isnr === null;
    if (!isnr.figure.hidden) isnr.show(segment, running);
    estimate.figure.hidden =
      !isnr.figure.hidden || segment.rows.every((row) => row.estimatedIsnr === null);
    if (!estimate.figure.hidden) estimate.show(segment, running);
    distances.show(segment, running, mark);
    if (!segment.request?.diagnostics) return;
    for (const chart of diagnostics) chart.show(segment, running, mark);
    const { method = "adaptive" } = segment.request.settings;
    diagnostics[DIAGNOSTICS.indexOf(SCHEDULE)].figure.hidden = method === "fbdc";
    setText(byId("p", "convexity"), method === "adaptive" ? theoryFor(segment) : "");
  };
}
