/** `npm start`: builds the site and serves it. */

import { join } from "node:path";
import { build } from "./lib/build.js";
import { serve } from "./lib/server.js";
import { fail, root } from "./lib/shell.js";

const port = Number(process.env.PORT || 8080);
if (!Number.isInteger(port) || port < 0 || port > 65535) fail("PORT must be from 0 to 65535");

await build({ mustBeSmall: false });
const { url } = await serve(join(root, "dist"), port).catch((error) =>
  fail(`cannot listen on port ${port} (${error.code}): set PORT to another`),
);
console.log(`dpfs is at ${url}`);
