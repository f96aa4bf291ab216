// Shortens the names by which a built page's WebAssembly and its script call each other. They end in hashes, which do
// not compress, and both files are needed for the first chart.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { pathOf } from "./wasm.js";

const [script, wasm] = [pathOf(process.argv[2], "script"), pathOf(process.argv[2], "wasm")];

// The levels add no pass. They keep the file as compact as optimise.js has left it.
const flags = ["--optimize-level=2", "--shrink-level=2", "--debuginfo", "--minify-imports-and-exports-and-modules"];
/** @type {{ imports: [module: string, long: string, short: string][], exports: [long: string, short: string][] }} */
const renamed = JSON.parse(execFileSync("wasm-opt", [wasm, ...flags, "-o", wasm], { encoding: "utf8" }));
const imports = new Map(renamed.imports.map(([, long, short]) => [long, short]));
const exports = new Map(renamed.exports);

const shortened = readFileSync(script, "utf8")
  .replace(`"${renamed.imports[0][0]}":`, '"a":')
  .replace(/\b__wb\w+(?=: )/g, (name) => imports.get(name) ?? name)
  .replace(/(?<=\bwasm\.)\w+/g, (name) => exports.get(name) ?? name);
writeFileSync(script, shortened);
