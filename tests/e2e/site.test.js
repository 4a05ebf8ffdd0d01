/** The built site, copied out of the checkout and served under a sub-path. */

import assert from "node:assert/strict";
import {
  appendFileSync,
  cpSync,
  existsSync,
  mkdtempSync,
  readFileSync,
  readdirSync,
  rmSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { serve } from "../../scripts/lib/server.js";
import { root } from "../../scripts/lib/shell.js";
import { writeSite } from "../../scripts/lib/site.js";
import { isnr, melody, wavFile } from "./support/audio.js";
import { useSite } from "./support/browser.js";
import { button, downloaded, pick, saved, status } from "./support/page.js";

const site = useSite();
const { clean, noisy } = melody();

async function deploy(t) {
  const folder = mkdtempSync(join(tmpdir(), "dpfs-site-"));
  const target = join(folder, "public/tools/dpfs");
  cpSync(join(root, "dist"), target, { recursive: true });
  const { url, server } = await serve(join(folder, "public"), 0);
  const requests = [];
  server.on("request", (request) => requests.push(request));
  const stop = () => server.close().closeAllConnections();
  t.after(() => {
    stop();
    rmSync(folder, { recursive: true });
  });
  const page = await site.open(t, null);
  return { folder, target, page, requests, stop, url: `${url}tools/dpfs/` };
}

async function assertCleans(page) {
  await pick(page, wavFile("secret.wav", noisy));
  assert.ok(isnr(clean, noisy, (await downloaded(page)).channels) > 10);
}

const cached = (page) => page.waitForFunction(() => navigator.serviceWorker.controller);

test("no library starts a worker, for in Firefox a worker's worker may never run", () => {
  const folder = join(root, "www/generated/libraries");
  const scripts = readdirSync(folder).filter((name) => name.endsWith(".js"));
  assert.ok(scripts.includes("mp3.js") && scripts.includes("aac.js"));
  const startsOne = (name) => readFileSync(join(folder, name), "utf8").includes("new Worker(");
  assert.deepEqual(scripts.filter(startsOne), []);
});

test("no audio leaves the page: it only ever fetches its own files", async (t) => {
  const { page, url, requests, target } = await deploy(t);
  const seen = [];
  page.context().on("request", (request) => seen.push(request.url()));
  page.on("websocket", (socket) => seen.push(socket.url()));
  await page.goto(url);
  await assertCleans(page);
  await button(page, "Play").click();
  await button(page, "Lab").click();
  await page.locator("#lab button").first().waitFor();

  assert.deepEqual(
    seen.filter((address) => !address.replace("blob:", "").startsWith(new URL(url).origin)),
    [],
  );
  assert.ok(requests.length > 20);
  for (const { method, url: path, headers } of requests) {
    assert.deepEqual(
      [method, headers["content-length"], headers.cookie],
      ["GET", undefined, undefined],
    );
    // The path is exactly that of a file in the site, so it carries nothing.
    assert.ok(existsSync(join(target, path.replace("/tools/dpfs/", ""))), path);
  }
});

test("the policy blocks other origins and inline scripts", async (t) => {
  const { page, url } = await deploy(t);
  const other = await deploy(t);
  await page.goto(url);
  const ran = await page.evaluate(async (elsewhere) => {
    await fetch(elsewhere, { mode: "no-cors" }).catch(() => {});
    await new Promise((resolve) =>
      Object.assign(new Image(), { onerror: resolve, src: elsewhere }),
    );
    document.head.append(
      Object.assign(document.createElement("script"), { text: "window.ran = 1" }),
    );
    return window.ran;
  }, other.url);
  assert.deepEqual([ran, other.requests.length], [undefined, 0]);
});

test("the licences of what is bundled are there", async (t) => {
  const { page, url } = await deploy(t);
  await page.goto(url);
  const address = await page.getByRole("link", { name: "Licences" }).evaluate(({ href }) => href);
  const text = await (await fetch(address)).text();
  for (const name of [
    "uplot",
    "rustfft",
    "symphonia",
    "mediabunny",
    "LAME",
    "libvorbis",
    "Mozilla Public License",
    "LESSER GENERAL PUBLIC",
  ]) {
    assert.ok(text.includes(name), name);
  }
  assert.match(text, /AAC encoder, libavcodec \d+\.\d+\.\d+ .* source at https:\S+ffmpeg\.git/);
});

test("it works offline after the first visit", async (t) => {
  const { page, url, stop } = await deploy(t);
  await page.goto(url);
  await cached(page);
  stop();
  await page.reload();
  await button(page, "Speech").click();
  await status(page);
  await assertCleans(page);
  for (const label of ["MP3", "M4A", "Ogg"]) {
    await page.getByLabel("File format").selectOption({ label });
    assert.equal((await saved(page)).name, `secret-denoised.${label.toLowerCase()}`);
  }
});

test("a new release arrives whole, and an open tab keeps its own", async (t) => {
  const { page, url, folder, target, stop } = await deploy(t);
  const releaseOf = (tab) => tab.evaluate(() => document.documentElement.dataset.release);
  await page.goto(url);
  await cached(page);

  cpSync(join(root, "www"), join(folder, "www"), { recursive: true });
  appendFileSync(join(folder, "www/main.js"), "window.isNew = true;");
  writeSite(join(folder, "www"), target);

  const tab = await page.context().newPage();
  const loaded = [];
  tab.on("request", (request) => loaded.push(request.url()));
  await tab.goto(url);
  await assertCleans(tab);
  const [old, fresh] = [await releaseOf(page), await releaseOf(tab)];
  assert.ok(old !== fresh && (await tab.evaluate(() => window.isNew)));
  assert.deepEqual(
    loaded.filter((address) => address.includes(old)),
    [],
  );

  await tab.evaluate(async () => {
    const registration = await (await navigator.serviceWorker.ready).update();
    while (registration.installing || registration.waiting)
      await new Promise((r) => setTimeout(r, 50));
  });
  await assertCleans(page);
  stop();
  await tab.reload();
  assert.equal(await releaseOf(tab), fresh);
  await assertCleans(tab);
});
