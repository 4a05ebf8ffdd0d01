import { clamp } from "../../util/clamp.js";

/** Nine even steps of the perceptually uniform map "inferno" (van der Walt and Smith, CC0). */
const STOPS = [
  [0, 0, 4],
  [33, 12, 74],
  [87, 16, 110],
  [138, 34, 106],
  [188, 55, 84],
  [228, 90, 49],
  [249, 142, 9],
  [249, 203, 53],
  [252, 255, 164],
];

/**
 * @param {number} share from 0, the darkest, to 1, the brightest
 * @returns {number[]} red, green and blue, from 0 to 255
 */
export function colourAt(share) {
  const place = clamp(share, 0, 1) * (STOPS.length - 1);
  const index = Math.min(Math.floor(place), STOPS.length - 2);
  return STOPS[index].map((low, i) =>
    Math.round(low + (place - index) * (STOPS[index + 1][i] - low)),
  );
}
