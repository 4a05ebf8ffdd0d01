/** Sparing a selection and erasing a box, and the list of what has been spared or erased. */

import { longestErasure } from "../../generated/dpfs.js";
import { changeDetector } from "../../util/change-detector.js";
import { formatBox, formatSpan } from "../../util/format.js";
import { byId, el } from "../widgets/dom.js";

/** For each list of the settings: how many numbers a place takes, and the words for one. */
const KINDS = {
  spare: { numbers: 2, words: (/** @type {number[]} */ it) => `Left alone: ${formatSpan(it)}` },
  erase: { numbers: 4, words: (/** @type {number[]} */ it) => `Erased: ${formatBox(it)}` },
};

/** @typedef {keyof typeof KINDS} Kind */

/** @param {import("../../app/app.js").App} app */
export function mountPlaces(app) {
  /** @type {(kind: Kind, list: number[]) => void} */
  const set = (kind, list) =>
    app.edit({ stretches: { ...app.edits.stretches, [kind]: list.length > 0 ? list : undefined } });

  /** @type {(kind: Kind, place: number[]) => void} */
  function add(kind, place) {
    set(kind, [...(app.edits.stretches[kind] ?? []), ...place]);
    app.workspace?.playback.select(undefined);
  }

  /** The selection's times, to a sample at any rate, and then its frequencies if it is a box. */
  function selected() {
    const { selection } = app.workspace?.playback ?? {};
    if (!app.workspace || !selection) return [];
    const { rate } = app.workspace.recording;
    const times = [selection.start, selection.end].map((n) => Number((n / rate).toFixed(6)));
    return [...times, ...(selection.band ?? []).map(Math.round)];
  }
  const isErasable = ([start, end, low, high] = selected()) =>
    low < high && end - start <= longestErasure();

  const [erase, hear] = [byId("button", "selection-erase"), byId("button", "selection-hear")];
  byId("button", "selection-spare").onclick = () => add("spare", selected().slice(0, 2));
  hear.onclick = () => app.workspace?.playback.hearBox().catch(app.report);
  erase.onclick = () => {
    if (isErasable()) return add("erase", selected());
    const { selection } = app.workspace?.playback ?? {};
    app.messages.notify(
      `Draw a box of up to ${longestErasure()} s around the sound, in the large picture.`,
      () => app.workspace?.playback.selection === selection,
    );
  };

  /** @param {Kind} kind */
  function rowsOf(kind) {
    const [list, { numbers, words }] = [app.edits.stretches[kind] ?? [], KINDS[kind]];
    const seconds = (app.workspace?.recording.frames ?? 0) / (app.workspace?.recording.rate ?? 1);
    return Array.from({ length: list.length / numbers }, (_, index) => {
      const [start, end, ...band] = list.slice(index * numbers, (index + 1) * numbers);
      // A link may spare all up to a time far past the end.
      const text = words([start, start < seconds ? Math.min(end, seconds) : end, ...band]);
      const name = el("span", { id: `${kind}-${index}` }, text);
      const remove = el("button", { class: "quiet", "aria-describedby": name.id }, "Remove");
      remove.onclick = () => set(kind, list.toSpliced(index * numbers, numbers));
      return el("li", { class: "row" }, name, remove);
    });
  }

  const changed = changeDetector();
  return () => {
    erase.ariaDisabled = String(!isErasable());
    hear.hidden = byId("span", "box-place").hidden = !app.workspace?.playback.selection?.band;
    if (!changed(app.edits.stretches, app.workspace)) return;
    const [list, rows] = [byId("ul", "places"), [...rowsOf("spare"), ...rowsOf("erase")]];
    const hadFocus = list.contains(document.activeElement);
    list.replaceChildren(...rows);
    list.hidden = rows.length === 0;
    if (hadFocus) (list.querySelector("button") ?? byId("button", "play")).focus();
  };
}
