/** Filling a selected stretch anew. */

import { changeDetector } from "../../util/change-detector.js";
import { counted } from "../../util/format.js";
import { longestFill } from "../../generated/dpfs.js";
import { byId, setText } from "../widgets/dom.js";

/** @param {import("../../app/app.js").App} app */
export function mountFill(app) {
  /** @param {number[] | undefined} fill */
  const setFill = (fill) => app.edit({ stretches: { ...app.edits.stretches, fill } });

  /** The selection in seconds, if it is short enough to fill. A list holds no 0. */
  function fillable() {
    const { selection } = app.workspace?.playback ?? {};
    if (!app.workspace || !selection) return undefined;
    const { rate } = app.workspace.recording;
    if (selection.end - selection.start > Math.floor(longestFill() * rate) - 1) return undefined;
    return [selection.start, selection.end].map((n) => Number(((n + 0.25) / rate).toFixed(7)));
  }

  const fill = byId("button", "selection-fill");
  fill.onclick = () => {
    const times = fillable();
    if (!times) {
      const limit = `${1000 * longestFill()} ms`;
      const { selection } = app.workspace?.playback ?? {};
      return app.messages.notify(
        `Up to ${limit} can be filled. Zoom in, and select less.`,
        () => app.workspace?.playback.selection === selection,
      );
    }
    setFill([...(app.edits.stretches.fill ?? []), ...times]);
    app.workspace?.playback.select(undefined);
  };
  byId("button", "fill-undo").onclick = () => {
    const rest = app.edits.stretches.fill?.slice(0, -2) ?? [];
    setFill(rest.length > 0 ? rest : undefined);
  };

  const changed = changeDetector();
  return () => {
    fill.ariaDisabled = String(!fillable());
    const count = (app.edits.stretches.fill?.length ?? 0) / 2;
    if (!changed(count)) return;
    byId("div", "fills").hidden = count === 0;
    setText(byId("span", "fills-count"), `${counted(count, "selection")} filled`);
  };
}
