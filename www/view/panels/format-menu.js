/** The menus of formats and bitrates. */

import { isLossy } from "../../files/write/format.js";
import { FORMATS, LOSSY } from "../../generated/formats.js";
import { byId, el } from "../widgets/dom.js";

/** @import { Wish } from "../../files/write/format.js" */

/** @type {Record<NonNullable<Wish["depth"]>, string>} */
const DEPTH_LABELS = { int16: "16-bit", int24: "24-bit", float32: "float" };
const KBPS = [32, 48, 64, 96, 128, 160, 192, 256, 320];

/**
 * Each format as it suits the recording, and then the lossless ones at each of their depths.
 * @type {(Wish & { label: string })[]}
 */
const MENU = [
  { label: "Same as the original" },
  ...FORMATS.map(({ label, merit, extensions: [container] }) => ({
    label: [label, merit].filter(Boolean).join(", "),
    container,
  })),
  ...LOSSY.map(({ label, extensions: [container] }) => ({ label, container })),
  ...FORMATS.flatMap(({ label, depths, extensions: [container] }) =>
    depths.map((depth) => ({ label: `${label}, ${DEPTH_LABELS[depth]}`, container, depth })),
  ),
];

/** @param {import("../../app/app.js").App} app */
export function mountFormatMenu(app) {
  const [formats, bitrates] = [byId("select", "format"), byId("select", "bitrate")];
  formats.append(...MENU.map(({ label }) => el("option", {}, label)));
  bitrates.append(...KBPS.map((kbps) => el("option", { value: kbps }, `${kbps} kbit/s`)));
  formats.onchange = app.redraw;

  /**
   * @param {import("../../app/open-files.js").ListedFile} [item]
   * @returns {Wish}
   */
  function wishFor(item) {
    // A take from the microphone was never a file.
    const { container = item?.isTake ? "wav" : undefined, depth } = MENU[formats.selectedIndex];
    return { container, depth, kbps: Number(bitrates.value) || undefined };
  }

  function draw() {
    const recording = app.workspace?.recording;
    const wish = wishFor(app.files.current);
    const mayBeLossy = !wish.container && app.files.batch.length > 1;
    byId("label", "bitrate-field").hidden = !(
      mayBeLossy ||
      (recording && isLossy(recording, wish))
    );
  }
  return { wishFor, draw };
}
