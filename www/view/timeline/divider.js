/** The handle between before and after. */

import { clamp } from "../../util/clamp.js";
import { byId } from "../widgets/dom.js";

/**
 * @param {(event: PointerEvent) => number} shareAt
 * @param {() => void} onMove
 * @returns {() => number} where the divider stands, as a share of the width
 */
export function mountDivider(shareAt, onMove) {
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
