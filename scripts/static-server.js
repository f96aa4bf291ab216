// A plain static server on the loopback address. Unlike `trunk serve`, it has no file that is not there.
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join, normalize } from "node:path";
import { fileURLToPath } from "node:url";

/** @type {Record<string, string>} */
const TYPES = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};

/**
 * @param {string} folder
 * @param {{ port?: number, prefix?: string }} where
 * @returns {Promise<{ url: string, close: () => void }>}
 */
export function serve(folder, { port = 0, prefix = "/" } = {}) {
  const server = createServer(async (request, response) => {
    const path = normalize((request.url ?? "/").split("?")[0]).replaceAll("\\", "/");
    const file = path.slice(prefix.length) || "index.html";
    const body = path.startsWith(prefix) && (await readFile(join(folder, file)).catch(() => null));
    if (!body) return response.writeHead(404).end("Not found");
    response.writeHead(200, { "content-type": TYPES[extname(file)] ?? "application/octet-stream" }).end(body);
  });
  return new Promise((resolve, reject) => {
    server.on("error", reject).listen(port, "127.0.0.1", () => {
      const address = /** @type {import("node:net").AddressInfo} */ (server.address());
      const close = () => server.close().closeAllConnections();
      resolve({ url: `http://127.0.0.1:${address.port}${prefix}`, close });
    });
  });
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const [folder, port] = process.argv.slice(2);
  await serve(folder, { port: Number(port) }).then(
    ({ url }) => console.log(`hitcurve is at ${url} (Ctrl+C stops it)`),
    (error) => {
      console.error(`hitcurve: cannot serve on port ${port} (${error.code}); give another: scripts/serve 8081`);
      process.exitCode = 1;
    },
  );
}
