/** Every format, on the command line and in both browsers, against ffmpeg. */

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { before, describe, test } from "node:test";
import { root, run } from "../../scripts/lib/shell.js";
import { BROWSERS, useSite } from "../e2e/support/browser.js";
import { floatsOf, loadFileModules } from "../e2e/support/files.js";
import { TAGS, corpus } from "./support/corpus.js";
import { assertSame, decode } from "./support/samples.js";

const files = corpus();

function assertLabelled(saved, { tagged, layout }) {
  if (tagged) assert.deepEqual({ title: saved.tags.title, artist: saved.tags.artist }, TAGS);
  if (layout && saved.channels > 2) assert.equal(saved.layout, layout);
}

describe("the command line", () => {
  before(() => run("cargo", ["build", "--locked", "--all-features"]));

  for (const file of files) {
    test(file.name, () => {
      const { path, expected, frames } = file.prepare();
      const denoise = (output, ...flags) => {
        const args = ["denoise", path, output, "--reduction", "0", "--iterations", "0", ...flags];
        return spawnSync(join(root, "target/debug/dpfs"), args, { encoding: "utf8" });
      };
      const { status, stderr } = denoise(`${path}.wav`, "--depth", "float");
      if (expected.codec === "opus" || file.browserOnly) {
        assert.match(stderr, /^error: .*(Opus|AAC) .*web page.*ffmpeg.*\n$/);
        assert.ok(status === 1 && !existsSync(`${path}.wav`));
        return;
      }
      // SoX's IMA encoder leaves a true click in every block of this signal.
      const clicks = /^warning: .*: --repair would mend clicks.*\n$/;
      assert.equal(status, 0, stderr);
      assert.match(stderr, file.name === "sox-ima-adpcm.wav" ? clicks : /^$/);
      const saved = decode(`${path}.wav`);
      assertSame(saved, expected, frames);
      assertLabelled(saved, file);

      if (!["pcm_s16le", "pcm_s24le", "flac"].includes(expected.codec)) return;
      assert.equal(denoise(`${path}.flac`).status, 0);
      const flac = decode(`${path}.flac`);
      assertSame(flac, expected, frames);
      assertLabelled(flac, file);
    });
  }
});

for (const browser of BROWSERS) {
  describe(browser, () => {
    const site = useSite({ browser, folder: "www" });
    let page;
    before(async () => {
      page = await loadFileModules(await site.browser.newPage(), site);
    });

    for (const file of files) {
      test(file.name, async () => {
        const { path, expected, frames } = file.prepare();
        const { samples, ...facts } = await page.evaluate(
          async (bytes) => {
            const recording = await window.openRecording(window.fileOf(bytes));
            const { rate, channels, frames, warnings } = recording;
            // Backwards, so that every read is a seek.
            const samples = new Float32Array(frames * channels);
            for (let end = frames; end > 0; end -= 40_000) {
              const count = Math.min(end, 40_000);
              const part = await recording.read(end - count, count);
              for (let c = 0; c < channels; c++) {
                samples.set(part.subarray(c * count, (c + 1) * count), c * frames + end - count);
              }
            }
            const { labels } = await recording.describe();
            recording.close();
            return { rate, channels, frames, warnings, labels, samples: window.toBase64(samples) };
          },
          readFileSync(path, "base64"),
        );
        assertSame({ ...facts, samples: floatsOf(samples) }, expected, frames);
        assert.deepEqual(facts.warnings, []);
        assertLabelled({ tags: facts.labels }, file);
      });
    }
  });
}
