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
    // The site loads these as classic scripts, since file:// allows no others.
    files: ["foodweb/_publishing/site/static/*.js"],
    languageOptions: { sourceType: "script", globals: { MathJax: "readonly" } },
  },
  {
    // Sphinx's search page defines these, and sphinxext the copy of the pages.
    files: ["foodweb/_publishing/site/static/search.js"],
    languageOptions: { globals: { PAGES: "readonly", Search: "readonly", Stemmer: "readonly", splitQuery: "readonly" } },
  },
];
