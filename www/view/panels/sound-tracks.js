/** The menu of a file's sound tracks, when it has several. */

import { changeDetector } from "../../util/change-detector.js";
import { formatChannels } from "../../util/format.js";
import { byId, el, setText } from "../widgets/dom.js";

/** @param {import("../../app/app.js").App} app */
export function mountSoundTracks(app) {
  const menu = byId("select", "sound-track");
  const changed = changeDetector();
  menu.onchange = () => app.opener.openTrack(menu.selectedIndex);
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
    const note = byId("p", "tracks-note");
    menu.hidden = note.hidden = options.length < 2;
    const track = (origin?.track ?? 0) + 1;
    setText(
      note,
      `Only sound track ${track} of ${options.length} is cleaned. Choose it beside the file's name.`,
    );
  };
}
