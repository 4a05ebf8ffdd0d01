/** The menu of a file's sound tracks, when it has several. */

import { changeDetector } from "../../util/change-detector.js";
import { formatChannels } from "../../util/format.js";
import { byId, el } from "../widgets/dom.js";

/** @param {import("../../app/app.js").App} app */
export function mountSoundTracks(app) {
  const menu = byId("select", "sound-track");
  const changed = changeDetector();
  menu.onchange = async () => {
    const item = app.files.current;
    if (!item) return;
    const before = app.workspace;
    item.track = menu.selectedIndex;
    await app.opener.openItem(item);
    // A track that cannot be read leaves the old one open.
    if (app.workspace === before) {
      Object.assign(item, { track: before?.recording.origin?.track, failed: false, note: "" });
    }
  };
  return () => {
    const { opening } = app.opener;
    const origin = app.workspace?.recording.origin;
    if (!changed(origin, opening) || opening) return;
    const options = (origin?.tracks ?? []).map(({ name, language, channels }, index) => {
      const facts = [name, language !== "und" && language, channels && formatChannels(channels)];
      const label = `Sound ${index + 1}: ${facts.filter(Boolean).join(", ")}`;
      return el("option", { selected: index === origin?.track }, label);
    });
    menu.replaceChildren(...options);
    menu.hidden = options.length < 2;
  };
}
