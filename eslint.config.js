// @ts-check
import js from "@eslint/js";
import globals from "globals";

// These scripts predate the checks. The list is closed: every other script is linted and type-checked.
const UNCHECKED = [
  "actions", "alerts", "answer", "charts", "controls", "dialogs", "dom", "figures", "folds",
  "freshness", "header", "named", "navigation", "numbers", "panels", "results", "server", "session",
  "setup", "sharing", "tour", "uploads",
];

/** @type {import("eslint").Rule.RuleModule} */
const typeChecked = {
  create: (context) => ({
    Program(node) {
      if (!context.sourceCode.getAllComments().some((c) => c.value.trim() === "@ts-check" && c.loc?.start.line === 1)) {
        context.report({ node, message: "Start the file with // @ts-check, or tsc passes over it." });
      }
    },
  }),
};

export default [
  { ignores: [".venv/", "assets/main.mjs", ...UNCHECKED.map((name) => `assets/js/${name}.js`)] },
  js.configs.recommended,
  {
    languageOptions: { globals: globals.browser },
    plugins: { kayar: { rules: { "type-checked": typeChecked } } },
    rules: { "kayar/type-checked": "error", eqeqeq: "error", "prefer-const": "error" },
  },
];
