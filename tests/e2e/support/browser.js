/** Real browsers and a local server for the end-to-end tests. Run `npm run build` first. */

import { join } from "node:path";
import { after, before } from "node:test";
import { chromium, firefox } from "playwright-core";
import { serve } from "../../../scripts/lib/server.js";
import { root } from "../../../scripts/lib/shell.js";
import { findChromium, findFirefox } from "../../../scripts/lib/toolchain.js";

export const BROWSERS = ["chromium", "firefox"];

/** Starts the system's Chromium, or its Firefox over WebDriver BiDi. */
export function launch(name = "chromium", args = []) {
  if (name === "chromium") return chromium.launch({ executablePath: findChromium(), args });
  return firefox.launch({ channel: "moz-firefox", executablePath: findFirefox(), args });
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
