// Runs wasm-opt on a built page's WebAssembly, without the wording of its panics. The page has nowhere to print those,
// so a panic is only ever a trap, and it stays one.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { DATA_SECTION, Reader, functionBodies, importedFunctions, pathOf, section } from "./wasm.js";

const STANDARD = /^<?(core|alloc|std)\b/;
const PANICS = /^core\S*::panicking::|::(panic_\w+|\w+_fail(ed)?|capacity_overflow|handle_(alloc_)?error)(::h\w+)?$/;
const [UNREACHABLE, END] = [0x00, 0x0b];
const FUNCTION_NAMES = 1;

/**
 * wasm-opt then drops the arguments at each call, and the formatting that only they use.
 * @param {Buffer<ArrayBuffer>} module
 */
function trapAtOnce(module) {
  const compiled = new WebAssembly.Module(module);
  const [names] = WebAssembly.Module.customSections(compiled, "name");
  const [bodies, imported] = [functionBodies(module), importedFunctions(compiled)];
  new Reader(Buffer.from(names)).section(FUNCTION_NAMES).list((reader) => {
    const [body, name] = [bodies[reader.number() - imported], String(reader.piece())];
    // A first zero says that there are no locals.
    if (STANDARD.test(name) && PANICS.test(name) && body.at(-2) === UNREACHABLE)
      body.fill(0).fill(END, body.length - 1);
  });
}

/**
 * A panic's location is four words: the address and length of a source file's path, a line and a column.
 * @param {Buffer} module
 */
function clearLocations(module) {
  const segments = section(module, DATA_SECTION).list((reader) => {
    const [, , address, , bytes] = [reader.number(), reader.number(), reader.number(), reader.number(), reader.piece()];
    return { address, bytes };
  });
  /** @type {Buffer[]} */
  const found = [];
  for (const { address, bytes } of segments) {
    for (let place = -address & 3; place + 16 <= bytes.length; place += 4) {
      const start = bytes.readUInt32LE(place) - address;
      const path = bytes.subarray(start, start + bytes.readUInt32LE(place + 4) + 1);
      if (start >= 0 && /^[^\0]+\.rs\0$/.test(path.toString("latin1")))
        found.push(path, bytes.subarray(place, place + 16));
    }
  }
  found.forEach((bytes) => bytes.fill(0));
}

const file = pathOf(process.argv[2], "wasm");
const module = readFileSync(file);
trapAtOnce(module);
clearLocations(module);
writeFileSync(file, module);

execFileSync("wasm-opt", [
  // split-views.js finds this function by its name.
  ...[file, "-o", file, "--debuginfo", "--no-inline=hitcurve::view::later::report::*"],
  // Left to itself, wasm-opt merges all views into one function, which a browser is slow to compile.
  "--one-caller-inline-max-function-size=100",
  // Alike functions compress better than they merge, once order-functions.js has made them neighbours.
  "--skip-pass=merge-similar-functions",
  // The lowest addresses are the far end of the stack.
  "--low-memory-unused",
  // Flattened control flow is built again smaller.
  ...["-Oz", "--flatten", "--rereloop", "-Oz", "-Oz"],
]);
