// The paths are from the top of the repository, where `npm run lint` runs ESLint.

import js from "@eslint/js";
import globals from "globals";

/** @type {import("eslint").Linter.Config[]} */
export default [
  { ignores: ["cfa-views/src/html/{details,flow,page,source,worklist}.js", "cfa-cli/browser/{browser,page.test,screenshot}.mjs"] },
  js.configs.recommended,
  { rules: { eqeqeq: "error", "no-shadow": "error", "no-var": "error", "prefer-const": "error" } },
  // The page joins these into one script, so they share their names.
  { files: ["cfa-views/**/*.js"], languageOptions: { sourceType: "script", globals: globals.browser } },
  // These run in Node, and send functions to the page.
  { files: ["cfa-cli/**/*.mjs"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
