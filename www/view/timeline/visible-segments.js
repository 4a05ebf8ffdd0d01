/** Gathers what the timeline draws: for each segment in view, the best that is known of it. */

import { segmentAt } from "../../engine/segments.js";

/** @import { Picture } from "../../engine/solver.worker.js" */

/**
 * A segment before or after cleaning. Its signal or its picture may not be ready yet. Unless the signal
 * is exact, it is an outline.
 * @typedef {{ signal?: Float32Array, isExact: boolean, channels: number, picture?: Picture }} Drawable
 */

/**
 * @typedef {object} VisibleSegment
 * @property {number} index
 * @property {number} left where it begins, as a share of the timeline's width
 * @property {number} right
 * @property {{ from: number, to: number }} window what lies between, as shares of the segment
 * @property {Drawable} before
 * @property {Drawable} after
 * @property {number[]} changes the frames of the recording at which its noise changes
 * @property {import("../../engine/preview.js").SegmentPreview["damage"]} damage
 */

/**
 * @param {import("../../app/workspace.js").Workspace} workspace
 * @returns {VisibleSegment[]}
 */
export function visibleSegments({ viewport, segments, recording, preview, sketcher, playback }) {
  const [first, last] = [viewport.start, Math.max(viewport.end - 1, 0)].map((frame) =>
    segmentAt(segments, frame),
  );
  return segments.slice(first, last + 1).map(({ own, read }, offset) => {
    const index = first + offset;
    const shown = [Math.max(own.start, viewport.start), Math.min(own.end, viewport.end)];
    const [left, right] = shown.map((frame) => viewport.shareAt(frame));
    const [from, to] = shown.map((frame) => (frame - read.start) / (read.end - read.start));
    const previewed = index === playback.heard ? preview.segment(index) : undefined;
    /** @type {(side: "before" | "after", samples?: Float32Array) => Drawable} */
    const drawable = (side, samples) => {
      const sketch = sketcher.sketch(index)?.[side];
      return {
        signal: samples ?? sketch?.outline,
        isExact: samples !== undefined,
        channels: samples ? recording.channels : 1,
        picture: previewed?.[side] ?? sketch?.picture,
      };
    };
    const [before, after] = [
      drawable("before", previewed?.noisy),
      drawable("after", previewed?.denoised),
    ];
    const found = previewed?.changes ?? sketcher.sketch(index)?.after?.changes ?? [];
    const changes = Array.from(found, (frame) => read.start + frame).filter(
      (frame) => frame >= shown[0] && frame < shown[1],
    );
    const damage = previewed?.damage ?? sketcher.sketch(index)?.after?.damage;
    return { index, left, right, window: { from, to }, before, after, changes, damage };
  });
}
