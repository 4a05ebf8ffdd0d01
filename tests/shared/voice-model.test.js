/** DeepFilterNet3: against its makers' runtime, and the ways in which users get it. */

import assert from "node:assert/strict";
import { execFile, execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { after, before, describe, test } from "node:test";
import { serve } from "../../scripts/lib/server.js";
import { root } from "../../scripts/lib/shell.js";
import { writeSite } from "../../scripts/lib/site.js";
import { DeepFilter, initSync } from "../../www/generated/deep_filter.js";
import { ARCHIVE } from "../../www/state/voice-model-file.js";
import { BROWSERS, useSite } from "../e2e/support/browser.js";
import { button, opened, pick, saved, status, until } from "../e2e/support/page.js";
import { DPFS, useFolder } from "./support/command.js";

const { cwd, env, sh, ffmpeg, path, samples } = useFolder();
Object.assign(env, { XDG_CACHE_HOME: path("cache"), DPFS_VOICE_MODEL: "", no_proxy: "127.0.0.1" });
const makers = (...args) =>
  execFileSync(
    join(root, "target/score-venv/bin/python"),
    [join(root, ".ci/deep-filter"), ...args],
    { cwd },
  );
const modelPath = String(makers("path")).trim();
const model = readFileSync(modelPath);

const pairs = join(root, "../shared/data/speech");
const sentence = readdirSync(join(pairs, "noisy")).sort()[4];
for (const kind of ["noisy", "clean"])
  ffmpeg(`-i ${join(pairs, kind, sentence)} -ar 48000 -c:a pcm_f32le ${kind}.wav`);

const energy = (signal) => signal.reduce((sum, v) => sum + v * v, 0);
const snr = (wanted, got) =>
  10 * Math.log10(energy(wanted) / energy(wanted.map((v, n) => v - got[n])));
function denoised(input, flags = "") {
  sh(`dpfs denoise ${input} out.wav --overwrite ${flags}`);
  return samples("out.wav");
}
const [builtIn, strong] = ["none", modelPath].map((name) =>
  denoised("noisy.wav", `--voice-model ${name}`),
);

test("the net's output is that of its makers' runtime", () => {
  makers("noisy.wav", "theirs.wav", "--always");
  initSync({ module: readFileSync(join(root, "www/generated/deep_filter_bg.wasm")) });
  // It hears a signal at a twentieth of its level. Their runtime ends a little early.
  const ours = new DeepFilter(model).enhance(
    samples("noisy.wav").map((v) => 20 * v),
    48000,
  );
  assert.ok(
    snr(
      samples("theirs.wav").slice(0, -4800),
      ours.map((v) => v / 20),
    ) > 80,
  );
});

test("it helps at any rate, level and number of channels, and keeps the image", () => {
  const clean = samples("clean.wav");
  assert.ok(snr(clean, strong) > snr(clean, builtIn) + 0.5);
  for (const [rate, gain] of [
    [11025, 1],
    [44100, 0.001],
    [96000, 1],
  ]) {
    const filter = `-af 'volume=${gain},pan=3c|c0=c0|c1=-0.5*c0|c2=0*c0' -ar ${rate} -c:a pcm_f32le`;
    ffmpeg(`-i noisy.wav ${filter} in.wav`);
    ffmpeg(`-i clean.wav ${filter} wanted.wav`);
    const channel = (name, index) => samples(name, `-af 'pan=mono|c0=c${index}'`);
    const [without, withIt] = ["none", modelPath].map((name) => {
      sh(`dpfs denoise in.wav out.wav --overwrite --voice-model ${name}`);
      return snr(channel("wanted.wav", 0), channel("out.wav", 0));
    });
    assert.ok(withIt > without + 0.3, `${withIt} against ${without} at ${rate} Hz`);
    assert.ok(
      snr(
        channel("out.wav", 0),
        channel("out.wav", 1).map((v) => -2 * v),
      ) > 50,
    );
    assert.equal(energy(channel("out.wav", 2)), 0);
  }
});

test("the other settings keep their meaning, and a good voice stays as it is", () => {
  const flag = `--voice-model ${modelPath}`;
  assert.deepEqual(denoised("noisy.wav", `${flag} --reduction 0`), samples("noisy.wav"));
  assert.deepEqual(
    denoised("noisy.wav", `${flag} --content music`),
    denoised("noisy.wav", "--content music"),
  );
  assert.ok(energy(denoised("noisy.wav", `${flag} --sensitivity 9`)) < 0.97 * energy(strong));
  const good = join(root, "www/examples/speech.flac");
  assert.deepEqual(denoised(good, flag), denoised(good));
});

describe("getting it", () => {
  const damaged = Buffer.from(model).fill(0, 1000, 1001);
  const server = createServer(({ url }, response) => {
    const body = { "/right": model, "/damaged": damaged, "/large": Buffer.concat([model, model]) }[
      url
    ];
    if (url === "/moved") response.writeHead(302, { location: "/right" }).end();
    else if (url !== "/cut") response.writeHead(body ? 200 : 404).end(body);
    else
      response
        .writeHead(200, { "content-length": model.length })
        .write(model.subarray(0, 1e6), () => response.destroy());
  });
  before(() => new Promise((resolve) => server.listen(0, "127.0.0.1", resolve)));
  after(() => server.close());
  const urlOf = (name) => `http://127.0.0.1:${server.address().port}/${name}`;
  const run = (program, ...args) =>
    new Promise((resolve) => {
      const options = { cwd, env: { ...env, DPFS_MODELS: path("fetched") } };
      execFile(program, args, options, (error, stdout, stderr) =>
        resolve([error?.code ?? 0, stdout + stderr]),
      );
    });

  test("a bad download is refused by the command and by the site's script, and nothing is kept", async () => {
    const causes = {
      missing: /404/,
      cut: /download failed|cut off|closed/,
      damaged: /SHA-256 differs/,
      large: /too large/,
    };
    for (const [name, cause] of Object.entries(causes)) {
      for (const line of [
        [DPFS, "model", "fetch", "--from"],
        [process.execPath, join(root, "scripts/model.js")],
      ]) {
        const [code, said] = await run(...line, urlOf(name));
        assert.equal(code, 1, name);
        assert.match(said, cause);
      }
    }
    assert.match(String(sh("test ! -e fetched; dpfs model list").stdout), /^Only the built-in/);
    assert.deepEqual(denoised("noisy.wav"), builtIn);
  });

  test("once fetched or added it is used, until it is removed or spoilt", async () => {
    assert.equal(
      (await run(process.execPath, join(root, "scripts/model.js"), urlOf("moved")))[0],
      0,
    );
    assert.ok(readFileSync(path(`fetched/${ARCHIVE.path}`)).equals(model));
    assert.equal((await run(DPFS, "model", "fetch", "--from", urlOf("moved")))[0], 0);
    assert.deepEqual(
      [denoised("noisy.wav"), denoised("noisy.wav", "--voice-model none")],
      [strong, builtIn],
    );
    assert.match(String(sh("dpfs inspect noisy.wav").stdout), /with DeepFilterNet3/);
    sh("dpfs model remove");
    assert.doesNotMatch(String(sh("dpfs inspect noisy.wav").stdout), /DeepFilterNet3/);

    sh(`dpfs model add ${modelPath}`);
    assert.deepEqual(denoised("noisy.wav"), strong);
    writeFileSync(path(`cache/dpfs/${ARCHIVE.name}`), damaged);
    assert.match(
      String(sh("dpfs denoise noisy.wav out.wav --overwrite").stderr),
      /^warning: .*built-in model is used/,
    );
    assert.deepEqual(samples("out.wav"), builtIn);
    assert.match(
      String(sh("dpfs denoise noisy.wav x.wav --voice-model clean.wav", 1).stderr),
      /clean.wav: it is cut off/,
    );
    sh("dpfs model remove");
  });
});

async function download(page) {
  writeFileSync(path("saved.wav"), (await saved(page)).buffer);
  return samples("saved.wav");
}

for (const browser of BROWSERS) {
  describe(`a site that has it, in ${browser}`, () => {
    const site = useSite({ browser });
    test("fetches it for speech alone, and once, and saves what the command saves", async (t) => {
      mkdirSync(path("kept/models"), { recursive: true });
      writeFileSync(path(`kept/${ARCHIVE.path}`), model);
      writeSite(join(root, "www"), path("site"), path("kept"));
      const { server, url } = await serve(path("site"), 0);
      t.after(() => server.close());
      const asked = [];
      server.on(
        "request",
        (request) => /deep_?filter/.test(request.url) && asked.push(request.url),
      );
      const page = await site.open(t, null);
      await page.goto(url);
      await pick(page, join(root, "www/examples/guitar.flac"));
      await opened(page, "guitar.flac");
      assert.deepEqual(asked, []);
      for (let visit = 0; visit < 2; visit++) {
        await page.goto(url);
        await pick(page, path("noisy.wav"));
        await opened(page, "noisy.wav");
        await page.getByText("DeepFilterNet3 helps").waitFor();
        assert.ok(snr(strong, await download(page)) > 45);
      }
      assert.equal(asked.filter((name) => name.endsWith(ARCHIVE.path)).length, 1);
    });
  });
}

describe("a site that lacks it", () => {
  const site = useSite();
  test("says where to get it, refuses another file, and remembers the right one", async (t) => {
    const page = await site.open(t);
    const origins = new Set();
    page.on("request", (request) => origins.add(new URL(request.url()).origin));
    await pick(page, path("noisy.wav"));
    await opened(page, "noisy.wav");
    assert.equal(
      await page.getByRole("link", { name: "Get it from its makers" }).getAttribute("href"),
      ARCHIVE.url,
    );
    await page.locator("#voice-model-file").setInputFiles(path("clean.wav"));
    await page.getByText(/^clean.wav: it is cut off.*built-in model is used/).waitFor();
    assert.ok(snr(builtIn, await download(page)) > 45);
    await page.locator("#voice-model-file").setInputFiles(modelPath);
    await page.getByText("DeepFilterNet3 helps").waitFor();

    await page.reload();
    await pick(page, path("noisy.wav"));
    await opened(page, "noisy.wav");
    assert.ok(snr(strong, await download(page)) > 45);
    await button(page, "Stop using DeepFilterNet3").click();
    await until(() => button(page, "Choose its file…").isVisible());
    await status(page);
    assert.ok(snr(builtIn, await download(page)) > 45);
    assert.deepEqual([...origins], [new URL(site.url).origin]);
  });
});
