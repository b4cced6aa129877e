import js from "@eslint/js";
import globals from "globals";

export default [
  {
    files: ["foodweb/**/*.js"],
    languageOptions: { globals: globals.browser },
    linterOptions: { reportUnusedDisableDirectives: "error" },
    rules: {
      ...js.configs.recommended.rules,
      eqeqeq: "error",
      "no-var": "error",
      "prefer-const": ["error", { destructuring: "all" }],
      // A reader's text is never run.
      "no-eval": "error",
      "no-implied-eval": "error",
      "no-new-func": "error",
    },
  },
  {
    files: ["foodweb/_publishing/site/static/*.js"],
    // Sphinx's search page defines the last two, and site/searching.py the copy of the pages.
    languageOptions: { globals: { MathJax: "readonly", PAGES: "readonly", Search: "readonly", Stemmer: "readonly" } },
  },
];
