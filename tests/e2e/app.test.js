/** The page as an installed app, under a sub-path. */

import assert from "node:assert/strict";
import { cpSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { chromium } from "playwright-core";
import { serve } from "../../scripts/lib/server.js";
import { root } from "../../scripts/lib/shell.js";
import { findChromium } from "../../scripts/lib/toolchain.js";
import { melody, wavFile } from "./support/audio.js";
import { alertText, status } from "./support/page.js";

const folder = mkdtempSync(join(tmpdir(), "dpfs-app-"));
const take = wavFile("take.wav", melody({ seconds: 1 }).noisy);
const methods = new Set();
let context, server, home;

before(async () => {
  cpSync(join(root, "dist"), join(folder, "public/tools/dpfs"), { recursive: true });
  const served = await serve(join(folder, "public"), 0);
  [server, home] = [served.server, `${served.url}tools/dpfs/`];
  server.on("request", ({ method }) => methods.add(method));
  // The other tests' private windows can install nothing. The app's shortcuts go under this HOME.
  const env = { ...process.env, XDG_DATA_HOME: folder, XDG_CONFIG_HOME: folder, HOME: folder };
  const options = { executablePath: findChromium(), env };
  context = await chromium.launchPersistentContext(join(folder, "profile"), options);
  context.setDefaultTimeout(60_000);
});
after(async () => {
  await context?.close();
  server?.close();
  rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
});

async function newPage(t) {
  const page = await context.newPage();
  t.after(() => page.close());
  return page;
}

/** The page once it works offline, and its manifest as Chromium has read it. */
async function visit(t) {
  const page = await newPage(t);
  await page.goto(home);
  await page.waitForFunction(() => navigator.serviceWorker.controller);
  const session = await context.newCDPSession(page);
  return { page, session, ...(await session.send("Page.getAppManifest")) };
}

test("Chromium finds it installable", async (t) => {
  const { session, errors, manifest, url } = await visit(t);
  assert.deepEqual(errors, []);
  assert.deepEqual(await session.send("Page.getInstallabilityErrors"), {
    installabilityErrors: [],
  });
  assert.deepEqual([url, manifest.startUrl], [`${home}install/manifest.json`, home]);
});

const skip = process.platform !== "linux" && "it would be installed for the user, too";
test("once installed, it opens a video that the system hands it", { skip }, async (t) => {
  const { session } = await visit(t);
  const app = { manifestId: home };
  await session.send("PWA.install", { ...app, installUrlOrBundleUrl: home });
  const { fileHandlers } = await session.send("PWA.getOsAppState", app);
  const extensions = fileHandlers[0].accepts.flatMap(({ fileExtensions }) => fileExtensions);
  for (const each of [".wav", ".mp3", ".mp4", ".mov"]) assert.ok(extensions.includes(each), each);

  const files = [join(root, "tests/formats/video.mp4")];
  const [page] = await Promise.all([
    context.waitForEvent("page"),
    session.send("PWA.launchFilesInApp", { ...app, files }),
  ]);
  t.after(() => page.close());
  await page.getByRole("heading", { name: "video.mp4" }).waitFor();
  await status(page);
});

test("a shared file opens, and never reaches the server", async (t) => {
  const { data, url } = await visit(t);
  const { action, method, enctype, params } = JSON.parse(data).share_target;
  const page = await newPage(t);
  // A phone sends such a form.
  const form = `<form action="${new URL(action, url)}" method="${method}" enctype="${enctype}">
    <input type="file" name="${params.files[0].name}"><button>Share</button></form>`;
  writeFileSync(join(folder, "public/form.html"), form);
  await page.goto(new URL("/form.html", home).href);
  await page.locator("input").setInputFiles(take);
  await page.locator("button").click();
  await page.getByRole("heading", { name: "take.wav" }).waitFor();
  await status(page);
  assert.equal(page.url(), home);
  assert.deepEqual([...methods], ["GET"]);

  await page.goto(`${home}?shared=stale`);
  assert.match(await alertText(page), /No file came/);
});
