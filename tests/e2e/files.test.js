/** Opening and saving files in both browsers. */
/* global openRecording, createOutput, fileOf, toBase64, longWav, scratchFiles */

import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { BROWSERS, useSite } from "./support/browser.js";
import { fixture, floatsOf, loadFileModules } from "./support/files.js";

/** The agreement in dB with what every file of tests/formats holds. */
function agreement({ rate, channels, frames, samples }, length = frames) {
  let [signal, error] = [0, 0];
  for (let channel = 0; channel < channels; channel++) {
    const speed = channel === 3 ? 100 : 900 + 500 * channel;
    for (let frame = 0; frame < length; frame++) {
      const value = 0.3 * Math.sin(((speed * frame) / rate) * (1 + frame / rate / 8));
      signal += value ** 2;
      error += (samples[channel * frames + frame] - value) ** 2;
    }
  }
  return 10 * Math.log10(signal / error);
}

/** Opens a file, and reads all of it. */
async function readAll(page, bytes) {
  const result = await page.evaluate(async (bytes) => {
    const recording = await openRecording(fileOf(bytes));
    const { rate, channels, frames, depth, warnings } = recording;
    const samples = toBase64(await recording.read(0, frames + 10));
    recording.close();
    return { rate, channels, frames, depth, warnings, samples };
  }, bytes);
  return { ...result, samples: floatsOf(result.samples) };
}

/** A fixture after `change` has edited its bytes, or returned others. */
function altered(name, change) {
  const bytes = Buffer.from(fixture(name), "base64");
  const result = change(bytes);
  return (Buffer.isBuffer(result) ? result : bytes).toString("base64");
}

/** Gives the page `longWav(seconds)`, which repeats one second of stereo, and `scratchFiles()`. */
function addHelpersForLongFiles(page) {
  return page.evaluate(async (bytes) => {
    const header = new Uint8Array(await fileOf(bytes).arrayBuffer()).slice(0, 44);
    header.set([...new TextEncoder().encode("data"), 255, 255, 255, 255], 36);
    const second = new Blob([Int16Array.from({ length: 16_000 }, (_, i) => i - 8000)]);
    window.longWav = (seconds) => new File([header, ...Array(seconds).fill(second)], "long");
    window.scratchFiles = async () => {
      const folder = await (
        await navigator.storage.getDirectory()
      ).getDirectoryHandle("dpfs-results");
      return (await Array.fromAsync(folder.keys())).length;
    };
  }, fixture("s16.wav"));
}

