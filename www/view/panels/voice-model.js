/** Says whether DeepFilterNet3 is in use, and offers it for speech that it would help. */

import { modelStore } from "../../engine/model-store.js";
import { ARCHIVE } from "../../state/voice-model-file.js";
import { byId, el, onFilesPicked, setText } from "../widgets/dom.js";

function inWords() {
  const { file, progress, failure, isOnSite } = modelStore;
  if (file) return "DeepFilterNet3 helps to clean this voice.";
  if (progress !== undefined)
    return "Fetching DeepFilterNet3, 8 MB. The built-in model plays meanwhile.";
  if (failure) return `${failure} The built-in model is used.`;
  return isOnSite ? "" : "DeepFilterNet3, a free model of 8 MB, would clean this voice better.";
}

/** @param {import("../../app/app.js").App} app */
export function mountVoiceModel(app) {
  const note = el("p", { class: "help", role: "status" });
  const progress = el("progress", { max: 1, "aria-label": "DeepFilterNet3's download" });
  const link = el(
    "a",
    { href: ARCHIVE.url, target: "_blank", rel: "noreferrer" },
    "Get it from its makers",
  );
  const picker = el("input", { type: "file", id: "voice-model-file", hidden: true });
  const [choose, retry, forget] = [
    "Choose its file…",
    "Try again",
    "Stop using DeepFilterNet3",
  ].map((label) => el("button", { class: "quiet" }, label));
  const solveAgain = () => app.workspace?.requests.restart(app.choices);
  choose.onclick = () => picker.click();
  onFilesPicked(picker, ([file]) =>
    modelStore.choose(file).then(() => modelStore.file && solveAgain()),
  );
  forget.onclick = () => modelStore.forget().then(solveAgain);
  retry.onclick = () => {
    modelStore.retry();
    solveAgain();
  };
  modelStore.addEventListener("change", app.redraw);
  const box = byId("div", "voice-model");
  box.append(note, el("div", { class: "row" }, progress, link, choose, retry, forget, picker));

  return () => {
    const { file, failure, isOnSite } = modelStore;
    box.hidden = !app.workspace?.heardSegment?.suitsDeepFilter;
    setText(note, inWords());
    note.className = failure ? "failed" : "help";
    progress.hidden = modelStore.progress === undefined;
    progress.value = modelStore.progress ?? 0;
    link.hidden = choose.hidden = isOnSite || file !== undefined;
    retry.hidden = !isOnSite || !failure;
    forget.hidden = isOnSite || !file;
  };
}
