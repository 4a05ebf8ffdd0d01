/** The strip over the waveform that marks where the damage is. */

import { colour, sharpContext } from "../widgets/dom.js";

/** @import { DamageKind } from "../../generated/dpfs.js" */

/**
 * Each kind has a colour and a lane. The lower three kinds share the colours of the upper, and the lanes
 * tell them apart. The findings use the same colours.
 * @type {[DamageKind, string][]}
 */
const LANES = [
  ["clipping", "--danger"],
  ["clicks", "--third"],
  ["dropouts", "--second"],
  ["plosives", "--danger"],
  ["interference", "--third"],
  ["dips", "--second"],
];
const FILL_LANE = LANES.findIndex(([kind]) => kind === "dropouts");
const [LANE_PIXELS, NARROWEST_PIXELS] = [2, 2];

/**
 * @param {HTMLCanvasElement} canvas
 * @param {import("./visible-segments.js").VisibleSegment[]} segments
 * @param {import("../../app/workspace.js").Workspace} workspace
 * @param {number[]} fill the start and the end of each filled selection, in seconds
 */
export function drawDamage(canvas, segments, workspace, fill) {
  const { context, width } = sharpContext(canvas);
  const { viewport, recording } = workspace;
  /** @type {(lane: number, ends: number[], origin: number) => void} */
  const draw = (lane, ends, origin) => {
    context.fillStyle = colour(LANES[lane][1]);
    for (let n = 0; n < ends.length; n += 2) {
      const left = width * viewport.shareAt(origin + ends[n]);
      const right = width * viewport.shareAt(origin + ends[n + 1]);
      if (right < 0 || left > width) continue;
      const length = Math.max(right - left, NARROWEST_PIXELS);
      context.fillRect((left + right - length) / 2, lane * LANE_PIXELS, length, LANE_PIXELS);
    }
  };
  for (const { index, damage } of segments) {
    const origin = workspace.segments[index].read.start;
    LANES.forEach(([kind], lane) => draw(lane, damage?.[kind] ?? [], origin));
  }
  const frames = fill.map((seconds) => seconds * recording.rate);
  draw(FILL_LANE, frames, 0);
}
