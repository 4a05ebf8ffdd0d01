/** The ways in: dropping, picking, recording and the examples. */

import { startRecording } from "../audio/recorder.js";
import { changeDetector } from "../change-detector.js";
import { messageOf } from "../errors.js";
import { EXAMPLES } from "../examples.js";
import { byId, el, onFilesPicked, setText } from "./dom.js";
import { counted, formatNumber, formatTime } from "./format.js";
import { alert } from "./messages.js";

/** @import { App } from "../app.js" */

/** @param {Promise<App>} starting */
export function mountIntake(starting) {
  /** @param {(app: App) => Promise<void>} action */
  const whenReady = (action) => starting.then(action).catch((error) => alert(messageOf(error)));
  /** @param {File[]} files */
  const open = (files) => whenReady((app) => app.openFiles(files));

  const input = byId("input", "file");
  onFilesPicked(input, open);
  for (const button of document.querySelectorAll("[data-pick]")) {
    button.addEventListener("click", () => input.click());
  }
  acceptDrops(open);
  mountRecordButtons(open);

  const menu = byId("select", "example-menu");
  for (const [id, { label, model }] of Object.entries(EXAMPLES)) {
    const text = model === "paper" ? `${label}, as in the paper` : label;
    const button = el("button", {}, text);
    button.onclick = () => whenReady((app) => app.openExample(id));
    byId("div", "examples").append(button);
    menu.append(el("option", { value: id }, text));
  }
  menu.onchange = () => {
    const id = menu.value;
    menu.value = "";
    if (id) whenReady((app) => app.openExample(id));
  };
}

/** @param {(files: File[]) => void} open */
function acceptDrops(open) {
  /** @param {boolean} dragging */
  const highlight = (dragging) => document.body.classList.toggle("dragging", dragging);
  window.addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    highlight(true);
  });
  window.addEventListener("dragleave", (event) => event.relatedTarget || highlight(false));
  window.addEventListener("drop", (event) => {
    highlight(false);
    const files = [...(event.dataTransfer?.files ?? [])];
    if (files.length === 0) return;
    event.preventDefault();
    open(files);
  });
}

/** @param {(files: File[]) => void} open */
function mountRecordButtons(open) {
  const buttons = document.querySelectorAll("[data-record]");
  /** @type {(() => void) | undefined} */
  let stop;
  /** @param {number} [seconds] how long the recording is so far */
  const show = (seconds) => {
    for (const button of buttons) {
      button.classList.toggle("recording", seconds !== undefined);
      setText(button, seconds === undefined ? "Record" : `Stop recording ${formatTime(seconds)}`);
    }
  };

  async function record() {
    // Clicks do nothing while the browser asks for permission.
    stop = () => {};
    let clock;
    try {
      const recording = await startRecording();
      stop = recording.stop;
      const began = performance.now();
      show(0);
      clock = setInterval(() => show((performance.now() - began) / 1000), 1000);
      open([await recording.file]);
    } catch (error) {
      alert(messageOf(error));
    } finally {
      clearInterval(clock);
      stop = undefined;
      show();
    }
  }
  for (const button of buttons) button.addEventListener("click", () => (stop ?? record)());
}

/**
 * Shows which file is open, and the welcome screen until one is.
 * @param {App} app
 */
export function mountFileBar(app) {
  const deckChanged = changeDetector();
  const invitation = byId("p", "invitation");
  const idle = String(invitation.textContent);
  return () => {
    const { deck, opening } = app;
    const busy = opening && `Opening ${opening}…`;
    setText(invitation, busy || idle);
    if (!deck) return;

    const { name, frames, rate, channels } = deck.recording;
    const layout = ["mono", "stereo"][channels - 1] ?? counted(channels, "channel");
    const facts = [formatTime(frames / rate, 1), `${formatNumber(rate / 1000, 6)} kHz`, layout];
    const { add, snr } = app.store.state.experiment;
    if (add !== "none") facts.push(`noise added at ${snr} dB SNR`);
    setText(byId("p", "file-facts"), busy || facts.join(" · "));
    if (!deckChanged(deck)) return;
    setText(byId("h2", "file-name"), name);
    byId("div", "welcome").hidden = true;
    byId("div", "workspace").hidden = false;
    byId("button", "play").focus({ preventScroll: true });
  };
}
