/** Loudness and Even voices, beside Download, and what they do to the open recording. */

import { isFinishing } from "../../engine/finishing.js";
import { isDone } from "../../engine/segment-preview.js";
import { sentence } from "../../files/sentence.js";
import { isLossy } from "../../files/write/format.js";
import { switches } from "../../generated/dpfs.js";
import { changeDetector } from "../../util/change-detector.js";
import { byId, el, setText } from "../widgets/dom.js";

/** The usual targets, in LUFS. */
const TARGETS = { Podcast: -16, Streaming: -14, Broadcast: -23 };

/** @type {(name: string, lufs: number) => HTMLOptionElement} */
const optionFor = (name, lufs) => el("option", { value: lufs }, `${name}, −${-lufs} LUFS`);

/** @param {import("../../app/app.js").App} app */
export function mountPublish(app) {
  const { store } = app;
  const menu = el("select", { id: "loudness", "aria-label": "Loudness" });
  const even = el("input", { type: "checkbox", id: "level-voices" });
  const { label = "", help } = switches().find(({ name }) => name === "levelVoices") ?? {};
  const [progress, outcome] = [el("span"), el("span", { role: "status" })];
  const note = el("p", { class: "help", id: "publish-note" }, progress, outcome);
  const tick = el("label", { class: "check", title: help }, even, label);
  const controls = el("div", { class: "row", id: "publish-tools" }, menu, tick);
  byId("div", "lists-in-workspace").before(el("div", { id: "publish" }, controls, note));

  menu.onchange = even.onchange = () => {
    const loudness = menu.value ? Number(menu.value) : undefined;
    const levelVoices = even.checked || undefined;
    store.update({ settings: { ...store.state.settings, loudness, levelVoices } });
  };

  const choiceChanged = changeDetector();
  return () => {
    const { settings } = store.state;
    const { loudness, levelVoices = false } = settings;
    if (choiceChanged(loudness, levelVoices)) {
      // A link may ask for any loudness.
      const isOther = loudness !== undefined && !Object.values(TARGETS).includes(loudness);
      const targets = Object.entries(isOther ? { ...TARGETS, Other: loudness } : TARGETS);
      menu.replaceChildren(
        el("option", { value: "" }, "Loudness as it is"),
        ...targets.map(([name, lufs]) => optionFor(name, lufs)),
      );
      [menu.value, even.checked] = [String(loudness ?? ""), levelVoices];
    }

    const { workspace, document: doc } = app;
    const request = workspace?.preview.request;
    note.hidden = !request || !isFinishing(settings);
    if (!workspace || !doc || !request) return;
    const { recording, playback, preview } = workspace;
    const { finishing } = playback;
    const lossy = isLossy(recording, doc.savedFormat);
    const depth = doc.savedFormat.depth ?? recording.depth;
    // What is being heard comes first, but moving on to another segment is no reason to stop.
    const isHeard = finishing.measuring || isDone(preview.current(playback.heard));
    finishing.want({
      request,
      storing: { isLossy: lossy, depth, isEncoded: lossy },
      mayWork: Boolean(isHeard) && !app.saver.job,
      solved: (index) => workspace.solved(request, index),
    });

    const { report, measuring } = finishing;
    const percent = Math.floor(100 * (measuring?.share ?? 0));
    const waiting = measuring
      ? `Measuring the whole recording, ${percent}%. Playback follows when that is done.`
      : "Playback follows once the whole recording has been measured.";
    setText(progress, report ? "" : waiting);
    setText(outcome, report ? [...report.warnings, ...report.notes].map(sentence).join(" ") : "");
  };
}
