/** `npm run build`: writes the site and the npm package, ready to publish. */

import { build } from "./lib/build.js";

await build({ mustBeSmall: true });
console.log("Built the site in dist/ and the npm package in pkg/");
