/** Links of version 2 open with every key and value that they added to those in `links.test.js`. */

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { useSite } from "../e2e/support/browser.js";
import { CONTENTS, QUALITIES, SWITCHES } from "./findings-support.js";
import { released } from "./support.js";

const VALUES = {
  example: ["speech", "guitar", "harmonics"],
  content: CONTENTS,
  quality: QUALITIES,
  method: ["inertial"],
  ...Object.fromEntries(SWITCHES.map((name) => [name, ["true", "false"]])),
  keepHz: ["50", "50.2,15734"],
  removeHz: ["110", "60,120"],
  fill: ["1.5,1.51", "0.1,0.2,1,1.01"],
  clickSensitivity: [-12, 12],
  add: ["whine", "changing", "wind", "clipping", "clicks", "gaps"],
  "lab.experiment": ["declipping"],
  "lab.clipping": [1, 25],
};

const site = useSite();

/** What the page says of a link, once the Lab has read its part too. */
async function noticeFor(t, link) {
  const page = await site.open(t, null);
  // Without its recording, a link is read but starts no solver.
  await page.route("**/*.flac", () => {});
  await page.goto(`${site.url}#${link}`);
  const lab = page.getByRole("navigation", { name: "Experiments" });
  await lab.or(page.getByText("could not be read")).first().waitFor();
  const notice = await page.locator("#notice").textContent();
  await page.close();
  return notice;
}

const linkOf = (values) => String(new URLSearchParams({ v: 2, view: "lab", ...values }));

test("every value, and the stored sample, is read without a fault", async (t) => {
  const count = Math.max(...Object.values(VALUES).map((values) => values.length));
  for (let n = 0; n < count; n++) {
    const chosen = Object.entries(VALUES).map(([key, values]) => [key, values[n % values.length]]);
    const link = linkOf(Object.fromEntries(chosen));
    assert.equal(await noticeFor(t, link), "", link);
  }
  const sample = readFileSync(released("../samples/link-v2.txt"), "utf8").trim().slice(1);
  assert.equal(await noticeFor(t, sample), "");
});

test("repair is on in a link of version 2 unless it says otherwise, and off in version 1", async (t) => {
  for (const [start, isOn] of [
    ["v=2", true],
    ["v=2&repair=false", false],
    ["v=1", false],
  ]) {
    const page = await site.open(t, `#${start}&example=guitar&add=clipping&snr=10&quality=fast`);
    assert.equal(await page.getByRole("switch", { name: /^Clipping/ }).isChecked(), isOn, start);
    await page.close();
  }
});

test("a fault in any of these keys, or an unknown version, would be noticed", async (t) => {
  for (const fault of [{ quality: "x" }, { keepHz: "x" }, { "lab.clipping": -1 }, { v: 99 }])
    assert.match(await noticeFor(t, linkOf(fault)), /could not be read/);
});
