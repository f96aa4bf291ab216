import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["dist", "target"] },
  js.configs.recommended,
  // The scripts and tests run in Node, and send functions to the page and its workers.
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser, ...globals.worker, wasm_bindgen: "readonly" } },
  },
];
