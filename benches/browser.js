// The measurements in Chromium, on the release build, as JSON for run.py.
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { chromium } from "playwright-core";
import { serve } from "../scripts/static-server.js";

/** @typedef {import("playwright-core").Page} Page */

const server = await serve("dist", {});
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM });
const SLIDERS = ["alpha", "n", "c", "f"];

/** @type {(values: number[], share: number) => number} */
const percentile = (values, share) => values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1];

/** @type {(link: string) => Promise<Page>} */
async function open(link) {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  await page.goto(`${server.url}#${link}`);
  await page.waitForSelector("#methods");
  return page;
}

/**
 * In the page: moves a slider once a frame, and times each move until the chart is drawn, and until the
 * canvases' pixels and the page's layout are done too.
 * With `untilSettled` it waits for the workers too.
 * @param {{ key: string, moves: number, untilSettled?: boolean }} task
 */
async function drag({ key, moves, untilSettled }) {
  const slider = /** @type {HTMLInputElement} */ (document.getElementById(`${key}-slider`));
  const main = /** @type {HTMLElement} */ (document.querySelector("main"));
  const [start, { port1, port2 }] = [slider.valueAsNumber, new MessageChannel()];
  /** @type {{ drawn: number[], whole: number[] }} */
  const times = { drawn: [], whole: [] };
  const direction = start > 20 ? -1 : 1;
  for (let move = 0; move < moves; move++) {
    await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
    slider.valueAsNumber = start + direction * ((move + 1) % 12);
    const before = performance.now();
    slider.dispatchEvent(new Event("input", { bubbles: true }));
    await new Promise((resolve) => {
      port1.onmessage = resolve;
      port2.postMessage(0);
    });
    while (untilSettled && main.dataset.busy === "true") await new Promise((resolve) => setTimeout(resolve, 1));
    times.drawn.push(performance.now() - before);
    for (const canvas of document.querySelectorAll("canvas")) canvas.getContext("2d")?.getImageData(0, 0, 1, 1);
    main.getBoundingClientRect();
    times.whole.push(performance.now() - before);
  }
  return times;
}

/**
 * For each slider and axis, the 95th percentiles of the first pass, in which the browser is still compiling,
 * and those of the median of three passes.
 * @type {(n: string, f: string) => Promise<Record<string, object>>}
 */
async function sliders(n, f) {
  const [page, passes] = [await open(""), /** @type {Record<string, { drawn: number, whole: number }[]>} */ ({})];
  await page.evaluate(drag, { key: "alpha", moves: 60 });
  for (const x of [...SLIDERS, ...SLIDERS, ...SLIDERS]) {
    for (const key of SLIDERS) {
      await page.goto(`${server.url}#alpha=0.8&n=${n}&c=${n === "1e3" ? 100 : 1e6}&f=${f}&x=${x}`);
      const { drawn, whole } = await page.evaluate(drag, { key, moves: 60 });
      const pass = { drawn: percentile(drawn, 0.95), whole: percentile(whole, 0.95) };
      (passes[`${key} slider, against ${x}`] ??= []).push(pass);
    }
  }
  await page.close();
  const summary = (/** @type {number[]} */ times) => ({ first: times[0], median: percentile(times, 0.5) });
  return Object.fromEntries(
    Object.entries(passes).map(([name, all]) => [
      name,
      { drawn: summary(all.map(({ drawn }) => drawn)), whole: summary(all.map(({ whole }) => whole)) },
    ]),
  );
}

async function longestTask() {
  const page = await open("");
  await page.evaluate(() => {
    Reflect.set(globalThis, "tasks", []);
    const record = (/** @type {PerformanceObserverEntryList} */ list) =>
      Reflect.get(globalThis, "tasks").push(...list.getEntries().map((task) => task.duration));
    new PerformanceObserver(record).observe({ type: "longtask" });
  });
  let longest = { time: 0, view: "" };
  for (const view of ["objects", "warmup", "levels", "why", "step", "curve"]) {
    await page.evaluate((link) => (location.hash = link), `view=${view}&alpha=0.8&n=1e12&c=1e4&f=1e6&step=500`);
    await page.waitForSelector(`main[data-view=${view}]`);
    for (const id of await page.$$eval("[type=range]", (all) => all.map((slider) => slider.id))) {
      await page.evaluate(drag, { key: id.replace("-slider", ""), moves: 24 });
    }
    await page.waitForTimeout(3000);
    const time = Math.max(0, ...(await page.evaluate(() => Reflect.get(globalThis, "tasks").splice(0))));
    if (time > longest.time) longest = { time, view };
  }
  await page.close();
  return longest;
}

/** @type {(n: string, series: string) => Promise<number>} */
async function curve(n, series) {
  // From 100 on, the 200 sizes are all different.
  const page = await open(`alpha=0.8&n=${n}&series=${series}&points=200&zoom=100,${0.999 * Number(n)}&errors=off`);
  const times = await page.evaluate(drag, { key: "alpha", moves: 15, untilSettled: series === "lru-exact" });
  await page.close();
  return percentile(times.whole, 0.5);
}

