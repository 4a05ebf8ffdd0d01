/** Noise profiles: reading a saved one, and judging whether it suits a recording. */

import { checkSettings } from "../generated/dpfs.js";

/** @import { NoiseProfile } from "../generated/dpfs.js" */

/** No real profile comes near this size. */
const LARGEST_PROFILE_BYTES = 16 << 20;
/** Enough to get past any space before the first brace. */
const SNIFFED_BYTES = 32;

/** Spectra are compared in thirds of an octave between these, where codecs have cut nothing. */
const [LOWEST_HZ, HIGHEST_HZ, BAND_RATIO] = [100, 16_000, 2 ** (1 / 3)];
/** Noise cannot be louder than the recording that holds it. This much more, in an octave's worth of bands, is no chance. */
const [EXCESS_DB, EXCESS_BANDS] = [3, 3];
/** The survey's level of the noise is only an estimate, so a profile may differ from it by this much. */
const LEVEL_TOLERANCE_DB = 6;

/**
 * Whether it holds JSON, which no audio or video file does.
 * @param {File} file
 */
export async function looksLikeProfile(file) {
  const head = await file
    .slice(0, SNIFFED_BYTES)
    .text()
    .catch(() => "");
  return /^\s*\{\s*"/.test(head);
}

/**
 * @param {File} file
 * @returns {Promise<NonNullable<import("../state/edits.js").Edits["profile"]>>}
 */
export async function readProfile(file) {
  const text = file.size <= LARGEST_PROFILE_BYTES ? await file.text() : "";
  let profile;
  try {
    profile = JSON.parse(text);
  } catch {
    profile = undefined;
  }
  if (!profile?.version) throw new Error("This is not a noise profile that dpfs has saved.");
  checkSettings({ profile });
  return { name: file.name, data: profile };
}

/** @param {number[]} decibels */
const sumOf = (decibels) =>
  10 * Math.log10(decibels.reduce((sum, level) => sum + 10 ** (level / 10), 0));

/** @param {NoiseProfile} spectrum */
const topOf = ({ spacing, levels }) => spacing * (levels.length - 1);

/**
 * The power in the band from `low` up, in dB. It goes by the median, which a hum does not raise.
 * @type {(spectrum: NoiseProfile, low: number) => number}
 */
function bandLevel({ spacing, levels }, low) {
  const [first, last] = [low, low * BAND_RATIO].map((hertz) => Math.round(hertz / spacing));
  const band = levels.slice(first, last + 1).sort((a, b) => a - b);
  return band[(band.length - 1) >> 1] + 10 * Math.log10(low * (BAND_RATIO - 1));
}

/**
 * How a profile differs from the noise of a recording, if it plainly does.
 * @param {NoiseProfile} profile
 * @param {NoiseProfile} recording its mean spectrum
 * @param {number | undefined} noiseLevel the RMS of its noise in dB, if the survey is sure of it
 * @returns {"louder" | "quieter" | undefined}
 */
export function misfitOf(profile, recording, noiseLevel) {
  const top = Math.min(topOf(profile), topOf(recording), HIGHEST_HZ);
  const bands = [];
  for (let low = LOWEST_HZ; low * BAND_RATIO <= top; low *= BAND_RATIO) bands.push(low);
  const excess = bands.filter(
    (low) => bandLevel(profile, low) > bandLevel(recording, low) + EXCESS_DB,
  );
  if (excess.length >= EXCESS_BANDS) return "louder";
  if (noiseLevel === undefined) return undefined;

  // Each test counts the profile's power in its favour: without its tones, and then with them and with
  // as much again in each hertz that lies above its top.
  const broad = sumOf(bands.map((low) => bandLevel(profile, low)));
  if (broad > noiseLevel + LEVEL_TOLERANCE_DB) return "louder";
  const widening = Math.max(1, topOf(recording) / topOf(profile));
  const whole = sumOf(profile.levels) + 10 * Math.log10(profile.spacing * widening);
  return whole < noiseLevel - LEVEL_TOLERANCE_DB ? "quieter" : undefined;
}
