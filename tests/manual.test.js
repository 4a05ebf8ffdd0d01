/** The links of the manual lead somewhere, and the README leads to every page. */

import assert from "node:assert/strict";
import { existsSync, readFileSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { root } from "../scripts/lib/shell.js";

const readme = join(root, "README.md");
const pages = readdirSync(join(root, "docs"), { recursive: true })
  .filter((name) => name.endsWith(".md"))
  .map((name) => join(root, "docs", name));

const linksOf = (page) =>
  [...readFileSync(page, "utf8").matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g)].map(
    ([, file, anchor]) => ({ path: file ? join(dirname(page), file) : page, anchor }),
  );

const anchorsOf = (page) =>
  [...readFileSync(page, "utf8").matchAll(/^#+ (.+)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

test("every link has its file and its heading", () => {
  for (const page of [readme, ...pages]) {
    for (const { path, anchor } of linksOf(page)) {
      assert.ok(existsSync(path), `${page}: ${path}`);
      if (anchor) assert.ok(anchorsOf(path).includes(anchor), `${page}: ${path}#${anchor}`);
    }
  }
});

test("the README links to every page", () => {
  const linked = linksOf(readme).map(({ path }) => path);
  assert.deepEqual(
    pages.filter((page) => !linked.includes(page)),
    [],
  );
});
