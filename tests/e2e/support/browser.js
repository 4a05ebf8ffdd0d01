/** Real browsers and a local server for the end-to-end tests. Run `npm run build` first. */

import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before } from "node:test";
import { chromium, firefox } from "playwright-core";
import { serve } from "../../../scripts/lib/server.js";
import { root } from "../../../scripts/lib/shell.js";
import { findChromium, findFirefox } from "../../../scripts/lib/toolchain.js";
import { startSoundServer } from "./sound-server.js";

export const BROWSERS = ["chromium", "firefox"];

/** Starts the system's Chromium, or its Firefox over WebDriver BiDi. */
export async function launch(name = "chromium", args = []) {
  if (name === "chromium") return chromium.launch({ executablePath: findChromium(), args });
  const folder = mkdtempSync(join(tmpdir(), "dpfs-firefox-"));
  const { env, stop } = await startSoundServer(folder);
  const downloadsPath = join(folder, "downloads");
  const options = { executablePath: findFirefox(), args, env, downloadsPath };
  const browser = await firefox.launch({ channel: "moz-firefox", ...options }).catch((error) => {
    stop();
    throw error;
  });
  browser.on("disconnected", () => {
    stop();
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  });
  // Firefox saves files here, but sends no download events.
  return Object.assign(browser, { downloadsPath });
}

/**
 * Serves a folder and runs a browser for the tests of one file or `describe` block. `dist` is the
 * site as users get it; `www` has the modules at their source paths, for a test that imports them.
 */
export function useSite({ browser: name = "chromium", folder = "dist", args = [] } = {}) {
  const site = {
    /** Opens a fresh page, which is closed with the test and fails it on any uncaught error. */
    async open(t, path = "", options = {}) {
      const viewport = { width: 1366, height: 768 };
      const context = await site.browser.newContext({ viewport, ...options });
      const page = await context.newPage();
      const errors = [];
      page.on("pageerror", (error) => errors.push(error));
      page.setDefaultTimeout(60_000);
      t.after(async () => {
        await context.close();
        if (errors.length > 0) throw errors[0];
      });
      if (path !== null) await page.goto(site.url + path);
      return page;
    },
  };
  before(async () => {
    Object.assign(site, await serve(join(root, folder), 0));
    site.browser = await launch(name, args);
  });
  after(async () => {
    await site.browser?.close();
    site.server?.close();
  });
  return site;
}
