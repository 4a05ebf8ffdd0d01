/** The menus of the open document's format and bitrate. */

import { isLossy } from "../../files/write/format.js";
import { FORMATS, LOSSY } from "../../generated/formats.js";
import { changeDetector } from "../../util/change-detector.js";
import { byId, el } from "../widgets/dom.js";

/** @import { FormatChoice } from "../../app/document.js" */

/** @type {Record<NonNullable<FormatChoice["depth"]>, string>} */
const DEPTH_LABELS = { int16: "16-bit", int24: "24-bit", float32: "float" };
const KBPS = [32, 48, 64, 96, 128, 160, 192, 256, 320];

/**
 * Each format as it suits the recording, and then the lossless ones at each of their depths.
 * @type {(FormatChoice & { label: string })[]}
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

/** @param {FormatChoice} format */
const placeOf = ({ container, depth }) =>
  MENU.findIndex((row) => row.container === container && row.depth === depth);

/** @param {FormatChoice} format */
export const labelOf = (format) => MENU[placeOf(format)].label;

/** @param {import("../../app/app.js").App} app */
export function mountFormatMenu(app) {
  const [formats, bitrates] = [byId("select", "format"), byId("select", "bitrate")];
  formats.append(...MENU.map(({ label }) => el("option", {}, label)));
  bitrates.append(...KBPS.map((kbps) => el("option", { value: kbps }, `${kbps} kbit/s`)));
  formats.onchange = bitrates.onchange = () => {
    const { container, depth } = MENU[formats.selectedIndex];
    const kbps = Number(bitrates.value) || undefined;
    if (app.document) app.document.format = { container, depth, kbps };
    app.redraw();
  };

  const changed = changeDetector();
  return () => {
    const { document: doc, workspace } = app;
    if (!doc || !workspace || !changed(workspace, doc.format)) return;
    formats.selectedIndex = placeOf(doc.format);
    bitrates.value = String(doc.format.kbps ?? "");
    byId("label", "bitrate-field").hidden = !isLossy(workspace.recording, doc.savedFormat);
  };
}
