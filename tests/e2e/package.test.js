/** The npm package, packed and installed in an empty project, with the manual's own example. */

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { serve } from "../../scripts/lib/server.js";
import { invocation, root } from "../../scripts/lib/shell.js";
import { useSite } from "./support/browser.js";

const cwd = mkdtempSync(join(tmpdir(), "dpfs-package-"));
const run = (command, ...args) =>
  String(execFileSync(...invocation(command, args, { cwd }))).trim();
const example = /```js\n([^]+?)```/.exec(readFileSync(join(root, "docs/libraries.md"), "utf8"))[1];
const site = useSite();

before(() => {
  writeFileSync(join(cwd, "package.json"), '{ "type": "module" }');
  const archive = run("npm", "pack", "--silent", join(root, "pkg"));
  run("npm", "install", "--offline", "--no-audit", `./${archive}`);
});
after(() => rmSync(cwd, { recursive: true }));

/** The example turns hiss down by at most 12 dB, and this measures by how much. */
const measured = `${example}
const energy = (signal) => signal.reduce((sum, value) => sum + value * value, 0);
export const drop = 10 * Math.log10(energy(hiss) / energy(quieter));
console.log(drop);`;
const assertQuieter = (drop) => assert.ok(drop > 10 && drop <= 12.01, `${drop} dB`);

test("it cleans a Float32Array in Node", () => {
  writeFileSync(join(cwd, "node.js"), measured);
  assertQuieter(Number(run(process.execPath, "node.js")));
});

test("and in a browser", async (t) => {
  writeFileSync(join(cwd, "web.js"), measured.replace('"dpfs"', '"./node_modules/dpfs/index.js"'));
  const { url, server } = await serve(cwd, 0);
  t.after(() => server.close());
  const page = await site.open(t, null);
  await page.goto(`${url}web.js`);
  assertQuieter(await page.evaluate(async () => (await import("/web.js")).drop));
});

test("its types accept the example and refuse mistakes", () => {
  const mistakes = [
    'denoise("hiss", 48000);',
    'denoise(hiss, 48000, { model: "magic" });',
    'denoise(hiss, 48000, { reduction: "12" });',
    "denoise(hiss, 48000, { volume: 1 });",
    "const text: string = denoise(hiss, 48000);",
    "const texts: string[] = denoiseChannels([hiss], 48000);",
  ];
  const expected = mistakes.map((line) => `// @ts-expect-error\n${line}\n`);
  writeFileSync(join(cwd, "typed.ts"), example + expected.join(""));
  const tsc = join(root, "node_modules/typescript/bin/tsc");
  assert.equal(
    run(process.execPath, tsc, "--strict", "--noEmit", "--module", "nodenext", "typed.ts"),
    "",
  );
});
