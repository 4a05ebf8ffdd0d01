/**
 * Mediabunny's MP3 and AAC encoders each start a worker, and the page already runs them in one. In Firefox,
 * a worker that is started by a worker now and then never loads its script, and reports nothing. So the
 * bundles run that script in the thread that asks for it.
 */

import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { runInNewContext } from "node:vm";

const STAND_IN = fileURLToPath(new URL("./same-thread.js", import.meta.url));
/** The one call that starts the worker, with its script as a string literal. */
const START = /return inlineWorker\(('(?:[^'\\]|\\.)*'|`(?:[^`\\]|\\.)*`)\);/s;

/** @type {import("esbuild").Plugin} */
export const unnest = {
  name: "unnest",
  setup(build) {
    build.onLoad({ filter: /mediabunny-\w+-encoder\.mjs$/ }, ({ path }) => {
      const text = readFileSync(path, "utf8");
      const [call, literal] = START.exec(text) ?? [];
      if (!call) throw new Error(`${path} no longer starts its worker in the known way`);
      const inPlace = `return sameThread((self) => {\n${runInNewContext(literal)}\n});`;
      const imports = `import { sameThread } from ${JSON.stringify(STAND_IN)};\n`;
      return { contents: imports + text.replace(call, () => inPlace) };
    });
  },
};
