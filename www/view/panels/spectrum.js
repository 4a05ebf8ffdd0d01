/** The plot of the noise's spectrum over the recording's. */

import { changeDetector } from "../../util/change-detector.js";
import { formatFrequency } from "../../util/format.js";
import { byId } from "../widgets/dom.js";
import { Plot } from "../widgets/plot.js";

/** @import { NoiseProfile } from "../../generated/dpfs.js" */
/** @import { SegmentPreview } from "../../engine/preview.js" */

const LOWEST_HZ = 30;
const POINTS = 240;
/** The plot leaves out what lies this far below its top, such as a band that a codec has emptied. */
const RANGE_DB = 110;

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
 * @param {SegmentPreview | undefined} segment
 */
export function colouredNoise(segment) {
  const { model, noiseLevel, profile } = segment?.request?.settings ?? {};
  if (model === "paper" || noiseLevel !== undefined) return undefined;
  return profile ?? segment?.spectra?.noise;
}

/** @param {import("../../app/app.js").App} app */
export function mountSpectrum(app) {
  const plot = new Plot(byId("div", "plots"), {
    title: "Spectrum",
    x: { label: "frequency, Hz", log: true, format: formatFrequency },
    y: { label: "dB in 1 Hz", format: (level) => level.toFixed(0) },
    lines: [
      { label: "recording", colour: "--muted" },
      { label: "noise", colour: "--second" },
    ],
  });

  const spectraChanged = changeDetector();
  return () => {
    const segment = app.workspace?.heardSegment;
    const noise = colouredNoise(segment);
    if (!app.workspace || !segment || !spectraChanged(segment.spectra, noise, segment.noiseLevel))
      return;
    if (!segment.spectra) return plot.setData([], [[], []]);

    const highest = app.workspace.recording.rate / 2;
    const hertz = Array.from(
      { length: POINTS },
      (_, i) => LOWEST_HZ * (highest / LOWEST_HZ) ** (i / POINTS),
    );
    const white = 10 * Math.log10((segment.noiseLevel ?? 0) ** 2 / highest);
    const lines = [
      levelsAt(segment.spectra.recording, hertz),
      noise ? levelsAt(noise, hertz) : hertz.map(() => white),
    ];
    const least = Math.max(...lines[0].filter(Number.isFinite)) - RANGE_DB;
    plot.setData(
      hertz,
      lines.map((line) => line.map((level) => (level >= least ? level : null))),
    );
  };
}
