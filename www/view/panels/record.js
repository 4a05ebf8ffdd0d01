/** The Record buttons, which show the length and the level of a recording as it is made. */

import { startRecording } from "../../audio/recorder.js";
import { clamp } from "../../util/clamp.js";
import { formatTime } from "../../util/format.js";
import { setText } from "../widgets/dom.js";

/** The level bar is empty this far below full scale. */
const RANGE_DB = 60;
const TICK_MS = 100;

/** @param {import("../../app/app.js").App} app */
export function mountRecord(app) {
  const buttons = [...document.querySelectorAll("button")].filter((b) => "record" in b.dataset);
  /** @type {(() => void) | undefined} */
  let stop;
  /** @type {{ began: number, peak(): number } | undefined} */
  let live;
  let count = 0;

  async function record() {
    // Clicks do nothing while the browser asks for permission.
    stop = () => {};
    app.messages.clear();
    // The microphone would pick it up.
    if (app.workspace?.playback.player.playing) app.workspace.playback.togglePlay();
    const clock = setInterval(app.redraw, TICK_MS);
    try {
      const capture = await startRecording();
      [stop, live] = [capture.stop, { began: performance.now(), peak: capture.peak }];
      const { parts, broken } = await capture.result;
      live = undefined;
      await app.opener.openFiles([new File(parts, `microphone recording ${++count}`)], true);
      if (broken)
        app.messages.alert("The recording broke off early. This is all that there is of it.");
    } catch (error) {
      app.report(error);
    } finally {
      clearInterval(clock);
      stop = live = undefined;
      app.redraw();
    }
  }
  for (const button of buttons) {
    button.onclick = () => (stop ?? record)();
    button.disabled = false;
  }
  window.addEventListener("beforeunload", (event) => live && event.preventDefault());

  return () => {
    const length = live && formatTime((performance.now() - live.began) / 1000);
    const level = clamp(1 + (20 * Math.log10(live?.peak() ?? 0)) / RANGE_DB, 0, 1);
    for (const button of buttons) {
      button.classList.toggle("recording", live !== undefined);
      button.style.setProperty("--level", `${Math.round(100 * level)}%`);
      setText(button, length ? `Stop recording ${length}` : "Record");
    }
  };
}
