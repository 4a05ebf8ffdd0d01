/** The noise sample, saved profiles, and the plot of the noise's spectrum over the recording's. */

import { changeDetector } from "../change-detector.js";
import { messageOf } from "../errors.js";
import { checkSettings } from "../generated/dpfs.js";
import { saveFile, withoutExtension } from "../save-file.js";
import { byId, onFilesPicked, setText } from "./dom.js";
import { formatFrequency } from "./format.js";
import { Plot } from "./plot.js";

/** @import { NoiseProfile } from "../generated/dpfs.js" */
/** @import { Take } from "../engine/preview.js" */

const LOWEST_HZ = 30;
const POINTS = 240;
/** The plot leaves out what lies this far below its top, such as a band that a codec has emptied. */
const RANGE_DB = 110;
/** No real profile comes near this size. */
const LARGEST_PROFILE_BYTES = 4 << 20;

/**
 * @param {File} file
 * @returns {Promise<NoiseProfile>}
 */
async function readProfile(file) {
  const text = file.size <= LARGEST_PROFILE_BYTES ? await file.text() : "";
  let profile;
  try {
    profile = JSON.parse(text);
  } catch {
    profile = undefined;
  }
  if (!profile?.version) throw new Error("This is not a noise profile that dpfs has saved.");
  checkSettings({ profile });
  return profile;
}

/**
 * The mean level between each frequency and the next.
 * @param {NoiseProfile} profile
 * @param {number[]} hertz
 */
function levelsAt({ spacing, levels }, hertz) {
  return hertz.map((low, index) => {
    const first = Math.round(low / spacing);
    const band = levels.slice(
      first,
      Math.max(first + 1, Math.round((hertz[index + 1] ?? low) / spacing)),
    );
    return 10 * Math.log10(band.reduce((sum, level) => sum + 10 ** (level / 10), 0) / band.length);
  });
}

/**
 * The spectrum that the model takes for the noise, unless it takes the noise to be white.
 * @param {Take | undefined} take
 */
function colouredNoise(take) {
  const { model, noiseLevel, profile } = take?.request?.settings ?? {};
  if (model === "paper" || noiseLevel !== undefined) return undefined;
  return profile ?? take?.spectra?.noise;
}

/** @param {import("../app.js").App} app */
export function mountNoise(app) {
  const { store } = app;
  const [start, end] = [byId("input", "noise-start"), byId("input", "noise-end")];
  const heardTake = () => app.deck?.preview.take(app.deck.heard);
  const saveable = () => heardTake()?.request?.settings.profile ?? colouredNoise(heardTake());

  /** @param {[number, number] | undefined} noiseSample */
  const useSample = (noiseSample) => {
    app.messages.alert("");
    // A declared level would override the sample.
    const settings = noiseSample
      ? { ...store.state.settings, noiseLevel: undefined }
      : store.state.settings;
    store.update({ noiseSample, profile: undefined, settings });
  };
  byId("button", "selection-noise").onclick = () => {
    if (!app.deck?.selection) return;
    const { selection, recording } = app.deck;
    const [from, to] = [selection.start, selection.end].map((n) =>
      Number((n / recording.rate).toFixed(3)),
    );
    useSample([from, Math.max(to, from + 0.001)]);
    app.deck.select(undefined);
  };
  start.onchange = end.onchange = () => {
    const [from, to] = [start.valueAsNumber, end.valueAsNumber];
    if (from >= 0 && to > from) useSample([from, to]);
    else if (!start.value && !end.value) useSample(undefined);
    else if (start.value && end.value)
      app.messages.alert("The noise sample must end after it starts, at 0 s or later.");
  };
  const automatic = byId("button", "noise-auto");
  automatic.onclick = () => useSample(undefined);

  const save = byId("button", "profile-save");
  save.onclick = () => {
    const name = `${withoutExtension(app.deck?.recording.name ?? "")}-noise.json`;
    saveFile(new Blob([JSON.stringify(saveable())], { type: "application/json" }), name);
  };
  const input = byId("input", "profile-file");
  byId("button", "profile-load").onclick = () => input.click();
  onFilesPicked(input, async ([file]) => {
    try {
      const profile = { name: file.name, data: await readProfile(file) };
      const settings = { ...store.state.settings, noiseLevel: undefined };
      app.messages.alert("");
      store.update({ profile, noiseSample: undefined, settings });
    } catch (error) {
      app.messages.alert(`${file.name}: ${messageOf(error)}`);
    }
  });

  const plot = new Plot(byId("div", "plots"), {
    title: "Spectrum",
    x: { label: "frequency, Hz", log: true, format: formatFrequency },
    y: { label: "dB in 1 Hz", format: (level) => level.toFixed(0) },
    lines: [
      { label: "recording", colour: "--muted" },
      { label: "noise", colour: "--second" },
    ],
  });

  const [choiceChanged, spectraChanged] = [changeDetector(), changeDetector()];
  return () => {
    const { noiseSample, profile } = store.state;
    if (choiceChanged(noiseSample, profile)) {
      [start.value, end.value] = (noiseSample ?? ["", ""]).map(String);
      const summary = noiseSample
        ? `${noiseSample.join(" to ")} s`
        : (profile?.name ?? "automatic");
      setText(byId("span", "noise-summary"), summary);
      automatic.disabled = !noiseSample && !profile;
    }
    const take = heardTake();
    const noise = colouredNoise(take);
    save.disabled = !saveable();
    if (!app.deck || !take || !spectraChanged(take.spectra, noise, take.noiseLevel)) return;
    if (!take.spectra) return plot.setData([], [[], []]);

    const highest = app.deck.recording.rate / 2;
    const hertz = Array.from(
      { length: POINTS },
      (_, i) => LOWEST_HZ * (highest / LOWEST_HZ) ** (i / POINTS),
    );
    const white = 10 * Math.log10((take.noiseLevel ?? 0) ** 2 / highest);
    const lines = [
      levelsAt(take.spectra.recording, hertz),
      noise ? levelsAt(noise, hertz) : hertz.map(() => white),
    ];
    const least = Math.max(...lines[0].filter(Number.isFinite)) - RANGE_DB;
    plot.setData(
      hertz,
      lines.map((line) => line.map((level) => (level >= least ? level : null))),
    );
  };
}
