/** Numbers as people read them. */

/**
 * @param {number} value
 * @param {number} [digits] significant digits
 */
export function formatNumber(value, digits = 3) {
  const size = Math.abs(value);
  if (Number.isInteger(value) && size < 1e6) return String(value);
  const rounded = Number(value.toPrecision(digits));
  return size < 1e-3 || size >= 1e6 ? rounded.toExponential().replace("+", "") : String(rounded);
}

/**
 * `m:ss`, or `h:mm:ss` from an hour on.
 * @param {number} seconds
 * @param {number} [decimals]
 */
export function formatTime(seconds, decimals = 0) {
  const rounded = Number(seconds.toFixed(decimals));
  const minutes = Math.floor(rounded / 60);
  const rest = (rounded - 60 * minutes)
    .toFixed(decimals)
    .padStart(decimals ? decimals + 3 : 2, "0");
  if (minutes < 60) return `${minutes}:${rest}`;
  return `${Math.floor(minutes / 60)}:${String(minutes % 60).padStart(2, "0")}:${rest}`;
}

/**
 * A time to the millisecond, with no more decimals than it needs.
 * @param {number} seconds
 */
export const formatExactTime = (seconds) => formatTime(seconds, 3).replace(/\.?0*$/, "");

/** @param {number[]} seconds */
export const formatSpan = (seconds) => seconds.map(formatExactTime).join(" to ");

/**
 * Reads seconds, `m:ss` or `h:mm:ss`, with a point or a comma before any decimals.
 * @param {string} text
 * @returns {number} NaN for anything else
 */
export function parseTime(text) {
  const plain = text.normalize("NFKC").trim().replace(",", ".");
  if (!/^(\d{1,6}:){0,2}(\d{1,6}\.?\d*|\.\d+)$/.test(plain)) return NaN;
  return Number(
    plain
      .split(":")
      .reduce((sum, part) => 60 * sum + Number(part), 0)
      .toFixed(6),
  );
}

/** @param {number} bytes */
export const formatSize = (bytes) =>
  bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${formatNumber(bytes / 1e6, 3)} MB`;

/** @param {number} hertz */
export const formatFrequency = (hertz) =>
  hertz < 1000 ? formatNumber(hertz) : `${formatNumber(hertz / 1000)}k`;

/**
 * @param {number} count
 * @param {string} noun
 */
export const counted = (count, noun) =>
  `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/** @param {number} count */
export const formatChannels = (count) => ["mono", "stereo"][count - 1] ?? counted(count, "channel");

/**
 * As in "a, b and c".
 * @param {string[]} items
 */
export const listed = (items) => new Intl.ListFormat("en-GB").format(items);

/** @param {number[]} box two times in seconds, then two frequencies in hertz */
export const formatBox = ([start, end, low, high]) =>
  `${formatTime(start, 2)} to ${formatTime(end, 2)}, ${Math.round(low)} to ${Math.round(high)} Hz`;
