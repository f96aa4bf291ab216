// Puts alike functions next to each other in a built page's WebAssembly. gzip sees only the last 32 kB, so their order
// decides how much of each function it has met before.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { functionBodies, importedFunctions, pathOf } from "./wasm.js";

// Functions are compared by their runs of so many bytes. The more of them have a run, the less it tells.
const RUN = 5;
const MOST_OWNERS = 1500;
const WINDOW = 28_000;

/** @type {(value: number) => number[]} */
const leb128 = (value) => (value < 128 ? [value] : [(value & 127) | 128, ...leb128(value >> 7)]);
/** @type {(bytes: number[]) => number[]} */
const sized = (bytes) => leb128(bytes.length).concat(bytes);

/** @param {Buffer} body */
function runsOf(body) {
  const starts = Array.from({ length: Math.max(0, body.length - RUN + 1) }, (_, start) => start);
  return [...new Set(starts.map((start) => body.readUIntLE(start, RUN)))];
}

/**
 * Always takes the function that has the largest share of its runs in the window so far.
 * @param {Buffer[]} bodies
 */
function bySimilarity(bodies) {
  const runs = bodies.map(runsOf);
  /** @type {Map<number, { owners: number[], inWindow: number }>} */
  const known = new Map();
  runs.forEach((own, index) =>
    own.forEach((run) => known.get(run)?.owners.push(index) ?? known.set(run, { owners: [index], inWindow: 0 })),
  );
  const shared = new Float64Array(bodies.length);
  /** @type {(index: number, change: 1 | -1) => void} */
  const move = (index, change) => {
    for (const run of runs[index].map((run) => known.get(run))) {
      if (!run || run.owners.length > MOST_OWNERS) continue;
      const was = run.inWindow;
      run.inWindow += change;
      const weight = change / run.owners.length ** 0.3;
      if (was === 0 || run.inWindow === 0) run.owners.forEach((owner) => (shared[owner] += weight));
    }
  };
  /** @type {(index: number) => number} */
  const likeness = (index) => shared[index] / (runs[index].length + 10);

  const [left, order] = [[...bodies.keys()], /** @type {number[]} */ ([])];
  for (let first = 0, size = 0; left.length > 0;) {
    const next = left.reduce((best, index) => (likeness(index) > likeness(best) ? index : best));
    order.push(...left.splice(left.indexOf(next), 1));
    move(next, 1);
    for (size += bodies[next].length; size > WINDOW && order[first] !== next; first++) {
      move(order[first], -1);
      size -= bodies[order[first]].length;
    }
  }
  return order;
}

for (const file of [pathOf(process.argv[2], "wasm"), pathOf(process.argv[2], "views")]) {
  const module = readFileSync(file);
  const imported = importedFunctions(new WebAssembly.Module(module));

  // wasm-opt renumbers the calls. It sorts by name, so each function is named by its place, and the names then go.
  const places = /** @type {number[]} */ ([]);
  bySimilarity(functionBodies(module)).forEach((index, place) => (places[index] = place));
  const names = places.flatMap((place, index) => [
    ...leb128(imported + index),
    ...sized([...Buffer.from(`f${String(place).padStart(6, "0")}`)]),
  ]);
  const section = [0].concat(
    sized([...sized([...Buffer.from("name")]), 1].concat(sized(leb128(places.length).concat(names)))),
  );
  writeFileSync(file, Buffer.concat([module, Buffer.from(section)]));
  execFileSync("wasm-opt", [file, "--optimize-level=2", "--shrink-level=2", "--reorder-functions-by-name", "-o", file]);
}
