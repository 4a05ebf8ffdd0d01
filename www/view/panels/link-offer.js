/** What waits for a file: a link's settings and edits, or a profile that was dropped first. */

import { describeEdits, overlaid } from "../../state/edits.js";
import { toLink } from "../../state/link.js";
import { listed } from "../../util/format.js";
import { isSame } from "../../util/same.js";
import { byId, setText } from "../widgets/dom.js";

/** @param {import("../../app/app.js").App} app */
export function mountLinkOffer(app) {
  const { opener } = app;
  for (const [id, isWanted] of Object.entries({ "offer-apply": true, "offer-decline": false })) {
    byId("button", id).onclick = () => {
      opener.answerOffer(isWanted);
      byId("button", "play").focus({ preventScroll: true });
    };
  }

  return () => {
    const { offer, awaited, forNextFiles } = opener;
    const { document: doc, edits } = app;
    const isAsked = doc && offer && !isSame(overlaid(edits, offer), edits);
    byId("div", "offer").hidden = !isAsked;
    const question =
      isAsked &&
      `The address has edits that may be for another recording: ${listed(describeEdits(offer))}. ` +
        `Apply them to ${doc.file.name}?`;
    setText(byId("p", "offer-text"), question || "");
    if (doc) return;

    const hasSettings = toLink({
      ...app.link,
      state: { ...app.store.state, view: "denoise", lab: {} },
    });
    const notes = [
      awaited &&
        !awaited.example &&
        hasSettings &&
        "This link has settings, but cannot hold a recording. Open one to use them.",
      forNextFiles.profile &&
        `The noise profile ${forNextFiles.profile.name} will be used for what you open next.`,
    ];
    setText(byId("p", "waiting"), notes.filter(Boolean).join(" "));
  };
}
