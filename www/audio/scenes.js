/** Synthetic noise for the examples and experiments, of the kinds that the solver's module lacks. */

/** @import { Experiment, Scene } from "../state/store.js" */

/** Every tone and gust has a whole number of cycles in this many seconds, so the loop has no seam. */
const LOOP_S = 8;
/** The mains and its first harmonics, and a whine such as a screen or a charger makes. */
const [HUM_HERTZ, WHINE_HERTZ] = [[50, 100, 150], 6500];
/** How much louder changing noise is in the second half of its loop: 12 dB. */
const CHANGE = 4;
/** Wind has most of its power below this, in a lull and in a gust. */
const [LULL_HERTZ, GUST_HERTZ] = [80, 400];

/** @type {(hertz: number, seconds: number) => number} */
const sine = (hertz, seconds) => Math.sin(2 * Math.PI * hertz * seconds);

/**
 * Each gives a sample from its time in seconds and a sample of white noise.
 * @type {Record<Scene, (rate: number) => (seconds: number, white: number) => number>}
 */
const SCENES = {
  whine(rate) {
    const whine = Math.min(WHINE_HERTZ, Math.round(0.4 * rate));
    return (seconds) =>
      HUM_HERTZ.reduce((sum, hertz, k) => sum + sine(hertz, seconds) / (k + 1), 0) +
      sine(whine, seconds) / 3;
  },
  changing: () => (seconds, white) => (seconds < LOOP_S / 2 ? white : CHANGE * white),
  wind(rate) {
    let [once, twice] = [0, 0];
    return (seconds, white) => {
      const turns = seconds / LOOP_S;
      const gust = 0.5 + 0.3 * sine(7, turns) + 0.2 * sine(17, turns);
      const corner = LULL_HERTZ + gust * (GUST_HERTZ - LULL_HERTZ);
      const share = 1 - Math.exp((-2 * Math.PI * corner) / rate);
      once += share * (white - once);
      twice += share * (once - twice);
      return gust * twice;
    };
  },
};

/**
 * @param {Experiment["add"]} kind
 * @returns {kind is Scene}
 */
export const isScene = (kind) => Object.hasOwn(SCENES, kind);

/**
 * One channel at unit RMS, the same at every call.
 * @param {Scene} scene
 * @param {number} rate
 */
export function sceneLoop(scene, rate) {
  const sample = SCENES[scene](rate);
  const loop = new Float32Array(LOOP_S * rate);
  let [state, power] = [1, 0];
  for (let n = 0; n < loop.length; n++) {
    // Marsaglia's xorshift.
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    loop[n] = sample(n / rate, state / 2 ** 31);
    power += loop[n] ** 2 / loop.length;
  }
  return [loop.map((value) => value / Math.sqrt(power))];
}
