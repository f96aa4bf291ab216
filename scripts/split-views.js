// Moves `view::later::report`, and whatever only it calls, from a built page's WebAssembly to a second module. That one
// imports the first's memory and functions, and puts its entry in a table through which the first calls it.
import { readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import binaryen from "binaryen";
import { pathOf } from "./wasm.js";

const ENTRY = /^hitcurve::view::later::report::h\w+$/;
const SLOT = "views";

/** @type {<Item>(length: number, item: (index: number) => Item) => Item[]} */
const listed = (length, item) => Array.from({ length }, (_, index) => item(index));
/** @param {binaryen.Module} module */
const contents = (module) => ({
  functions: listed(module.getNumFunctions(), (index) => binaryen.getFunctionInfo(module.getFunctionByIndex(index))),
  globals: listed(module.getNumGlobals(), (index) => binaryen.getGlobalInfo(module.getGlobalByIndex(index))),
  tables: listed(module.getNumTables(), (index) => binaryen.getTableInfo(module.getTableByIndex(index))),
  exports: listed(module.getNumExports(), (index) => binaryen.getExportInfo(module.getExportByIndex(index))),
  elements: listed(module.getNumElementSegments(), (index) =>
    binaryen.getElementSegmentInfo(module.getElementSegmentByIndex(index)),
  ),
});

const folder = process.argv[2];
const file = pathOf(folder, "wasm");
const [first, second] = listed(2, () => binaryen.readBinary(readFileSync(file)));
const whole = contents(first);
const entry = whole.functions.find(({ name }) => ENTRY.test(name));
const memory = whole.exports.find(({ kind }) => kind === binaryen.ExternalMemory);
if (!entry || !memory) throw new Error(`${file} lacks its memory, or a function named ${ENTRY}`);

// Whatever is in a table stays in the first, because a pointer to it may be anywhere.
for (const module of [first, second]) module.addTable(SLOT, 1, 1);
for (const { name } of contents(first).tables) {
  first.addTableExport(name, `table ${name}`);
  second.addTableImport(name, "page", `table ${name}`);
}
for (const { name, type, mutable } of whole.globals) {
  first.addGlobalExport(name, `global ${name}`);
  second.removeGlobal(name);
  second.addGlobalImport(name, "page", `global ${name}`, type, mutable);
}
const operands = binaryen.expandType(entry.params).map((type, index) => first.local.get(index, type));
const call = first.call_indirect(SLOT, first.i32.const(0), operands, entry.params, entry.results);
first.removeFunction(entry.name);
first.addFunction(entry.name, entry.params, entry.results, [], call);
first.runPasses(["remove-unused-module-elements"]);

for (const { name, params, results } of contents(first).functions.filter(({ name }) => name !== entry.name)) {
  second.removeFunction(name);
  second.addFunctionImport(name, "page", name, params, results);
}
// The script's own imports are the first's to make, even those that only the second calls.
for (const { name, module, base, params, results } of contents(second).functions) {
  if (module && base && module !== "page") first.addFunctionImport(name, module, base, params, results);
}
whole.exports.forEach(({ name }) => second.removeExport(name));
whole.elements.forEach(({ name }) => second.removeElementSegment(name));
// This drops the data, which is in the memory already.
second.setMemory(0, -1, null, [], false, false, memory.value);
second.addMemoryImport(memory.value, "page", memory.name);
second.addActiveElementSegment(SLOT, SLOT, [entry.name], second.i32.const(0));
second.runPasses(["remove-unused-module-elements"]);

const shared = contents(second).functions.filter(({ module }) => module);
shared.forEach(({ name, params, results }, index) => {
  first.addFunctionExport(name, String(index));
  second.removeFunction(name);
  second.addFunctionImport(name, "page", String(index), params, results);
});

const later = file.replace(/_bg\.wasm$/, "_views.wasm");
if (!first.validate() || !second.validate()) throw new Error("the split has left a module that is not valid");
binaryen.setDebugInfo(false);
writeFileSync(file, first.emitBinary());
writeFileSync(later, second.emitBinary());
const page = join(folder, "index.html");
writeFileSync(page, readFileSync(page, "utf8").replace("data-wasm=", `data-views="./${basename(later)}" data-wasm=`));
