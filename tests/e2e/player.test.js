/** Renders the player offline, to check what is heard sample by sample. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { useSite } from "./support/browser.js";

const site = useSite({ folder: "www" });
const RATE = 16_000;
const tone = (n) => Math.sin(n * 0.05);
/** The tone's own largest step, and that of a 12 ms crossfade between opposite peaks. */
const SMOOTH = 0.05 + 2 / (0.012 * RATE);

/** Plays a tone of two segments for 1.4 s, and does `action` at 0.4 s. */
async function listen(t, action) {
  const page = await site.open(t, "audio/player.js");
  return page.evaluate(
    async ([rate, action]) => {
      const context = Object.assign(new OfflineAudioContext(1, 1.4 * rate, rate), {
        baseLatency: 0,
      });
      const resume = context.resume.bind(context);
      context.resume = () => {};
      window.AudioContext = function () {
        return context;
      };
      const span = (start, end) => ({ start: start * rate, end: end * rate });
      const segments = [
        { own: span(0, 1), read: span(0, 1.25) },
        { own: span(1, 2), read: span(0.75, 2) },
      ];
      let sign = 1;
      const samplesOf = (index) => {
        const { start, end } = segments[index].read;
        return Float32Array.from(
          { length: end - start },
          (_, n) => sign * Math.sin((start + n) * 0.05),
        );
      };
      const { Player } = await import("/audio/player.js");
      const shape = { rate, channels: 1, frames: 2 * rate };
      let glimpse;
      const glimpseOf = (index) => (index === 0 ? glimpse : undefined);
      const player = new Player({ shape, segments, samplesOf, glimpseOf, onTick() {} });
      player.play();
      context.suspend(0.4).then(() => {
        if (action === "switch") sign = -1;
        if (action === "glimpse") {
          const samples = samplesOf(0).slice(0.3 * rate, 0.7 * rate);
          glimpse = { span: span(0.3, 0.7), samples: samples.map((value) => -value) };
        }
        if (action === "switch" || action === "glimpse") player.refresh();
        if (action === "seek") player.seek(8031);
        if (action === "loop") player.loop = span(0.25, 0.5);
        resume();
      });
      return [...(await context.startRendering()).getChannelData(0)];
    },
    [RATE, action],
  );
}

function assertPlays(heard, from, to, expected) {
  for (let n = from * RATE; n < to * RATE; n++) {
    assert.ok(Math.abs(heard[n] - expected(n)) < 1e-3, `at ${n}: ${heard[n]} for ${expected(n)}`);
  }
}

function assertNoClick(heard) {
  const largest = heard.reduce(
    (most, value, n) => Math.max(most, Math.abs(value - (heard[n - 1] ?? 0))),
    0,
  );
  assert.ok(largest < SMOOTH, `a step of ${largest}`);
}

/** Changes take effect this many samples after they are asked for. */
const LEAD = 400;

test("a switch keeps the position and does not click, nor does the join of two segments", async (t) => {
  const heard = await listen(t, "switch");
  assertPlays(heard, 0.05, 0.4, (n) => tone(n - LEAD));
  assertPlays(heard, 0.45, 1.4, (n) => -tone(n - LEAD));
  assertNoClick(heard);
});

test("a glimpse is heard in its place, and the older sound goes on after it", async (t) => {
  const heard = await listen(t, "glimpse");
  assertPlays(heard, 0.45, 0.7, (n) => -tone(n - LEAD));
  assertPlays(heard, 0.75, 1.4, (n) => tone(n - LEAD));
  assertNoClick(heard);
});

test("a seek goes to the very sample, without a click", async (t) => {
  const heard = await listen(t, "seek");
  assertPlays(heard, 0.45, 1.4, (n) => tone(8031 + n - 0.4 * RATE - LEAD));
  assertNoClick(heard);
});

test("a loop repeats, without a click", async (t) => {
  const heard = await listen(t, "loop");
  assertPlays(heard, 0.8, 1, (n) => tone(n - LEAD - 0.5 * RATE));
  assertNoClick(heard);
});

test("a remix is what the solver gives for another Reduction, and declines all else", async (t) => {
  const page = await site.open(t, "audio/player.js");
  const { errors, repaired, declined } = await page.evaluate(async () => {
    const { default: init, Run, denoiseChannels, survey } = await import("/generated/dpfs.js");
    const { remixMoment } = await import("/engine/moment.js");
    await init();
    const channels = [7, 11].map((k) =>
      Float32Array.from({ length: 16_000 }, (_, n) => 0.02 * Math.sin(k * n * n)),
    );
    const planar = (planes) => Float32Array.from(planes.flatMap((plane) => [...plane]));
    const [noisy, span] = [planar(channels), { start: 3000, end: 5000 }];
    const solve = (settings) => {
      const run = new Run(noisy, 2, 16_000, undefined, undefined, survey([noisy], 2, 16_000), 0);
      run.start(settings, false, false);
      while (!run.status()) run.advance(100);
      return { unreduced: run.unreduced() ?? noisy, denoised: run.output(), channels: 2 };
    };
    const filling = { fill: [0.2, 0.25] };
    const errors = [{}, { model: "paper", iterations: 5 }, filling].map((solved) => {
      const wanted = { ...solved, reduction: 6 };
      const mixed = remixMoment(solve(solved), span, solved, wanted);
      const exact = denoiseChannels(channels, 16_000, wanted);
      const expected = planar(exact.map((plane) => plane.subarray(3000, 5000)));
      return Math.max(...mixed.map((value, n) => Math.abs(value - expected[n])));
    });
    const declined = [
      [{ reduction: 0 }, { reduction: 1 }],
      [{}, { reduction: 6, sensitivity: 1 }],
      [{}, { reduction: 99 }],
      [{}, {}],
    ].map(([solved, wanted]) => remixMoment(solve(solved), span, solved, wanted));
    return { errors, repaired: solve(filling).unreduced !== noisy, declined };
  });
  assert.ok(repaired && errors.every((error) => error < 1e-5), `${errors}`);
  assert.deepEqual(declined, Array(4).fill(undefined));
});
