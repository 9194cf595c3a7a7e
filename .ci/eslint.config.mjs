// For the viewer's scripts, which share one scope. CI copies this beside the packages that it imports.
import js from "@eslint/js";
import globals from "globals";

export default [js.configs.recommended, { files: ["**/*.js"], languageOptions: { sourceType: "script", globals: globals.browser } }];
