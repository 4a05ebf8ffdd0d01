/** The waveform and spectrogram of the stretch in view: zoom, playhead and selection. */

import { changeDetector } from "../../util/change-detector.js";
import { clamp } from "../../util/clamp.js";
import { byId, colour } from "../widgets/dom.js";
import { isShortcut } from "../widgets/keys.js";
import { drawDamage } from "./damage.js";
import { mountDivider } from "./divider.js";
import { mountMarks } from "./marks.js";
import { drawSpectrogram } from "./spectrogram.js";
import { visibleSegments } from "./visible-segments.js";
import { drawWaveform } from "./waveform.js";

/** @import { Span } from "../../generated/dpfs.js" */

/** A press that moves less than this many pixels is a click. */
const CLICK_PIXELS = 5;
/** In a view of less than this many seconds, the waveform tells more than the spectrogram. */
const CLOSE_S = 0.25;

/** @param {import("../../app/app.js").App} app */
export function mountTimeline(app) {
  const surface = byId("div", "surface");
  const [waveform, spectrogram] = [byId("canvas", "waveform"), byId("canvas", "spectrogram")];
  const [zoomIn, zoomOut] = [byId("button", "zoom-in"), byId("button", "zoom-out")];
  /** @type {Span | undefined} a selection that is still being dragged */
  let dragged;

  /** @param {{ clientX: number }} event */
  const shareAt = ({ clientX }) => {
    const { left, width } = surface.getBoundingClientRect();
    return clamp((clientX - left) / width, 0, 1);
  };
  /** @param {{ clientX: number }} event */
  const frameAt = (event) => Math.round(app.workspace?.viewport.frameAt(shareAt(event)) ?? 0);
  /** @type {(factor: number, about?: number) => void} */
  const zoom = (factor, about) => {
    app.workspace?.viewport.zoom(factor, about ?? app.workspace.playback.player.position);
    app.redraw();
  };

  zoomIn.onclick = () => zoom(2);
  zoomOut.onclick = () => zoom(1 / 2);
  window.addEventListener("keydown", (event) => {
    const factor = { "+": 2, "=": 2, "-": 1 / 2 }[event.key];
    if (factor && isShortcut(event)) zoom(factor);
  });
  surface.onwheel = (event) => {
    const view = app.workspace?.viewport;
    const sideways = event.shiftKey ? event.deltaX || event.deltaY : event.deltaX;
    if (event.ctrlKey) zoom(Math.exp(-clamp(event.deltaY, -40, 40) / 100), frameAt(event));
    else if (sideways) view?.moveTo(view.frameAt(sideways / surface.clientWidth));
    else return;
    event.preventDefault();
    app.redraw();
  };

  const divider = mountDivider(shareAt, app.redraw);
  surface.onpointerdown = (down) => {
    if (down.button !== 0) return;
    surface.setPointerCapture(down.pointerId);
    const anchor = frameAt(down);
    surface.onpointermove = (move) => {
      const [start, end] = [anchor, frameAt(move)].sort((a, b) => a - b);
      const isDrag = Math.abs(move.clientX - down.clientX) >= CLICK_PIXELS && end > start;
      dragged = isDrag ? { start, end } : undefined;
      app.redraw();
    };
    surface.onpointerup = () => {
      app.workspace?.playback.select(dragged);
      app.workspace?.playback.seek(
        dragged?.start ?? Math.min(anchor, app.workspace.viewport.end - 1),
      );
    };
  };
  surface.onlostpointercapture = () => {
    surface.onpointermove = surface.onpointerup = null;
    dragged = undefined;
    app.redraw();
  };
  byId("button", "selection-clear").onclick = () => app.workspace?.playback.select(undefined);
  new ResizeObserver(app.redraw).observe(spectrogram);

  const showMarks = mountMarks();
  const [positionChanged, pictureChanged] = [changeDetector(), changeDetector()];
  return () => {
    if (!app.workspace) return;
    const { viewport, playback, recording, peaks } = app.workspace;
    const { selection } = playback;
    const { position } = playback.player;
    const isInView = () => position >= viewport.start && position <= viewport.end;
    if (positionChanged(position) && !isInView()) viewport.moveTo(position - viewport.length / 20);
    zoomIn.ariaDisabled = String(!viewport.canZoom(2));
    zoomOut.ariaDisabled = String(!viewport.canZoom(1 / 2));

    /** @param {number} frame */
    const percent = (frame) => clamp(100 * viewport.shareAt(frame), 0, 100);
    /** @type {(id: string, start?: number, end?: number) => void} */
    const mark = (id, start = 0, end = 0) => {
      const band = byId("div", id);
      band.hidden = percent(start) === percent(end);
      band.style.left = `${percent(start)}%`;
      band.style.right = `${100 - percent(end)}%`;
    };
    const { rate } = recording;
    const playhead = byId("div", "playhead");
    playhead.style.left = `${percent(position)}%`;
    playhead.hidden = !isInView();
    mark("selection", (dragged ?? selection)?.start, (dragged ?? selection)?.end);
    mark("noise-sample", ...(app.store.state.noiseSample ?? []).map((seconds) => seconds * rate));
    byId("div", "selection-tools").hidden = !selection;
    byId("p", "timeline-hint").hidden = selection !== undefined;

    const segments = visibleSegments(app.workspace);
    app.workspace.sketch(segments.map(({ index }) => index));
    showMarks(
      segments.flatMap(({ changes }) => changes),
      app.workspace,
    );
    const drawables = segments.flatMap(({ before, after }) => [before, after]);
    const content = drawables.flatMap(({ signal, picture }) => [signal, picture]);
    const { fill } = app.store.state.settings;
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
