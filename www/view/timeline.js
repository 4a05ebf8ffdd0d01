/** The waveform and spectrogram of the segment being heard: zoom, divider, playhead and selection. */

import { changeDetector } from "../change-detector.js";
import { clamp } from "../clamp.js";
import { byId, colour } from "./dom.js";
import { drawSpectrogram } from "./spectrogram.js";
import { isShortcut } from "./transport.js";
import { drawWaveform } from "./waveform.js";

/** @import { Span } from "../generated/dpfs.js" */

const MOST_ZOOM = 32;
/** A press that moves less than this many pixels is a click. */
const CLICK_PIXELS = 5;

/** @param {import("../app.js").App} app */
export function mountTimeline(app) {
  const surface = byId("div", "surface");
  const [waveform, spectrogram] = [byId("canvas", "waveform"), byId("canvas", "spectrogram")];
  /** The frames in view, within those of the segment. */
  let [view, bounds] = [
    { start: 0, end: 1 },
    { start: 0, end: 1 },
  ];
  /** @type {Span | undefined} a selection that is still being dragged */
  let dragged;

  const span = () => view.end - view.start;
  /** @param {{ clientX: number }} event */
  const shareAt = ({ clientX }) => {
    const { left, width } = surface.getBoundingClientRect();
    return clamp((clientX - left) / width, 0, 1);
  };
  /** @param {{ clientX: number }} event */
  const frameAt = (event) => Math.round(view.start + shareAt(event) * span());
  /** @type {(start: number, length: number) => void} */
  const look = (start, length) => {
    const from = clamp(start, bounds.start, bounds.end - length);
    view = { start: from, end: from + length };
    app.redraw();
  };
  /** @type {(factor: number, about?: number) => void} */
  const zoom = (factor, about = clamp(app.deck?.player.position ?? 0, view.start, view.end)) => {
    const whole = bounds.end - bounds.start;
    const length = clamp(span() / factor, whole / MOST_ZOOM, whole);
    look(about - ((about - view.start) * length) / span(), length);
  };

  byId("button", "zoom-in").onclick = () => zoom(2);
  byId("button", "zoom-out").onclick = () => zoom(1 / 2);
  window.addEventListener("keydown", (event) => {
    const factor = { "+": 2, "=": 2, "-": 1 / 2 }[event.key];
    if (factor && isShortcut(event)) zoom(factor);
  });
  surface.onwheel = (event) => {
    const sideways = event.shiftKey ? event.deltaX || event.deltaY : event.deltaX;
    if (event.ctrlKey) zoom(Math.exp(-clamp(event.deltaY, -40, 40) / 100), frameAt(event));
    else if (sideways) look(view.start + (sideways / surface.clientWidth) * span(), span());
    else return;
    event.preventDefault();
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
      app.deck?.select(dragged);
      app.deck?.seek(dragged?.start ?? Math.min(anchor, bounds.end - 1));
    };
  };
  surface.onlostpointercapture = () => {
    surface.onpointermove = surface.onpointerup = null;
    dragged = undefined;
    app.redraw();
  };
  byId("button", "selection-clear").onclick = () => app.deck?.select(undefined);
  new ResizeObserver(app.redraw).observe(spectrogram);

  const [segmentChanged, positionChanged, sceneChanged] = [0, 1, 2].map(changeDetector);
  return () => {
    if (!app.deck) return;
    const { player, recording, segments, heard, selection, preview } = app.deck;
    const { own, read } = segments[heard];
    const { position } = player;
    if (segmentChanged(own)) view = bounds = own;
    const outOfView = position < view.start || position > view.end;
    if (positionChanged(position) && outOfView) look(position - span() / 20, span());

    /** @param {number} frame */
    const percent = (frame) => clamp((100 * (frame - view.start)) / span(), 0, 100);
    /** @type {(id: string, start?: number, end?: number) => void} */
    const mark = (id, start = 0, end = 0) => {
      const band = byId("div", id);
      band.hidden = percent(start) === percent(end);
      band.style.left = `${percent(start)}%`;
      band.style.right = `${100 - percent(end)}%`;
    };
    const playhead = byId("div", "playhead");
    playhead.style.left = `${percent(position)}%`;
    playhead.hidden = outOfView;
    mark("selection", (dragged ?? selection)?.start, (dragged ?? selection)?.end);
    mark("noise-sample", ...(app.store.state.noiseSample ?? []).map((s) => s * recording.rate));
    byId("div", "selection-tools").hidden = !selection;

    const take = preview.take(heard);
    const content = [take?.noisy, take?.denoised, take?.before, take?.after];
    const canvas = [spectrogram.clientWidth, spectrogram.clientHeight, devicePixelRatio];
    if (!sceneChanged(view, divider(), colour("--edge"), ...content, ...canvas)) return;
    const [from, to] = [view.start, view.end].map(
      (n) => (n - read.start) / (read.end - read.start),
    );
    const { rate, channels } = recording;
    const seconds = [view.start / rate, view.end / rate];
    drawWaveform(waveform, take, channels, { from, to }, divider());
    drawSpectrogram(spectrogram, { take, window: { from, to }, divider: divider(), seconds, rate });
  };
}

/**
 * @param {(event: PointerEvent) => number} shareAt
 * @param {() => void} onMove
 * @returns {() => number} where the divider stands, as a share of the width
 */
function mountDivider(shareAt, onMove) {
  const handle = byId("div", "divider");
  let share = 0.5;
  /** @param {number} to */
  const move = (to) => {
    share = clamp(to, 0, 1);
    handle.style.left = `${100 * share}%`;
    handle.ariaValueNow = String(Math.round(100 * share));
    handle.classList.toggle("at-start", share < 0.12);
    handle.classList.toggle("at-end", share > 0.88);
    onMove();
  };
  handle.onpointerdown = (event) => {
    event.stopPropagation();
    handle.setPointerCapture(event.pointerId);
  };
  handle.onpointermove = (event) => {
    if (handle.hasPointerCapture(event.pointerId)) move(shareAt(event));
  };
  handle.onkeydown = (event) => {
    const by = { ArrowLeft: -0.05, ArrowRight: 0.05, Home: -1, End: 1 }[event.key];
    if (!by) return;
    event.preventDefault();
    move(share + by);
  };
  return () => share;
}
