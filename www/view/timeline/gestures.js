/**
 * What a mouse, a wheel and fingers do on the timeline. A tap seeks, and two fingers zoom and move the
 * view. A drag selects, but a finger's moves the view if there is anywhere to go, unless it rests first.
 * A short selection that is also dragged up or down in the spectrogram is a box. Otherwise the browser keeps a finger that moves up or down, to scroll the page.
 */

import { longestErasure } from "../../generated/dpfs.js";
import { clamp } from "../../util/clamp.js";
import { byId } from "../widgets/dom.js";
import { hertzAt } from "./spectrogram.js";

/** A press that moves less than this many pixels is a click. A finger is less steady. */
const [CLICK_PIXELS, TAP_PIXELS] = [5, 10];
/** A selection becomes a box once it is this many pixels high. */
const BOX_PIXELS = 12;
/** A finger that rests this long begins a selection. */
const HOLD_MS = 400;
/** Fingers count as at least this far apart, or one above the other would zoom without bound. */
const LEAST_SPREAD_PIXELS = 40;

export class Gestures {
  /** @type {import("../../app/playback.js").Selection | undefined} a selection that is still being dragged */
  dragged;
  /** Set whenever the user moves the view. */
  hasMovedView = false;
  /** @type {Map<number, number>} the `clientX` of each pointer that is down */
  #pointers = new Map();
  /** @type {{ down: PointerEvent, anchor: number, does?: "select" | "move" } | undefined} */
  #press;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #hold;
  #surface;
  #app;

  /**
   * @param {HTMLElement} surface
   * @param {import("../../app/app.js").App} app
   */
  constructor(surface, app) {
    this.#surface = surface;
    this.#app = app;
    surface.onwheel = (event) => this.#wheel(event);
    surface.onpointerdown = (event) => this.#down(event);
    surface.onpointermove = (event) => this.#move(event);
    surface.onpointerup = (event) => this.#up(event);
    surface.onpointercancel = surface.onlostpointercapture = (event) => this.#forget(event);
    surface.oncontextmenu = () => this.#press?.down.pointerType !== "touch";
    // Once a finger selects, it may go up and down without scrolling the page.
    const keep = (/** @type {TouchEvent} */ event) =>
      this.#press?.does === "select" && event.cancelable && event.preventDefault();
    surface.addEventListener("touchmove", keep, { passive: false });
  }

  /** @param {{ clientX: number }} event */
  shareAt({ clientX }) {
    const { left, width } = this.#surface.getBoundingClientRect();
    return clamp((clientX - left) / width, 0, 1);
  }

  /** @param {{ clientX: number }} event */
  #frameAt(event) {
    return Math.round(this.#app.workspace?.viewport.frameAt(this.shareAt(event)) ?? 0);
  }

  /**
   * @param {number} clientX what is zoomed about
   * @param {number} factor
   * @param {number} pixels how far the picture then moves to the right
   */
  #moveView(clientX, factor, pixels) {
    const view = this.#app.workspace?.viewport;
    view?.zoom(factor, view.frameAt(this.shareAt({ clientX })));
    view?.moveTo(view.frameAt(-pixels / this.#surface.clientWidth));
    this.hasMovedView = true;
    this.#app.redraw();
  }

  /** @param {WheelEvent} event */
  #wheel(event) {
    const sideways = event.shiftKey ? event.deltaX || event.deltaY : event.deltaX;
    const factor = Math.exp(-clamp(event.deltaY, -40, 40) / 100);
    if (event.ctrlKey) this.#moveView(event.clientX, factor, 0);
    else if (sideways) this.#moveView(event.clientX, 1, -sideways);
    else return;
    event.preventDefault();
  }

  /** @param {PointerEvent} down */
  #down(down) {
    if (down.button !== 0) return;
    this.#surface.setPointerCapture(down.pointerId);
    this.#pointers.set(down.pointerId, down.clientX);
    this.#endPress();
    const does = this.#pointers.size > 1 ? "move" : undefined;
    this.#press = { down, anchor: this.#frameAt(down), does };
    if (does || down.pointerType !== "touch") return;
    this.#hold = setTimeout(() => {
      if (!this.#press || this.#press.does) return;
      this.#press.does = "select";
      // A sliver under the finger shows that the selection has begun.
      const end = this.#frameAt({ clientX: down.clientX + 1 });
      this.dragged = { start: this.#press.anchor, end };
      this.#app.redraw();
    }, HOLD_MS);
  }

  /** @param {PointerEvent} event */
  #move(event) {
    const press = this.#press;
    if (!press || !this.#pointers.has(event.pointerId)) return;
    const isFar = this.#isFar(event);
    if (!press.does && !isFar) return;
    const pans = event.pointerType === "touch" && this.#app.workspace?.viewport.canPan;
    press.does ??= pans ? "move" : "select";

    const before = this.#grip();
    this.#pointers.set(event.pointerId, event.clientX);
    const { middle, spread } = this.#grip();
    if (press.does === "move") {
      return this.#moveView(before.middle, spread / before.spread, middle - before.middle);
    }
    const [start, end] = [press.anchor, this.#frameAt(event)].sort((a, b) => a - b);
    const band = this.#bandOf(press.down, event, end - start);
    this.dragged = band ? { start, end, band } : { start, end };
    this.#app.redraw();
  }

  /**
   * The frequencies between two places of the pointer, if they make a box that can be erased.
   * @type {(from: PointerEvent, to: PointerEvent, frames: number) => number[] | undefined}
   */
  #bandOf(from, to, frames) {
    const { top, bottom, height } = byId("div", "plane").getBoundingClientRect();
    const rate = this.#app.workspace?.recording.rate ?? 0;
    const isBox = from.clientY >= top && Math.abs(to.clientY - from.clientY) >= BOX_PIXELS;
    if (!isBox || frames > longestErasure() * rate) return undefined;
    const hertz = [from, to].map((at) =>
      hertzAt(clamp((bottom - at.clientY) / height, 0, 1), rate),
    );
    return hertz.sort((a, b) => a - b);
  }

  /** @param {PointerEvent} event */
  #isFar({ clientX, pointerType }) {
    const distance = Math.abs(clientX - (this.#press?.down.clientX ?? clientX));
    return distance >= (pointerType === "touch" ? TAP_PIXELS : CLICK_PIXELS);
  }

  #grip() {
    const places = [...this.#pointers.values()];
    const [left, right] = [Math.min(...places), Math.max(...places)];
    return { middle: (left + right) / 2, spread: Math.max(right - left, LEAST_SPREAD_PIXELS) };
  }

  /** @param {PointerEvent} event */
  #up(event) {
    const [press, { workspace }, { dragged }] = [this.#press, this.#app, this];
    if (workspace && press && press.does !== "move" && this.#pointers.has(event.pointerId)) {
      const isSpan = dragged && dragged.end > dragged.start && this.#isFar(event);
      workspace.playback.select(isSpan ? dragged : undefined);
      workspace.playback.seek(
        isSpan ? dragged.start : Math.min(press.anchor, workspace.viewport.end - 1),
      );
    }
    this.#forget(event);
  }

  /** @param {PointerEvent} event */
  #forget({ pointerId }) {
    this.#pointers.delete(pointerId);
    if (this.#pointers.size === 0) this.#endPress();
  }

  #endPress() {
    clearTimeout(this.#hold);
    this.#press = this.dragged = undefined;
    this.#app.redraw();
  }
}
