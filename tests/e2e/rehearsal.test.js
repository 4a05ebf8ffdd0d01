/** The solver's rehearsal, whose failures the page does not show. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { useSite } from "./support/browser.js";
import { status, until } from "./support/page.js";

const site = useSite();

/** Runs in the page. Keeps what is asked of any worker, and the answer to a rehearsal. */
function eavesdrop() {
  const post = Worker.prototype.postMessage;
  window.asked = [];
  Worker.prototype.postMessage = function (message, ...rest) {
    window.asked.push(message.name);
    if (message.name === "rehearse")
      this.addEventListener("message", ({ data }) => (window.answer = data));
    return post.call(this, message, ...rest);
  };
}

test("an idle page rehearses to the end, and then frees the worker", async (t) => {
  const page = await site.open(t, null);
  await page.addInitScript(eavesdrop);
  await page.goto(site.url);
  await page.waitForFunction(() => window.answer);
  assert.deepEqual(await page.evaluate(() => Object.keys(window.answer)), ["id", "result"]);
  await until(() => page.workers().length === 0);
});

test("opening a recording calls off a rehearsal that would never end", async (t) => {
  const page = await site.open(t, null, { serviceWorkers: "block" });
  const silent = { contentType: "text/javascript", body: "self.onmessage = () => {};" };
  await page.context().route("**/rehearsal.worker.js", (route) => route.fulfill(silent));
  const rehearses = () => page.workers().some((worker) => worker.url().includes("rehearsal"));
  await page.goto(site.url);
  await until(rehearses);
  await page.getByRole("button", { name: "Clipped guitar" }).click();
  await status(page);
  await until(() => !rehearses());
});
