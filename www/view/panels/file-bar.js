/** Shows which file is open, and the welcome screen until one is. */

import { isHarm } from "../../state/store.js";
import { changeDetector } from "../../util/change-detector.js";
import { formatChannels, formatNumber, formatTime } from "../../util/format.js";
import { byId, setText } from "../widgets/dom.js";

/** @param {import("../../app/app.js").App} app */
export function mountFileBar(app) {
  const workspaceChanged = changeDetector();
  const invitation = byId("p", "invitation");
  const canDrop = matchMedia("(any-pointer: fine)").matches || !("ontouchstart" in window);
  const idle = canDrop ? String(invitation.textContent) : "Open an audio or video file";
  return () => {
    const { workspace } = app;
    const { opening } = app.opener;
    const busy = opening && `Opening ${opening}…`;
    setText(invitation, busy || idle);
    const isAnother = workspaceChanged(workspace);
    if (isAnother) {
      byId("div", "welcome").hidden = workspace !== undefined;
      byId("div", "workspace").hidden = !workspace;
      // The lists of files and takes are on whichever screen is shown.
      byId("div", workspace ? "lists-in-workspace" : "lists-in-welcome").append(
        byId("div", "lists"),
      );
    }
    if (!workspace) return;

    const { name, frames, rate, channels } = workspace.recording;
    const layout = formatChannels(channels);
    const facts = [formatTime(frames / rate, 1), `${formatNumber(rate / 1000, 6)} kHz`, layout];
    const { add, snr } = app.edits.experiment;
    if (isHarm(add)) facts.push(`${add} added at about ${snr} dB SNR`);
    else if (add !== "none") facts.push(`noise added at ${snr} dB SNR`);
    setText(byId("p", "file-facts"), busy || facts.join(" · "));
    if (!isAnother) return;
    setText(byId("h2", "file-name"), name);
    byId("button", "play").focus({ preventScroll: true });
  };
}
