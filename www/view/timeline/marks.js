/** The marks on the timeline where the noise changes. */

import { changeDetector } from "../../util/change-detector.js";
import { formatTime } from "../../util/format.js";
import { byId, el, setText } from "../widgets/dom.js";

/** More times than this are counted and not listed. */
const MOST_LISTED = 4;

export function mountMarks() {
  const changed = changeDetector();
  /** @type {(frames: number[], workspace: import("../../app/workspace.js").Workspace) => void} */
  return (frames, { viewport, recording }) => {
    if (!changed(frames.join(), viewport.start, viewport.length)) return;
    const marks = frames.map((frame) => {
      const mark = el("i");
      mark.style.left = `${100 * viewport.shareAt(frame)}%`;
      return mark;
    });
    byId("div", "marks").replaceChildren(...marks);

    const times = frames.map((frame) => formatTime(frame / recording.rate, 1));
    const when = times.length > MOST_LISTED ? `${times.length} times` : `at ${times.join(", ")}`;
    const line = byId("p", "changes");
    line.hidden = frames.length === 0;
    setText(line, `The noise changes ${when}, and is followed.`);
  };
}
