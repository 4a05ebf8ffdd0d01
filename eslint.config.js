import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["dist", "pkg", "target", "www/generated"] },
  js.configs.recommended,
  { rules: { eqeqeq: "error", "no-var": "error", "prefer-const": "error" } },
  { files: ["www/**"], languageOptions: { globals: { ...globals.browser, ...globals.worker } } },
  { ignores: ["www/**"], languageOptions: { globals: globals.node } },
  // These pass functions to a browser.
  { files: ["tests/**", "benches/**"], languageOptions: { globals: globals.browser } },
];