for (const browser of BROWSERS) {
  describe(`files in ${browser}`, () => {
    const site = useSite({ browser, folder: "www" });
    const openPage = async (t) => loadFileModules(await site.open(t, null), site);

    test("Web Audio alone decodes short WAV and FLAC, exactly", async (t) => {
      const page = await openPage(t);
      await page.evaluate(() => delete window.Worker);
      for (const name of ["s16.wav", "s16.flac"]) {
        const recording = await readAll(page, fixture(name));
        assert.equal(recording.rate, 8000);
        assert.ok(agreement(recording) > 85);
        assert.ok(recording.samples.every((sample) => Number.isInteger(sample * 32768)));
      }
    });

    test("the codecs decode the rest", async (t) => {
      const page = await openPage(t);
      for (const [name, shape, least] of [
        ["f64.w64", [8000, 2, 601, "float32"], 140],
        ["s24-rf64.wav", [8000, 2, 601, "int24"], 125],
        ["alac.m4a", [8000, 2, 5001, "int16"], 85],
        ["layer3.mp3", [8000, 2, 64_001, "int16"], 18],
        ["video.mp4", [8000, 2, 64_001, "int16"], 18],
        ["surround.m4a", [48_000, 6, 24_001, "int16"], 18],
        ["opus.ogg", [48_000, 2, 48_001, "int16"], 18],
        ["opus.webm", [48_000, 2, 600_001, "int16"], 18],
      ]) {
        const recording = await readAll(page, fixture(name));
        const { rate, channels, frames, depth, warnings } = recording;
        assert.deepEqual([rate, channels, frames, depth, warnings], [...shape, []], name);
        assert.ok(agreement(recording) > least, `${name}: ${agreement(recording)} dB`);
      }
    });

    test("HE-AAC comes out at its full rate and in stereo", async (t) => {
      const { rate, channels, frames, samples } = await readAll(
        await openPage(t),
        fixture("he-aac.aac"),
      );
      assert.deepEqual([rate, channels, Math.round(frames / rate)], [32_000, 2, 3]);
      assert.ok(samples.subarray(frames - 2000, frames).some((sample) => sample > 0.1));
    });

    test("the browser's decoders open what the codecs refuse", async (t) => {
      const { rate, channels, frames, samples } = await readAll(
        await openPage(t),
        fixture("stream.m2t"),
      );
      assert.deepEqual([rate, channels, frames], [32_000, 2, 33 * 1024]);
      // A transport stream does not note the encoder's delay.
      assert.ok(
        agreement({ rate, channels, frames, samples: samples.subarray(1024) }, 32_000) > 18,
      );
    });

    test("without WebCodecs, Web Audio decodes up to a stated length", async (t) => {
      const [whole, refusal] = await (
        await openPage(t)
      ).evaluate(async (bytes) => {
        const { openWhole } = await import("/files/read/web-audio.js");
        const info = { rate: 48_000, channels: 2, frames: 48_001, labels: { speakers: 0 } };
        const { rate, channels, frames, read } = await openWhole(fileOf(bytes), info, "Opus");
        const long = openWhole(fileOf(bytes), { ...info, frames: 48_000 * 601 }, "Opus");
        const message = await long.catch((error) => error.message);
        return [{ rate, channels, frames, samples: toBase64(await read(0, frames)) }, message];
      }, fixture("opus.ogg"));
      assert.ok(agreement({ ...whole, samples: floatsOf(whole.samples) }, 47_000) > 18);
      assert.match(refusal, /Opus .* 10 minutes/);
    });

    test("reads in any order, all at once, agree with one long read", async (t) => {
      const page = await openPage(t);
      for (const name of ["s16.flac", "vorbis.ogg", "opus.webm"]) {
        const { frames, samples } = await readAll(page, fixture(name));
        const starts = [0.9, 0.1, 0.87, 0.5, 0].map((share) => Math.floor(share * frames));
        const count = Math.floor(frames / 20);
        const parts = await page.evaluate(
          async ([bytes, starts, count]) => {
            const recording = await openRecording(fileOf(bytes));
            return Promise.all(starts.map((start) => recording.read(start, count).then(toBase64)));
          },
          [fixture(name), starts, count],
        );
        starts.forEach((start, i) => {
          const channel = (c) => samples.subarray(c * frames + start, c * frames + start + count);
          assert.deepEqual(floatsOf(parts[i]), Float32Array.of(...channel(0), ...channel(1)), name);
        });
      }
    });

    test("the overview holds each column's peak, and the RMS", async (t) => {
      const page = await openPage(t);
      for (const [name, columns] of [
        ["s16.flac", 3001],
        ["opus.webm", 9001],
        ["mulaw.au", 2000],
      ]) {
        const { frames, samples } = await readAll(page, fixture(name));
        const { peaks, rms } = await page.evaluate(
          async ([bytes, columns]) => {
            const { peaks, rms } = await (
              await openRecording(fileOf(bytes))
            ).overview(columns, () => {});
            return { peaks: toBase64(peaks), rms };
          },
          [fixture(name), columns],
        );
        const expected = Float32Array.from({ length: columns }, (_, column) => {
          const start = Math.floor((column * frames) / columns);
          const end = Math.max(start + 1, Math.floor(((column + 1) * frames) / columns));
          const both = [0, frames].flatMap((at) => [...samples.subarray(at + start, at + end)]);
          return Math.max(...both.map(Math.abs));
        });
        assert.deepEqual(floatsOf(peaks), expected, name);
        const power = samples.reduce((sum, sample) => sum + sample ** 2, 0) / samples.length;
        assert.ok(Math.abs(rms - Math.sqrt(power)) < 1e-9);
      }
    });

    test("bad input is refused with its cause, and a cut-off file opens with a warning", async (t) => {
      const page = await openPage(t);
      for (const [bytes, cause] of [
        ["", /The file is empty/],
        [btoa("Not a sound. ".repeat(99)), /Not a known kind of audio file/],
        [altered("s16.wav", (wav) => wav.writeUint32LE(1e9, 24)), /1000000000 Hz/],
        [altered("s16.wav", (wav) => wav.writeUint16LE(0, 22)), /0 channels/],
        [altered("f32.caf", (caf) => caf.writeFloatLE(NaN, caf.length - 4)), /NaN/],
      ]) {
        await assert.rejects(
          page.evaluate((bytes) => openRecording(fileOf(bytes)), bytes),
          cause,
        );
      }
      for (const name of ["s16.wav", "s16.flac", "opus.webm"]) {
        const cut = await readAll(
          page,
          altered(name, (bytes) => bytes.subarray(0, bytes.length / 2)),
        );
        assert.match(cut.warnings.join(), /^The file is cut off/, name);
        assert.ok(agreement(cut) > 18, name);
      }
    });

    test("a damaged Opus packet is a gap that shifts nothing", async (t) => {
      // A packet of 80 bytes, after its block's header, now claims more padding than that.
      const damaged = altered("opus.webm", (webm) => {
        const packet = webm.indexOf(Buffer.of(0xa3, 0xd4, 0x81), webm.length / 2) + 6;
        webm.set([webm[packet] | 3, 0x41, 254], packet);
      });
      const recording = await readAll(await openPage(t), damaged);
      assert.match(recording.warnings.join(), /damaged/);
      assert.equal(recording.frames, 600_001);
      assert.ok(agreement(recording) > 15, `${agreement(recording)} dB`);
    });

    test("closing rejects what is pending", async (t) => {
      const names = await (
        await openPage(t)
      ).evaluate(async (bytes) => {
        const recording = await openRecording(fileOf(bytes));
        const pending = [recording.read(0, 9), recording.overview(9, () => {})];
        recording.close();
        const outcomes = await Promise.allSettled([...pending, recording.read(0, 9)]);
        return outcomes.map(({ reason }) => reason?.name);
      }, fixture("layer3.mp3"));
      assert.deepEqual(names, Array(3).fill("AbortError"));
    });

    test("a saved file has the samples, the tags and the layout", async (t) => {
      const page = await openPage(t);
      for (const [name, container, depth, speakers] of [
        ["s16.flac", "wav", "int16", 0],
        ["s16.wav", "wav", "float32", 0x3],
        ["surround.caf", "flac", "int24", 0x3f],
      ]) {
        const saved = await page.evaluate(
          async ([bytes, format]) => {
            const recording = await openRecording(fileOf(bytes));
            const output = await createOutput(recording, format);
            await output.write(await recording.read(0, 100));
            await output.write(await recording.read(100, recording.frames));
            const { blob, clipped } = await output.finish();
            const { labels } = await (await openRecording(new File([blob], "a"))).describe();
            return { type: blob.type, clipped, labels, bytes: toBase64(await blob.bytes()) };
          },
          [fixture(name), { container, depth }],
        );
        const tags = Object.fromEntries(saved.labels.tags.map(({ key, value }) => [key, value]));
        assert.deepEqual(tags, { TITLE: "Sweep", ARTIST: "Zoë" });
        assert.equal(saved.labels.speakers, speakers);
        assert.deepEqual([saved.type, saved.clipped], [`audio/${container}`, 0]);
        const original = await readAll(page, fixture(name));
        assert.deepEqual(await readAll(page, saved.bytes), { ...original, depth });
      }
    });

    test("saving counts clipped samples, and refuses what FLAC cannot hold", async (t) => {
      const [clipped, refusal] = await (
        await openPage(t)
      ).evaluate(async (bytes) => {
        const recording = await openRecording(fileOf(bytes));
        const output = await createOutput(recording, { container: "wav", depth: "int16" });
        await output.write(Float32Array.of(9, 0.5, 1.5, -2, 0).subarray(1));
        const refused = createOutput(recording, { container: "flac", depth: "float32" });
        return [(await output.finish()).clipped, await refused.catch((error) => error.message)];
      }, fixture("s16.wav"));
      assert.equal(clipped, 2);
      assert.match(refusal, /^FLAC cannot hold/);
    });

    test("a long result goes to disk, and leaves it when cancelled or old", async (t) => {
      const page = await openPage(t);
      await addHelpersForLongFiles(page);
      const result = await page.evaluate(async () => {
        const recording = await openRecording(longWav(2100));
        const format = { container: "wav", depth: "float32" };
        await (await createOutput(recording, format)).abort();
        const counts = [await scratchFiles()];

        const output = await createOutput(recording, format);
        for (let start = 0; start < recording.frames; start += 1e6) {
          await output.write(await recording.read(start, 1e6));
        }
        const saved = await openRecording(new File([(await output.finish()).blob], "a"));
        const ending = [...(await saved.read(saved.frames - 1, 1))];

        const { sweep, KEPT_MS } = await import("/files/write/scratch.js");
        for (const now of [Date.now(), Date.now() + 2 * KEPT_MS]) {
          Date.now = () => now;
          await sweep();
          counts.push(await scratchFiles());
        }
        return { frames: saved.frames, ending, counts };
      });
      const ending = [7998 / 32768, 7999 / 32768];
      assert.deepEqual(result, { frames: 2100 * 8000, ending, counts: [0, 1, 0] });
    });

    // Only Chromium lets a test set the quota.
    if (browser !== "chromium") return;
    test("a full disk gets a message and leaves nothing behind", async (t) => {
      const page = await openPage(t);
      const session = await page.context().newCDPSession(page);
      const { origin } = new URL(site.url);
      await session.send("Storage.overrideQuotaForOrigin", { origin, quotaSize: 3e6 });
      await addHelpersForLongFiles(page);
      const [message, count] = await page.evaluate(async () => {
        const recording = await openRecording(longWav(2100));
        const output = await createOutput(recording, { container: "wav", depth: "float32" });
        const error = await output.write(await recording.read(0, 1e6)).catch((error) => error);
        return [error?.message, await scratchFiles()];
      });
      assert.match(message, /no room/);
      assert.equal(count, 0);
    });
  });
}