async function firstLoad() {
  const page = await browser.newPage();
  await page.addInitScript(() => {
    const { stroke } = CanvasRenderingContext2D.prototype;
    CanvasRenderingContext2D.prototype.stroke = function () {
      if (!Reflect.has(globalThis, "firstChart")) Reflect.set(globalThis, "firstChart", Date.now());
      Reflect.apply(stroke, this, []);
    };
  });
  /** @type {import("playwright-core").Request[]} */
  const requests = [];
  page.context().on("requestfinished", (request) => requests.push(request));
  await page.goto(server.url);
  await page.waitForSelector("#details:has-text('exact value')");
  const drawn = await page.evaluate(() => Reflect.get(globalThis, "firstChart"));
  await page.close();
  const files = requests
    .filter((request) => request.timing().startTime <= drawn)
    .map((request) => new URL(request.url()).pathname);
  return files.reduce(
    (sum, file) => sum + gzipSync(readFileSync(`dist${file === "/" ? "/index.html" : file}`)).length,
    0,
  );
}

/** The peak resident bytes of the largest renderer, which holds the page and its workers. */
async function rendererPeak() {
  const { processInfo } = await (await browser.newBrowserCDPSession()).send("SystemInfo.getProcessInfo");
  const peak = (/** @type {number} */ id) =>
    1024 * Number(readFileSync(`/proc/${id}/status`, "utf8").match(/VmHWM:\s+(\d+)/)?.[1]);
  return Math.max(...processInfo.filter(({ type }) => type === "renderer").map(({ id }) => peak(id)));
}

/**
 * From choosing a file to one series' finished line, with the reader's WebAssembly memory.
 * @param {string} path
 * @param {string} link what to show of the file
 */
async function read(path, link) {
  const page = await open(`data=file&errors=off&${link}`);
  await page.waitForSelector("main[data-busy=false]");
  const before = await rendererPeak();
  await page.click("#open-file");
  // Nobody chooses a file in less time than this.
  await page.waitForTimeout(1000);
  const timing = await page.evaluateHandle(() => {
    const seconds = new Promise((resolve) => {
      let start = 0;
      addEventListener("change", () => (start = performance.now()), { capture: true, once: true });
      const poll = setInterval(() => {
        if (!document.querySelector("main[data-busy=false] #data")) return;
        clearInterval(poll);
        resolve((performance.now() - start) / 1000);
      }, 4);
    });
    return { seconds };
  });
  await page.setInputFiles("#file", path);
  const seconds = await timing.evaluate(({ seconds }) => seconds);
  const memories = page
    .workers()
    .map((worker) => worker.evaluate("wasm_bindgen().then(({ memory }) => memory.buffer.byteLength)"));
  const memory = Math.max(...(await Promise.all(memories)).map(Number));
  const hit = parseFloat((await page.textContent("[data-figure=curve] .value")) ?? "") / 100;
  return { page, seconds, memory, hit, growth: (await rendererPeak()) - before };
}

/** @type {Record<string, (...words: string[]) => Promise<object>>} */
const PARTS = {
  async page() {
    return {
      sliders: {
        "F = ∞": { small: await sliders("1e3", "inf"), large: await sliders("1e12", "inf") },
        "finite F": { small: await sliders("1e3", "1e3"), large: await sliders("1e12", "1e7") },
      },
      longestTask: await longestTask(),
      curves: {
        "10⁶": [await curve("1e6", "lru-exact"), await curve("1e6", "lru-che")],
        "10¹²": [await curve("1e12", "lru-exact"), await curve("1e12", "lru-che")],
      },
      firstLoad: await firstLoad(),
    };
  },

  async replay(path, c, ...all) {
    /** @type {Record<string, { seconds: number }>} */
    const found = {};
    for (const series of [...all, ...all, ...all]) {
      // A zoom to one size makes a policy one replay.
      const { page, ...run } = await read(
        path,
        `c=${c}&series=${series}${series.startsWith("sim") ? `&zoom=${c},${c}.5` : ""}`,
      );
      await page.close();
      if (!(found[series]?.seconds < run.seconds)) found[series] = run;
    }
    return found;
  },

  async import(path) {
    const { page, ...run } = await read(path, "c=100000&series=lru-exact");
    const sampled = (await page.textContent("#details"))?.includes("Sampled");
    await page.click("#open-export");
    const [file] = await Promise.all([page.waitForEvent("download"), page.click('[data-export="curve.csv"]')]);
    const rows = readFileSync(await file.path(), "utf8")
      .trim()
      .split("\n")
      .slice(1)
      .map((row) => row.split(","));
    return { ...run, sampled, curve: Object.fromEntries(rows.map(([size, rate]) => [size, Number(rate)])) };
  },
};

console.log(JSON.stringify(await PARTS[process.argv[2]](...process.argv.slice(3))));
await browser.close();
server.close();
