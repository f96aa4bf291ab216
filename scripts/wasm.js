// What the steps of scripts/build share: where a built page's WebAssembly is, and how to read it.
import { readFileSync } from "node:fs";
import { join } from "node:path";

export const [CODE_SECTION, DATA_SECTION] = [10, 11];

/**
 * The path of a file that the page's script tag names.
 * @param {string} folder
 * @param {"script" | "wasm" | "views"} part
 */
export function pathOf(folder, part) {
  const page = readFileSync(join(folder, "index.html"), "utf8");
  return join(folder, page.match(`data-${part}="([^"]+)"`)?.[1] ?? "missing");
}

/** Its pieces are views of the bytes, so a change to one changes the module. */
export class Reader {
  place = 0;

  /** @param {Buffer} bytes */
  constructor(bytes) {
    this.bytes = bytes;
  }

  number() {
    let value = 0;
    for (let shift = 0; ; shift += 7) {
      value |= (this.bytes[this.place] & 127) << shift;
      if (this.bytes[this.place++] < 128) return value;
    }
  }

  piece() {
    const length = this.number();
    this.place += length;
    return this.bytes.subarray(this.place - length, this.place);
  }

  /** @type {<Item>(read: (reader: Reader) => Item) => Item[]} */
  list = (read) => Array.from({ length: this.number() }, () => read(this));

  /** The next section or subsection with this id. */
  section(/** @type {number} */ id) {
    while (this.number() !== id) {
      if (this.place >= this.bytes.length) throw new Error(`there is no section ${id}`);
      this.piece();
    }
    return new Reader(this.piece());
  }
}

/** @type {(module: Buffer, id: number) => Reader} */
export const section = (module, id) => new Reader(module.subarray(8)).section(id);
/** @type {(module: Buffer) => Buffer[]} */
export const functionBodies = (module) => section(module, CODE_SECTION).list((reader) => reader.piece());
/** @type {(module: WebAssembly.Module) => number} */
export const importedFunctions = (module) =>
  WebAssembly.Module.imports(module).filter(({ kind }) => kind === "function").length;
