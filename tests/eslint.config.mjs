// Run from the top of the checkout:  tests/node_modules/.bin/eslint --config tests/eslint.config.mjs .

import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["build*/"] },
  js.configs.recommended,
  {
    languageOptions: { ecmaVersion: 2022 },
    rules: {
      eqeqeq: "error",
      "no-implicit-coercion": "error",
      "no-eval": "error",
      "no-new-func": "error",
      "no-var": "error",
      "object-shorthand": "error",
      "prefer-const": ["error", { destructuring: "all" }],
    },
  },
  // A test may also have functions that run in its browser.
  { files: ["tests/**"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    files: ["replay/checker/**"],
    languageOptions: { globals: globals.browser },
    rules: {
      // Nothing of the host's may reach an amount, nothing may leave the page, and no text may become markup.
      "no-restricted-globals": [
        "error",
        "Date",
        "Intl",
        "parseFloat",
        "fetch",
        "XMLHttpRequest",
        "WebSocket",
        "localStorage",
      ],
      "no-restricted-properties": [
        "error",
        ...[
          "random",
          "toFixed",
          "localeCompare",
          "toLocaleString",
          "innerHTML",
          "outerHTML",
          "insertAdjacentHTML",
        ].map((property) => ({ property })),
      ],
    },
  },
];
