/** Each layer of the page uses only those before it, as `docs/architecture.md` lays them out. */

import assert from "node:assert/strict";
import { existsSync, readFileSync, readdirSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { test } from "node:test";
import { root } from "../scripts/lib/shell.js";

const LAYERS = [
  "util",
  "workers",
  "state",
  "files",
  "engine",
  "audio",
  "app",
  "view/widgets",
  "view",
  "lab",
  "offline.worker.js",
  "main.js",
];

const www = join(root, "www");
const placeOf = (path) => LAYERS.findIndex((layer) => (path + sep).startsWith(join(layer, sep)));

/** Any quoted relative path of a script counts: imports, dynamic imports, types and workers. */
const usedBy = (file) =>
  [...readFileSync(join(www, file), "utf8").matchAll(/["'`](\.\.?\/[^"'`]*\.js)["'`]/g)].map(
    ([, path]) => join(dirname(file), path),
  );

const modules = readdirSync(www, { recursive: true }).filter(
  (path) => path.endsWith(".js") && !path.startsWith("generated"),
);

test("every module of the page lies in a layer", () => {
  assert.ok(modules.includes("main.js"));
  assert.deepEqual(
    modules.filter((file) => placeOf(file) < 0),
    [],
  );
});

test("no layer of the page uses a later one, or a module that is missing", () => {
  const isAllowed = (file, used) =>
    used.startsWith("generated") || (placeOf(used) <= placeOf(file) && existsSync(join(www, used)));
  const faults = modules.flatMap((file) =>
    usedBy(file).flatMap((used) => (isAllowed(file, used) ? [] : `${file} uses ${used}`)),
  );
  assert.deepEqual(faults, []);
});
