/** Every format, on the command line and in both browsers, against ffmpeg. */

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { before, describe, test } from "node:test";
import { root } from "../../scripts/lib/shell.js";
import { BROWSERS, useSite } from "../e2e/support/browser.js";
import { floatsOf, loadFileModules } from "../e2e/support/files.js";
import { DPFS, needCommand } from "./support/command.js";
import { TAGS, corpus } from "./support/corpus.js";
import { assertSame, cover, decode, probe } from "./support/samples.js";

const files = corpus();

const CLICKS = "--repair would mend (clicks|a click).*";
const COMMENTS = "not kept: the dated comments";
/** All that the command may say of a file that it reads. */
const WARNINGS = {
  // SoX's IMA encoder leaves a true click in every block of this signal, and a gap has edges.
  "sox-ima-adpcm.wav": CLICKS,
  "gap-opus.mp4": CLICKS,
  "sox-16.aiff": COMMENTS,
  "sox-24.aiff": COMMENTS,
  "sox-pipe.aiff": COMMENTS,
  "wavefile_M1F1-int12WE-AFsp.wav": 'not kept: the chunk "afsp"',
};

function assertLabelled(saved, { tagged, layout }) {
  if (tagged) assert.deepEqual({ title: saved.tags.title, artist: saved.tags.artist }, TAGS);
  if (layout && saved.channels > 2) assert.equal(saved.layout, layout);
}

/** Converts a file and changes nothing. With no PATH, ffmpeg cannot stand in for the codecs. */
function convert(input, output, ...flags) {
  const args = ["denoise", input, output, "--reduction", "0", "--iterations", "0", ...flags];
  const env = { ...process.env, PATH: "" };
  return spawnSync(DPFS, args, { encoding: "utf8", env });
}

describe("the command line", () => {
  before(needCommand);

  for (const file of files) {
    test(file.name, () => {
      const { path, expected, frames } = file.prepare();
      const denoise = (output, ...flags) => convert(path, output, ...flags);
      const { status, stderr } = denoise(`${path}.wav`, "--depth", "float");
      if (file.browserOnly) {
        assert.match(stderr, /^error: .*AAC.*ffmpeg.*\n$/);
        assert.ok(status === 1 && !existsSync(`${path}.wav`));
        return;
      }
      assert.equal(status, 0, stderr);
      const warning = WARNINGS[file.name];
      assert.match(stderr, warning ? new RegExp(`^warning: .*: ${warning}\n$`) : /^$/);
      const saved = decode(`${path}.wav`);
      assertSame(saved, expected, frames);
      assertLabelled(saved, file);

      if (!["pcm_s16le", "pcm_s24le", "flac"].includes(expected.codec)) return;
      for (const copy of [`${path}.flac`, `${path}.aiff`]) {
        assert.equal(denoise(copy).status, 0);
        const kept = decode(copy);
        assertSame(kept, expected, frames);
        assertLabelled(kept, file);
      }
    });
  }

  for (const name of ["labels.mp3", "labels.m4a", "labels.flac", "labels.mka"]) {
    test(`ffprobe finds the tags, cover and chapters of ${name} in its copies`, (t) => {
      const folder = mkdtempSync(join(tmpdir(), "dpfs-labels-"));
      t.after(() => rmSync(folder, { recursive: true }));
      const input = join(root, "tests/formats", name);
      const marks = ({ chapters }) => chapters.map((mark) => [mark.start_time, mark.tags.title]);
      const listed = ["title", "artist", "album", "date", "track", "genre", "comment"];
      const original = probe(input);
      for (const extension of ["wav", "flac", "aiff"]) {
        const copy = join(folder, `copy.${extension}`);
        assert.equal(convert(input, copy).status, 0);
        const kept = probe(copy);
        // Of a WAV that has an INFO list, ffprobe shows no other tags.
        for (const key of extension === "wav" ? listed : [...listed, "album_artist", "composer"]) {
          assert.ok(original.tags[key], key);
          assert.equal(kept.tags[key], original.tags[key], `${key} in ${extension}`);
        }
        assert.equal(kept.tags.replaygain_track_gain, undefined);
        assert.deepEqual([marks(kept), kept.chapters.length], [marks(original), 2]);
        assert.deepEqual(cover(copy), cover(input));
      }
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
            const { tags = [] } = (await recording.describe()).labels;
            const labels = Object.fromEntries(
              tags.map((tag) => [tag.key.toLowerCase(), tag.value]),
            );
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
