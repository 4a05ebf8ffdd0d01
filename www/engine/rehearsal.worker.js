/** Cleans a made-up recording, which has the usual faults. `rehearsal.js` says why. */

import { Run, addNoise, survey } from "../generated/dpfs.js";
import { serve } from "../workers/serve.js";
import { SOLVER } from "./core.js";

/** @typedef {typeof handlers} RehearsalHandlers */

const [RATE, SECONDS, CHANNELS] = [44_100, 6, 2];

/** A note that comes and goes, under hiss and hum, and clipped for a moment. */
function recording() {
  const note = (/** @type {unknown} */ _, /** @type {number} */ n) =>
    Math.sin(n / 20) * Math.max(0, Math.sin(n / 9000)) * (n < RATE / 2 ? 1.5 : 0.5);
  const sound = Float32Array.from({ length: RATE * SECONDS * CHANNELS }, note);
  const hissing = addNoise(sound, CHANNELS, RATE, "pink", 0.01, 1, 0);
  const humming = addNoise(hissing, CHANNELS, RATE, "hum", 0.01, 1, 0);
  return humming.map((v) => Math.max(-1, Math.min(v, 1)));
}

const handlers = {
  rehearse() {
    const samples = recording();
    const found = survey([samples], CHANNELS, RATE);
    const run = new Run(samples, CHANNELS, RATE, undefined, undefined, found, 0);
    run.estimateIsnr();
    // Music, so that the voice model is not fetched.
    run.start({ repair: true, quality: "fast", content: "music" }, false, false);
    while (!run.status()) run.advance(Infinity);
    run.output();
    run.free();
  },
};

serve(handlers, SOLVER);
