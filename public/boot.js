// Starts the page, and says why if it cannot.

/**
 * Where the parts are. The single-file page has them inside it, and sets this first.
 * @type {{
 *   script: string,
 *   wasm: string | BufferSource,
 *   worker: (name: string, build: string) => Worker,
 * }}
 */
const parts = Reflect.get(globalThis, "hitcurveParts") ?? served();

function served() {
  const { script = "", wasm = "" } = /** @type {HTMLElement} */ (document.querySelector("script[data-wasm]")).dataset;
  return {
    script: new URL(script, document.baseURI).href,
    wasm,

    /** @type {(name: string, build: string) => Worker} */
    worker: (name, build) => new Worker(`./worker-loader.js?${build}`, { name }),
  };
}

/** @param {string} text */
function say(text) {
  const status = document.getElementById("loading-status") ?? document.createElement("p");
  status.setAttribute("role", "alert");
  status.id = "loading-status";
  status.textContent = text;
  if (!status.isConnected) document.body.prepend(status);
}

addEventListener("error", ({ error }) => {
  if (error instanceof WebAssembly.RuntimeError) {
    say("hitcurve has met a fault of its own and stopped. Reload the page: its address keeps your scenario.");
  }
});

// `trunk serve` adds an inline script that reloads the page after an edit.
// Our security policy blocks it, so this stands in.
if ([...document.scripts].some((script) => script.type !== "module" && script.text.includes("trunk/ws"))) {
  const socket = new WebSocket(new URL(".well-known/trunk/ws", document.baseURI.replace(/^http/, "ws")));
  socket.onmessage = ({ data }) => JSON.parse(data).type === "reload" && location.reload();
}

try {
  Reflect.set(globalThis, "hitcurveWorker", parts.worker);
  /** @type {{ default: (options: object) => Promise<unknown> }} */
  const page = await import(parts.script);
  await page.default({ module_or_path: parts.wasm });
} catch (error) {
  say(
    `hitcurve could not load (${error}). Check the connection and reload. It needs WebAssembly with SIMD: ` +
      "Chrome 111, Firefox 121, Safari 16.4 or later.",
  );
}
