/** What the survey and repair have found, in plain words, with a switch for each finding. */

import { findingsOf, voiceInWords } from "../../generated/dpfs.js";
import { joinSettings } from "../../state/edits.js";
import { changeDetector } from "../../util/change-detector.js";
import { byId, el, setText } from "../widgets/dom.js";

/** @import { DamageKind, Finding, Settings } from "../../generated/dpfs.js" */

/** @typedef {Pick<Finding, "kind" | "text" | "hertz" | "sure" | "removed">} Line */

/** A pitch in the settings names the nearest tone, if that is within this share of it. */
const SAME_PITCH = 0.02;

/** The name of each kind of damage, and the setting that leaves it. */
const DAMAGE = /** @type {const} */ ({
  clipping: ["Clipping", "keepClipping"],
  clicks: ["Clicks", "keepClicks"],
  dropouts: ["Dropouts", "keepDropouts"],
  plosives: ["Plosives", "keepPlosives"],
  interference: ["A phone's buzz", "keepInterference"],
  dips: ["Level dips", "keepDips"],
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
  const removed = Boolean(settings.repair) && !settings[keep];
  return { kind, text: `${name} in places`, hertz: null, sure: true, removed };
}

/**
 * The tone that a pitch stands for. A link may name it by a rounder one than was found.
 * @type {(pitch: number, findings: Line[]) => number | undefined}
 */
function toneAt(pitch, findings) {
  /** @param {number} hertz */
  const distance = (hertz) => Math.abs(hertz / pitch - 1);
  const near = findings.flatMap(({ hertz }) =>
    hertz && distance(hertz) <= SAME_PITCH ? hertz : [],
  );
  return near.sort((a, b) => distance(a) - distance(b))[0];
}

/**
 * What becomes of a finding, in a word or two.
 * @type {(finding: Line, settings: Settings) => string}
 */
function fateOf({ kind, removed, sure }, { reduction }) {
  if (!removed) return sure ? "kept" : "kept: may be wanted";
  if (isDamage(kind)) return "repaired";
  // Reduction limits what goes of noise and tones, but an offset goes whole.
  if (reduction === 0 && kind !== "offset") return "kept: Reduction is 0";
  return sure || kind === "tone" ? "removed" : "removed: listen first";
}

/**
 * The change of the switches that has a finding removed or kept.
 * @param {Line} finding
 * @param {Line[]} findings all of them
 * @param {boolean} remove
 * @param {Settings} settings
 * @returns {Settings}
 */
function switched({ kind, hertz, sure }, findings, remove, settings) {
  if (kind === "echo") {
    const byDefault = sure && settings.content !== "music" && settings.noiseLevel === undefined;
    return {
      keepEcho: (!remove && byDefault) || undefined,
      removeEcho: (remove && !byDefault) || undefined,
    };
  }
  if (hertz === null) {
    // Where repair was off, the other kinds of damage stay as they were.
    const isFirst = remove && isDamage(kind) && !settings.repair;
    const keeps = Object.values(DAMAGE).map(([, keep]) => [keep, true]);
    const rest = isFirst && { repair: true, ...Object.fromEntries(keeps) };
    return { ...rest, [`keep${kind[0].toUpperCase()}${kind.slice(1)}`]: !remove || undefined };
  }
  const byDefault = sure && !settings.keepTones;
  /** @type {(pitches: number[] | undefined, wanted: boolean) => number[] | undefined} */
  const listing = (pitches = [], wanted) => {
    const others = pitches.filter((pitch) => toneAt(pitch, findings) !== hertz);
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
  const settingsInForce = () => joinSettings(app.store.state.settings, app.edits);
  /** @type {Line[]} */
  let findings = [];
  /** @type {{ box: HTMLInputElement, note: HTMLElement, text: string }[]} */
  let rows = [];

  /** @type {(finding: Line, index: number) => (typeof rows)[number] & { item: HTMLElement }} */
  function rowFor({ kind, text }, index) {
    const note = el("span", { class: "help", id: `finding-${index}` });
    const box = el("input", { type: "checkbox", role: "switch", "aria-describedby": note.id });
    box.onchange = () => {
      const change = switched(findings[index], findings, box.checked, settingsInForce());
      app.edit({ switches: { ...app.edits.switches, ...change } });
    };
    return {
      box,
      note,
      text,
      item: el("li", { class: kind }, el("label", { class: "check" }, box, text), note),
    };
  }

  const [requestChanged, surveyChanged] = [changeDetector(), changeDetector()];
  const voiceChanged = changeDetector();
  let voiceShare = 0;
  return () => {
    const request = app.workspace?.preview.request;
    const [survey, profile] = [request?.source.survey, request?.settings.profile];
    // While a run starts, the line stays as it was, so that the sliders below do not jump.
    const share = app.workspace?.voiceShare;
    if (voiceChanged(survey, share, request) && (!survey || share !== undefined)) {
      voiceShare = share ?? 0;
      const words =
        survey && request ? `${voiceInWords(survey, share ?? 0, request.settings)}.` : "";
      setText(byId("p", "voice"), words);
    }
    const seen = [...(request?.source.damageKinds ?? [])];
    const { edits } = app;
    const taste = app.store.state.settings;
    if (!requestChanged(survey, profile, taste, edits, seen.length, voiceShare > 0)) return;
    const settings = settingsInForce();
    // The paper's model has no findings, but what the user has added to it must not work unseen.
    const isPaper = settings.model === "paper";
    const isEdited =
      edits.noiseSample || edits.profile || Object.values(edits.stretches).some(Boolean);
    byId("div", "surveyed").hidden = isPaper;
    byId("section", "findings").hidden = isPaper && !isEdited;

    // A switch says what is to go, however little Reduction lets go of it.
    const asked = { ...settings, profile, reduction: undefined };
    findings = survey ? findingsOf(survey, asked, voiceShare) : [];
    const missed = seen.filter((kind) => !findings.some((finding) => finding.kind === kind));
    findings.push(...missed.map((kind) => lineFor(kind, settings)));
    const hint = profile
      ? ""
      : " If you hear noise, drag over a pause and use it as a noise sample.";
    const none = survey ? `Nothing was found to remove.${hint}` : "Listening…";
    setText(byId("p", "findings-status"), findings.length > 0 ? "" : none);
    // The rows stay while they are switched, and so does the focus.
    if (surveyChanged(survey) || rows.some(({ text }, index) => text !== findings[index]?.text))
      rows = [];
    const made = findings.map(rowFor).slice(rows.length);
    const list = byId("ul", "findings-list");
    if (rows.length === 0) list.replaceChildren();
    list.append(...made.map(({ item }) => item));
    rows.push(...made);
    const mended = findings.filter(({ kind, removed }) => removed && isDamage(kind));
    byId("div", "choices-repair").hidden = mended.length === 0;
    byId("div", "sliders-repair").hidden =
      !findings.some(({ kind }) => kind === "clicks") && settings.clickSensitivity === undefined;
    for (const [index, finding] of findings.entries()) {
      const { box, note } = rows[index];
      box.checked = finding.removed;
      setText(note, fateOf(finding, settings));
    }
  };
}
