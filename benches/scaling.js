/** Time must grow in proportion to length. */

import { run } from "../scripts/lib/shell.js";
import { DPFS, OUTPUT, download, openFile, seconds, withPage } from "./support/products.js";
import { recording } from "./support/recordings.js";
import { median, report } from "./support/report.js";

/** @type {Record<string, (path: string) => Promise<number>>} */
const PRODUCTS = {
  "command line": (path) => seconds(() => run(DPFS, ["denoise", path, OUTPUT])),
  page: (path) =>
    withPage(async (page) => {
      await openFile(page, path);
      return seconds(() => download(page));
    }),
};

export async function measure() {
  const [short, long] = [recording(5), recording(50)];
  run("sync", []);
  for (const [name, time] of Object.entries(PRODUCTS)) {
    const base = median([await time(short), await time(short), await time(short)]);
    const taken = await time(long);
    report(`50 min against 5 min, ${name}`, taken / base, "×", 11, `${taken.toFixed(1)} s`);
  }
}
