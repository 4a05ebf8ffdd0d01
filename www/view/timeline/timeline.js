/** The waveform and spectrogram of the stretch in view: zoom, playhead and selection. */

import { changeDetector } from "../../util/change-detector.js";
import { clamp } from "../../util/clamp.js";
import { byId, colour, setText } from "../widgets/dom.js";
import { isShortcut } from "../widgets/keys.js";
import { mountBoxes } from "./boxes.js";
import { drawDamage } from "./damage.js";
import { mountDivider } from "./divider.js";
import { Gestures } from "./gestures.js";
import { mountMarks } from "./marks.js";
import { drawSpectrogram } from "./spectrogram.js";
import { visibleSegments } from "./visible-segments.js";
import { drawWaveform } from "./waveform.js";

/** In a view of less than this many seconds, the waveform tells more than the spectrogram. */
const CLOSE_S = 0.25;
/** A playhead that moves by more seconds than this between two frames was sent there. */
const JUMP_S = 0.5;

/** @param {boolean} canPan */
function hintFor(canPan) {
  const start = "All of it is cleaned: the divider only compares.";
  if (!matchMedia("(pointer: coarse)").matches)
    return `${start} Drag over a pause to mark the noise, or a box around a sound to erase it (key B).`;
  return `${start} Pinch to zoom. ${canPan ? "Drag to move; hold, then drag, to select" : "Drag to select"}. Hold, then drag a box, to erase a sound.`;
}

/** @param {import("../../app/app.js").App} app */
export function mountTimeline(app) {
  const surface = byId("div", "surface");
  const [waveform, spectrogram] = [byId("canvas", "waveform"), byId("canvas", "spectrogram")];
  const [zoomIn, zoomOut] = [byId("button", "zoom-in"), byId("button", "zoom-out")];

  /** @param {number} factor */
  const zoom = (factor) => {
    app.workspace?.viewport.zoom(factor, app.workspace.playback.player.position);
    app.redraw();
  };

  zoomIn.onclick = () => zoom(2);
  zoomOut.onclick = () => zoom(1 / 2);
  window.addEventListener("keydown", (event) => {
    const factor = { "+": 2, "=": 2, "-": 1 / 2 }[event.key];
    if (factor && isShortcut(event)) zoom(factor);
  });

  const gestures = new Gestures(surface, app);
  const divider = mountDivider((event) => gestures.shareAt(event), app.redraw);
  byId("button", "selection-clear").onclick = () => app.workspace?.playback.select(undefined);
  new ResizeObserver(app.redraw).observe(spectrogram);

  const showMarks = mountMarks();
  const showBoxes = mountBoxes(app);
  const pictureChanged = changeDetector();
  let lastPosition = 0;
  return () => {
    if (!app.workspace) return;
    const { viewport, playback, recording, peaks } = app.workspace;
    const { selection } = playback;
    const { position, playing } = playback.player;
    const { rate } = recording;
    const { dragged } = gestures;
    const isInView = () => position >= viewport.start && position <= viewport.end;
    // The view follows the playhead, unless the user has moved it elsewhere during playback.
    const moved = Math.abs(position - lastPosition);
    lastPosition = position;
    if (!playing || moved > JUMP_S * rate || isInView()) gestures.hasMovedView = false;
    if (moved > 0 && !isInView() && !gestures.hasMovedView)
      viewport.moveTo(position - viewport.length / 20);
    zoomIn.ariaDisabled = String(!viewport.canZoom(2));
    zoomOut.ariaDisabled = String(!viewport.canZoom(1 / 2));

    /** @param {number} frame */
    const percent = (frame) => clamp(100 * viewport.shareAt(frame), 0, 100);
    /** @type {(id: string, start?: number, end?: number) => void} */
    const mark = (id, start = 0, end = 0) => {
      const band = byId("div", id);
      band.hidden = start === end || end <= viewport.start || start >= viewport.end;
      band.style.left = `${percent(start)}%`;
      band.style.right = `${100 - percent(end)}%`;
    };
    const playhead = byId("div", "playhead");
    playhead.style.left = `${percent(position)}%`;
    playhead.hidden = !isInView();
    const shown = dragged ?? selection;
    mark("selection", ...(shown && !shown.band ? [shown.start, shown.end] : []));
    showBoxes(shown);
    mark("noise-sample", ...(app.edits.noiseSample ?? []).map((seconds) => seconds * rate));
    byId("div", "selection-tools").hidden = !selection;
    const hint = byId("p", "timeline-hint");
    hint.hidden = selection !== undefined;
    setText(hint, hintFor(viewport.canPan));

    const segments = visibleSegments(app.workspace);
    app.workspace.sketch(segments.map(({ index }) => index));
    showMarks(
      segments.flatMap(({ changes }) => changes),
      app.workspace,
    );
    const drawables = segments.flatMap(({ before, after }) => [before, after]);
    const content = drawables.flatMap(({ signal, picture }) => [signal, picture]);
    const { fill } = app.edits.stretches;
    const marked = [fill, ...segments.map(({ damage }) => damage)];
    byId("div", "timeline").classList.toggle("close", viewport.length < CLOSE_S * rate);
    const canvas = [spectrogram.clientWidth, spectrogram.clientHeight, devicePixelRatio];
    const seconds = [viewport.start / rate, viewport.end / rate];
    const peak = Math.max(0, ...(peaks ?? []));
    if (
      !pictureChanged(
        ...seconds,
        peak,
        divider(),
        colour("--edge"),
        ...canvas,
        ...content,
        ...marked,
      )
    )
      return;
    drawWaveform(waveform, segments, divider());
    drawDamage(byId("canvas", "damage"), segments, app.workspace, fill ?? []);
    drawSpectrogram(spectrogram, { segments, peak, divider: divider(), seconds, rate });
  };
}
