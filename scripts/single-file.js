// Packs a built page into hitcurve.html, which works from file:// with no network.
import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";

const folder = process.argv[2];
/** @type {(name: string) => string} */
const text = (name) => readFileSync(join(folder, name), "utf8");
/** @type {(name: string) => string} */
const packed = (name) => gzipSync(readFileSync(join(folder, name)), { level: 9 }).toString("base64");
/** @type {(source: string) => string} */
const hash = (source) => `'sha256-${createHash("sha256").update(source).digest("base64")}'`;

/**
 * Runs in the page, before boot.js. A page from file:// may load no script or worker from another file,
 * so each becomes a blob.
 * @param {Record<string, string>} files gzipped, in base 64
 */
async function unpackParts(files) {
  /** @type {(name: string) => Response} */
  const open = (name) => {
    const bytes = Uint8Array.from(atob(files[name]), (character) => character.charCodeAt(0));
    return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip")));
  };
  /** @type {(source: string) => string} */
  const url = (source) => URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
  // Each worker unpacks its own WebAssembly, so that the page does not wait for it.
  const start = `const files = { wasm: PACKED }; (${open})("wasm").arrayBuffer()
    .then((bytes) => wasm_bindgen({ module_or_path: bytes })).catch(reportError);`;
  /** @type {Record<string, string>} */
  const scripts = { worker: await open("worker.js").text(), reader: await open("reader.js").text() };
  /** @type {Record<string, string>} */
  const urls = {};
  /** @type {(name: string) => Worker} */
  const worker = (name) => {
    urls[name] ??= url(`${scripts[name]};\n${start.replace("PACKED", JSON.stringify(files[`${name}.wasm`]))}`);
    return new Worker(urls[name]);
  };

  const views = async () => WebAssembly.compile(await open("views.wasm").arrayBuffer());

  const manual = () => open("manual.html").text();
  const [script, wasm] = [url(await open("page.js").text()), await open("page.wasm").arrayBuffer()];
  return { script, wasm, views, worker, manual };
}

const page = text("index.html");
/** @type {(pattern: RegExp) => string[]} */
const named = (pattern) => [...page.matchAll(pattern)].map((match) => match[1]);
const [wasm] = named(/data-wasm="([^"]+)"/g);
const files = {
  "page.js": packed(named(/data-script="([^"]+)"/g)[0]),
  "page.wasm": packed(wasm),
  "views.wasm": packed(named(/data-views="([^"]+)"/g)[0]),
  "manual.html": packed("manual.html"),
  "worker.js": packed("worker.js"),
  "worker.wasm": packed("worker_bg.wasm"),
  "reader.js": packed("reader.js"),
  "reader.wasm": packed("reader_bg.wasm"),
};
const script = `globalThis.hitcurveParts = await (${unpackParts})(${JSON.stringify(files)});\n${text("boot.js")}`;
const style = named(/href="([^"]+\.css)"/g)
  .map(text)
  .join("\n");
const icon = `data:image/svg+xml,${encodeURIComponent(text(named(/href="([^"]+\.svg)"/g)[0]))}`;
const policy = [
  "default-src 'none'",
  `script-src ${hash(script)} blob: 'wasm-unsafe-eval'`,
  `style-src ${hash(style)}`,
  "img-src data:",
  "worker-src blob:",
  "base-uri 'none'",
  "form-action 'none'",
].join("; ");

const single = page
  .replace(/<link\b[^>]*>|<script\b[^>]*><\/script>/g, "")
  .replace(/content="default-src[^"]*"/, `content="${policy}"`)
  .replace("</head>", () => `<link rel="icon" href="${icon}"><style>${style}</style></head>`)
  .replace("</body>", () => `<script type="module">${script}</script></body>`);
writeFileSync(join(folder, "hitcurve.html"), single);
