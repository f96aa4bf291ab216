// Starts the page, and says why if it cannot.

/**
 * Where the parts are. The single-file page has them inside it, and sets this first.
 * @type {{
 *   script: string,
 *   wasm: string | BufferSource,
 *   views?: () => Promise<WebAssembly.Module>,
 *   manual: () => Promise<string>,
 *   worker: (name: string, build: string) => Worker,
 * }}
 */
const parts = Reflect.get(globalThis, "hitcurveParts") ?? served();

function served() {
  const tag = /** @type {HTMLElement} */ (document.querySelector("script[data-wasm]"));
  const { script = "", wasm = "", views } = tag.dataset;
  return {
    script: new URL(script, document.baseURI).href,
    wasm,
    // `trunk serve` leaves them in the page.
    views: views ? () => compile(views) : undefined,
    manual: async () => (await fetched("manual.html")).text(),

    /** @type {(name: string, build: string) => Worker} */
    worker: (name, build) => new Worker(`./worker-loader.js?${build}`, { name }),
  };
}

/** @param {string} url */
async function fetched(url) {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${url} gave status ${response.status}`);
  return response;
}

/**
 * Not streamed, which would need the server to know the type of the file.
 * @param {string} url
 */
async function compile(url) {
  return WebAssembly.compile(await (await fetched(url)).arrayBuffer());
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

async function showManual() {
  const markup = await parts.manual();
  // `trunk serve` answers with the page for whatever it lacks.
  if (!markup.startsWith("<div")) return say("This build has no manual. Its text is in the folder docs.");
  document.title = "hitcurve · Manual";
  document.body.innerHTML = markup;
  document.getElementById(decodeURIComponent(location.hash.slice(1)))?.scrollIntoView();
}

async function startPage() {
  Reflect.set(globalThis, "hitcurveWorker", parts.worker);
  // Such a link would otherwise wait for one file after the other. If this misses one, the page asks for itself.
  const isWanted = /\b(view=(?!curve)|lesson=)/.test(location.hash);
  const early = isWanted ? parts.views?.().catch(() => undefined) : undefined;
  /** @type {{ default: (options: object) => Promise<WebAssembly.Exports>, start: (hasViews: boolean) => void }} */
  const page = await import(parts.script);
  const imports = { page: await page.default({ module_or_path: parts.wasm }) };

  /** @type {Promise<unknown> | undefined} */
  let adding;
  const addViews = () => {
    adding ??= parts.views?.().then((views) => WebAssembly.instantiate(views, imports));
    adding?.catch(() => (adding = undefined));
    return adding;
  };
  Reflect.set(globalThis, "hitcurveViews", addViews);
  const views = await early;
  if (views) await WebAssembly.instantiate(views, imports);
  page.start(Boolean(views) || !parts.views);
}

try {
  await (location.search === "?manual" ? showManual() : startPage());
} catch (error) {
  say(
    `hitcurve could not load (${error}). Check the connection and reload. It needs WebAssembly with SIMD: ` +
      "Chrome 111, Firefox 121, Safari 16.4 or later.",
  );
}
