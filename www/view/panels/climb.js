/** The plot of the improvement: from the recording at 0 dB, through every stage in turn. */

import { Plot } from "../widgets/plot.js";

/** @import { Row } from "../../generated/dpfs.js" */
/** @import { SegmentPreview } from "../../engine/preview.js" */

/** @typedef {Pick<Row, "isnr" | "estimatedIsnr"> & { iteration?: number }} Gains */
/** @typedef {{ name: string, steps: Gains[], room: number }} Stretch `room` is in steps, for the run before too */

/** Any stage that is not here has its own name, with a capital. */
const NAMES = /** @type {Record<string, string>} */ ({ studio: "Solver", paper: "Solver" });
/** A stage's width grows as this power of its steps, so that one step is not lost beside hundreds. */
const WIDTH_POWER = 0.3;
const ESTIMATE_DASH = [6, 4];

/** @param {Row[]} rows */
const latestStage = (rows) =>
  rows.slice(
    Math.max(
      0,
      rows.findLastIndex((row) => row.iteration === 0),
    ),
  );

/** @param {string} stage */
const nameOf = (stage) => NAMES[stage] ?? stage[0].toUpperCase() + stage.slice(1);

/**
 * The stages that have changed the sound. Studio's start is a stage of its own if it is the pilot.
 * @type {(segment: SegmentPreview, room: number) => Stretch[]}
 */
function stretchesOf({ rows, earlier, request, isWatched }, room) {
  const [start, ...steps] = latestStage(rows);
  const before = earlier ?? rows.filter((row) => row.iteration > 0);
  const stages = [...new Set(before.map(({ stage }) => stage))].filter(
    (stage) => stage !== start.stage,
  );
  const stretches = stages.map((stage) => {
    const steps = before.filter((row) => row.stage === stage);
    return { name: nameOf(stage), steps, room: steps.length };
  });
  if (start.stage === "studio" && !isWatched && request?.settings.start !== "recording")
    stretches.push({ name: "Pilot", steps: [start], room: 1 });
  return [
    ...stretches,
    { name: nameOf(start.stage), steps, room: Math.max(steps.length, room, 1) },
  ];
}

/** @param {number} gain */
const signed = (gain) => `${gain <= -0.05 ? "−" : "+"}${Math.abs(gain).toFixed(1)}`;

/**
 * @param {HTMLElement} parent
 * @param {boolean} isKnown whether it is for recordings whose clean signal is known
 */
export function mountClimb(parent, isKnown) {
  /** @type {Map<number, string>} */
  const places = new Map();
  const estimate = { label: isKnown ? "estimate" : "estimated ISNR", dash: ESTIMATE_DASH };
  const plot = new Plot(parent, {
    title: isKnown ? "Improvement" : "Estimated improvement",
    x: {
      label: "stage, and the dB that it adds",
      format: (x) => places.get(x) ?? "",
      inParts: true,
    },
    y: { label: "gain in SNR, dB" },
    lines: [
      { label: "before", colour: "--muted", faint: true },
      ...(isKnown ? [{ label: "ISNR", colour: "--accent" }] : []),
      { ...estimate, colour: isKnown ? "--second" : "--accent", spansGaps: true },
    ],
  });
  /** @param {Gains | undefined} gains */
  const main = (gains) => (isKnown ? gains?.isnr : gains?.estimatedIsnr);

  /** @type {(segment: SegmentPreview, running: boolean) => void} */
  function show(segment, running) {
    const [latest, old] = [segment.rows, segment.previousRows].map(latestStage);
    const previous = old[0]?.stage === latest[0].stage ? old.slice(1) : [];
    // The faint line may run on past a run that has stopped, but must not squeeze it.
    const room = Math.min(previous.length, running ? Infinity : 2 * latest.length);
    const stretches = stretchesOf(segment, room);
    /** @type {{ x: number, gains?: Gains, old?: Gains }[]} */
    const points = [{ x: 0, gains: { isnr: 0, estimatedIsnr: 0 } }];
    places.clear();
    places.set(0, "the recording");
    let [end, reached] = [0, 0];
    const parts = stretches.map(({ name, steps, room }, index) => {
      const [start, width] = [end, room ** WIDTH_POWER];
      for (let step = 1; step <= room; step++) {
        end = start + (width * step) / room;
        const old = index === stretches.length - 1 ? previous[step - 1] : undefined;
        points.push({ x: end, gains: steps[step - 1], old });
        places.set(end, room > 1 ? `${name}, step ${step}` : name);
      }
      const [from, to] = [reached, main(steps.at(-1))];
      reached = to ?? reached;
      return { start, end, label: typeof to === "number" ? `${name}\n${signed(to - from)}` : name };
    });
    plot.setParts(parts);
    const columns = [points.map(({ old }) => main(old)), points.map(({ gains }) => main(gains))];
    if (isKnown) columns.push(points.map(({ gains }) => gains?.estimatedIsnr));
    plot.setData(
      points.map(({ x }) => x),
      columns,
    );
  }
  return { figure: plot.figure, show };
}
