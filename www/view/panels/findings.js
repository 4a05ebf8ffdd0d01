/** What the survey and repair have found, in plain words, with a switch for each finding. */

import { findingsOf, voiceInWords } from "../../generated/dpfs.js";
import { withRepair } from "../../state/store.js";
import { changeDetector } from "../../util/change-detector.js";
import { byId, el, setText } from "../widgets/dom.js";

/** @import { DamageKind, Finding, Settings } from "../../generated/dpfs.js" */

/** @typedef {Pick<Finding, "kind" | "text" | "hertz" | "sure" | "removed">} Line */

/** Pitches within this share of each other name one tone. */
const SAME_PITCH = 0.02;

/** The name of each kind of damage, and the setting that leaves it. */
const DAMAGE = /** @type {const} */ ({
  clipping: ["Clipping", "keepClipping"],
  clicks: ["Clicks", "keepClicks"],
  dropouts: ["Dropouts", "keepDropouts"],
});

/** @param {Finding["kind"]} kind */
const isDamage = (kind) => kind in DAMAGE;

/**
 * The line for damage that the survey missed, and so has not counted.
 * @param {DamageKind} kind
 * @param {Settings} settings
 * @returns {Line}
 */
function lineFor(kind, settings) {
  const [name, keep] = DAMAGE[kind];
  const removed = Boolean(withRepair(settings).repair) && !settings[keep];
  return { kind, text: `${name} in places`, hertz: null, sure: true, removed };
}

/**
 * The change of the settings that has a finding removed or kept.
 * @param {Line} finding
 * @param {boolean} remove
 * @param {Settings} settings
 * @returns {Settings}
 */
function switched({ kind, hertz, sure }, remove, settings) {
  if (hertz === null) {
    // Where repair was off, the other kinds of damage stay as they were.
    const isFirst = remove && isDamage(kind) && !withRepair(settings).repair;
    const rest = isFirst && {
      repair: true,
      keepClipping: true,
      keepClicks: true,
      keepDropouts: true,
    };
    return { ...rest, [`keep${kind[0].toUpperCase()}${kind.slice(1)}`]: !remove || undefined };
  }
  const byDefault = sure && !settings.keepTones;
  /** @type {(pitches: number[] | undefined, wanted: boolean) => number[] | undefined} */
  const listing = (pitches = [], wanted) => {
    // A link may name the tone by a rounder pitch.
    const others = pitches.filter((pitch) => Math.abs(pitch / hertz - 1) > SAME_PITCH);
    const all = wanted ? [...others, hertz] : others;
    return all.length > 0 ? all : undefined;
  };
  return {
    keepHz: listing(settings.keepHz, !remove && byDefault),
    removeHz: listing(settings.removeHz, remove && !byDefault),
  };
}

/** @param {import("../../app/app.js").App} app */
export function mountFindings(app) {
  const { store } = app;
  /** @type {Line[]} */
  let findings = [];
  /** @type {{ box: HTMLInputElement, note: HTMLElement }[]} */
  let rows = [];

  /** @type {(finding: Line, index: number) => (typeof rows)[number] & { item: HTMLElement }} */
  function rowFor({ kind, text }, index) {
    const note = el("span", { class: "help", id: `finding-${index}` });
    const box = el("input", { type: "checkbox", role: "switch", "aria-describedby": note.id });
    box.onchange = () => {
      const { settings } = store.state;
      store.update({
        settings: { ...settings, ...switched(findings[index], box.checked, settings) },
      });
    };
    return {
      box,
      note,
      item: el("li", { class: kind }, el("label", { class: "check" }, box, text), note),
    };
  }

  const [requestChanged, surveyChanged] = [changeDetector(), changeDetector()];
  const voiceChanged = changeDetector();
  return () => {
    const { settings } = store.state;
    const request = app.workspace?.preview.request;
    const [survey, profile] = [request?.source.survey, request?.settings.profile];
    // While a run starts, the line stays as it was, so that the sliders below do not jump.
    const share = app.workspace?.voiceShare;
    if (voiceChanged(survey, share, request) && (!survey || share !== undefined)) {
      const words =
        survey && request ? `${voiceInWords(survey, share ?? 0, request.settings)}.` : "";
      setText(byId("p", "voice"), words);
    }
    const seen = [...(request?.source.damageKinds ?? [])];
    if (!requestChanged(survey, profile, settings, seen.length)) return;
    byId("section", "findings").hidden = settings.model === "paper";

    findings = survey ? findingsOf(survey, { ...withRepair(settings), profile }) : [];
    const missed = seen.filter((kind) => !findings.some((finding) => finding.kind === kind));
    findings.push(...missed.map((kind) => lineFor(kind, settings)));
    const none = survey ? "Nothing was found to remove." : "Listening…";
    setText(byId("p", "findings-status"), findings.length > 0 ? "" : none);
    // The rows stay while they are switched, and so does the focus.
    if (surveyChanged(survey)) rows = [];
    const made = findings.map(rowFor).slice(rows.length);
    const list = byId("ul", "findings-list");
    if (rows.length === 0) list.replaceChildren();
    list.append(...made.map(({ item }) => item));
    rows.push(...made);
    const mended = findings.filter(({ kind, removed }) => removed && isDamage(kind));
    byId("div", "choices-repair").hidden = mended.length === 0;
    byId("div", "sliders-repair").hidden =
      !findings.some(({ kind }) => kind === "clicks") && settings.clickSensitivity === undefined;
    for (const [index, { kind, removed, sure }] of findings.entries()) {
      const done = isDamage(kind) ? "repaired" : "removed";
      rows[index].box.checked = removed;
      setText(rows[index].note, removed ? done : sure ? "kept" : "kept: may be wanted");
    }
  };
}
