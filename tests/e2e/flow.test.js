/** The main job, from a dropped file to a saved one, in both browsers. */

import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { isnr, melody, wavFile } from "./support/audio.js";
import { BROWSERS, useSite } from "./support/browser.js";
import { button, downloaded, drop, option, status, type, unfold, until } from "./support/page.js";

const picture = (canvas) => canvas.evaluate((element) => element.toDataURL());

for (const browser of BROWSERS) {
  describe(`the main flow in ${browser}`, () => {
    const site = useSite({ browser });

    it("drops a file, plots, steers, plays and downloads", async (t) => {
      const { clean, noisy } = melody({ channels: 2, rate: 22_050 });
      const page = await site.open(t);
      await drop(page, wavFile("take 1.wav", noisy, 22_050));
      assert.match(await status(page), /a second · estimated ISNR about \d+\.\d dB$/);

      const result = await downloaded(page);
      assert.equal(result.rate, 22_050);
      assert.deepEqual(
        result.channels.map((signal) => signal.length),
        [66_150, 66_150],
      );
      assert.ok(isnr(clean, noisy, result.channels) > 10);

      // A long run of the paper's model, during which everything else must work.
      await option(page, "Paper");
      await unfold(page, "Solver");
      await type(page, "Iterations", 100_000);
      const count = async () => Number(/(\d+) iter/.exec(await status(page, /^Running/))[1]);
      const plot = page.getByRole("img", { name: "Plot: Step lengths" }).locator("canvas");
      const [early, earlyPlot] = [await count(), await picture(plot)];
      await until(async () => (await count()) > early + 30 && (await picture(plot)) !== earlyPlot);

      await button(page, "Loop").click();
      await button(page, "Play").click();
      await page.getByRole("radio", { name: "Removed" }).check();
      await page.locator("#clock", { hasText: /^0:0[12]/ }).waitFor();
      await button(page, "Pause").click();

      await type(page, "Iterations", 20);
      await status(page, /ran all 20 iterations/);
      const spectrogram = page.locator("#spectrogram");
      const reduced = await picture(spectrogram);
      await page.getByRole("slider", { name: "Reduction" }).press("Home");
      await status(page);
      await until(async () => (await picture(spectrogram)) !== reduced);
      assert.deepEqual((await downloaded(page)).channels, noisy);
    });
  });
}
