/** The boxes on the spectrogram: those that are erased, and the one that is selected. */

import { changeDetector } from "../../util/change-detector.js";
import { clamp } from "../../util/clamp.js";
import { formatBox } from "../../util/format.js";
import { byId, el, setText } from "../widgets/dom.js";
import { isShortcut } from "../widgets/keys.js";
import { heightOf, hertzAt } from "./spectrogram.js";

/** A box that is begun with a key lasts so many seconds, and spans these shares of the height. */
const [FIRST_SECONDS, FIRST_HEIGHTS] = [0.3, [0.4, 0.6]];
/** An arrow moves a box, or its far edge, by this share of the picture's width or height. */
const [TIME_STEP, HEIGHT_STEP] = [0.005, 0.02];
/** @type {Record<string, [right: number, up: number]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

/** @param {import("../../app/app.js").App} app */
export function mountBoxes(app) {
  const [plane, selected] = [byId("div", "plane"), byId("div", "box")];

  /** @type {(start: number, length: number, bottom: number, height: number) => void} */
  function select(start, length, bottom, height) {
    if (!app.workspace) return;
    const { frames, rate } = app.workspace.recording;
    [length, height] = [clamp(Math.round(length), 1, frames), clamp(height, HEIGHT_STEP, 1)];
    [start, bottom] = [clamp(Math.round(start), 0, frames - length), clamp(bottom, 0, 1 - height)];
    const band = [hertzAt(bottom, rate), hertzAt(bottom + height, rate)];
    app.workspace.playback.select({ start, end: start + length, band });
  }

  function begin() {
    if (!app.workspace) return;
    const { playback, recording, viewport } = app.workspace;
    const length = Math.min(FIRST_SECONDS * recording.rate, viewport.length / 2);
    const [bottom, top] = FIRST_HEIGHTS;
    if (!playback.selection?.band) select(playback.player.position, length, bottom, top - bottom);
    selected.hidden = false;
    selected.focus();
  }
  window.addEventListener("keydown", (event) => {
    if (event.key.toLowerCase() === "b" && isShortcut(event)) begin();
  });

  selected.onkeydown = (event) => {
    const selection = app.workspace?.playback.selection;
    if (!app.workspace || !selection?.band) return;
    const { playback, recording, viewport } = app.workspace;
    const arrow = ARROWS[event.key];
    if (arrow) {
      const [right, up] = [arrow[0] * TIME_STEP * viewport.length, arrow[1] * HEIGHT_STEP];
      const [bottom, top] = selection.band.map((hertz) => heightOf(hertz, recording.rate));
      const [length, height] = [selection.end - selection.start, top - bottom];
      if (event.shiftKey) select(selection.start, length + right, bottom, height + up);
      else select(selection.start + right, length, bottom + up, height);
    } else if (event.key === "Delete" || event.key === "Enter")
      byId("button", "selection-erase").click();
    else if (event.key === "Escape") playback.select(undefined);
    else return;
    event.preventDefault();
  };

  const changed = changeDetector();
  /** @param {import("../../app/playback.js").Selection | undefined} selection */
  return (selection) => {
    if (!app.workspace) return;
    const { viewport, recording } = app.workspace;
    const { rate } = recording;
    const { erase = [], spare = [] } = app.edits.stretches;
    if (!changed(selection, app.edits.stretches, recording, viewport.start, viewport.length))
      return;

    /** @type {<Box extends HTMLElement>(element: Box, place: number[]) => Box} */
    const placed = (element, [start, end, low = 0, high = rate / 2]) => {
      // What lies far outside the view is cut short, or the browser would lay out a vast element.
      const [left, right] = [start, end].map((s) => clamp(viewport.shareAt(s * rate), -1, 2));
      const [bottom, top] = [low, high].map((hertz) => Math.min(heightOf(hertz, rate), 1));
      element.style.inset = [1 - top, 1 - right, bottom, left].map((s) => `${100 * s}%`).join(" ");
      return element;
    };
    /** @type {(list: number[], numbers: number, kind: string, label?: string) => HTMLElement[]} */
    const drawn = (list, numbers, kind, label) =>
      Array.from({ length: list.length / numbers }, (_, index) => {
        const element = el("div", { class: kind }, ...(label ? [el("span", {}, label)] : []));
        return placed(element, list.slice(index * numbers, (index + 1) * numbers));
      });
    byId("div", "spared").replaceChildren(...drawn(spare, 2, "spared", "Left alone"));
    plane.replaceChildren(...drawn(erase, 4, "erased"));

    selected.hidden = !selection?.band;
    if (!selection?.band) return;
    const place = [selection.start / rate, selection.end / rate, ...selection.band];
    placed(selected, place);
    setText(byId("span", "box-place"), formatBox(place));
  };
}
