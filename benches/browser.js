// The measurements in Chromium, on the release build, as JSON for run.py.
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { chromium } from "playwright-core";
import { serve } from "../scripts/static-server.js";
import { frames, percentile } from "./frames.js";

/** @typedef {import("playwright-core").Page} Page */

const server = await serve("dist", {});
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM });
const SLIDERS = ["alpha", "n", "c", "f"];
const RACES = {
  "SIEVE, S3-FIFO, ARC and CLOCK": "sim-sieve,sim-s3fifo,sim-arc,sim-clock",
  "LFU, LIRS, W-TinyLFU and Belady": "sim-lfu,sim-lirs,sim-wtinylfu,sim-belady",
};
const MIX = "classes=Pages:70:zipf:0.9:1M:20kB;Video:30:zipf:1.1:10k:5MB&c=1GB";

/** @type {(link: string) => Promise<Page>} */
async function open(link) {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  await page.goto(`${server.url}#${link}`);
  await page.waitForSelector("#methods");
  return page;
}

/**
 * In the page: moves a slider once a frame, and times each move until the canvases' pixels and the page's layout
 * are done.
 * With `untilSettled` it waits for the workers too.
 * @param {{ key: string, moves: number, untilSettled?: boolean }} task
 */
async function drag({ key, moves, untilSettled }) {
  const slider = /** @type {HTMLInputElement} */ (document.getElementById(`${key}-slider`));
  const main = /** @type {HTMLElement} */ (document.querySelector("main"));
  const [start, { port1, port2 }] = [slider.valueAsNumber, new MessageChannel()];
  /** @type {number[]} */
  const times = [];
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

    for (const canvas of document.querySelectorAll("canvas")) canvas.getContext("2d")?.getImageData(0, 0, 1, 1);
    main.getBoundingClientRect();
    times.push(performance.now() - before);
  }
  return times;
}

/**
 * The 95th percentile over 120 moves of the slowest slider. Each starts on a page that has just opened.
 * @type {(link: string, keys: string[]) => Promise<number>}
 */
async function slowestSlider(link, keys) {
  let slowest = 0;
  for (const key of keys) {
    const page = await open(link);
    const times = await page.evaluate(drag, { key, moves: 120 });
    slowest = Math.max(slowest, percentile(times, 0.95));
    await page.close();
  }
  return slowest;
}

/** @type {(link: string, act: (page: Page) => Promise<unknown>) => Promise<number>} */
async function longestTask(link, act) {
  const page = await open(link);
  await page.waitForSelector("main[data-busy=false]");
  const tasks = await page.evaluateHandle(() => {
    const durations = [0];
    const observer = new PerformanceObserver((list) =>
      durations.push(...list.getEntries().map((task) => task.duration)),
    );
    observer.observe({ type: "longtask" });
    return durations;
  });
  await act(page);
  await page.waitForSelector("main[data-busy=false]", { timeout: 120_000 });
  const longest = Math.max(...(await tasks.jsonValue()));
  await page.close();
  return longest;
}

/** @type {(page: Page) => Promise<void>} */
async function visitEveryView(page) {
  for (const view of ["misses", "map", "objects", "warmup", "levels", "why", "step", "curve"]) {
    await page.evaluate((link) => (location.hash = link), `view=${view}&alpha=0.8&n=1e12&c=1e4&f=1e6&step=500`);
    await page.waitForSelector(`main[data-view=${view}]`);
    for (const id of await page.$$eval("[type=range]", (all) => all.map((slider) => slider.id))) {
      await page.evaluate(drag, { key: id.replace("-slider", ""), moves: 24 });
    }
    await page.waitForTimeout(1000);
  }
}

/** @type {(page: Page) => Promise<void>} */
async function openSample(page) {
  await page.click("#open-file");
  await page.click("#sample");
  await page.waitForSelector("#data");
}

/**
 * Seconds from asking for the page until every simulated point has a first value, and until all work is done.
 * @type {(link: string) => Promise<{ first: number, done: number }>}
 */
async function untilComputed(link) {
  const runs = [];
  for (let run = 0; run < 3; run++) {
    const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
    await page.addInitScript(() => {
      const times = { first: 0, done: 0 };
      Reflect.set(globalThis, "times", times);
      setInterval(() => {
        if (document.querySelector("main[data-whole=true]")) times.first ||= performance.now() / 1000;
        if (document.querySelector("main[data-busy=false]")) times.done ||= performance.now() / 1000;
      }, 20);
    });
    await page.goto(`${server.url}#${link}`);
    await page.waitForFunction(() => Reflect.get(globalThis, "times").done, null, { polling: 250, timeout: 120_000 });
    runs.push(await page.evaluate(() => Reflect.get(globalThis, "times")));
    await page.close();
  }
  return runs.toSorted((a, b) => a.done - b.done)[1];
}

async function exactCurve() {
  const page = await open("series=lru-exact");
  const times = await page.evaluate(drag, { key: "alpha", moves: 25, untilSettled: true });
  await page.close();
  return percentile(times, 0.5);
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
 * From choosing a file to one series' finished value, with the reader's WebAssembly memory.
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
        const value = document.querySelector("#data") && document.querySelector("[data-figure=curve] .value");
        if (!value?.textContent?.endsWith("%")) return;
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
    /** @type {Record<string, object>} */
    const races = {};
    for (const [names, series] of Object.entries(RACES)) {
      races[`${names}, N = 10⁶`] = await untilComputed(`series=${series}`);
      races[`${names}, N = 10¹²`] = await untilComputed(`alpha=0.8&n=1e12&c=1e9&series=${series}`);
    }
    return {
      opening: (await untilComputed("")).done,
      races,
      sliders: {
        "the opening page": await slowestSlider("", SLIDERS),
        "N = 10¹² with F": await slowestSlider("alpha=0.8&n=1e12&c=1e6&f=1e7", SLIDERS),
        "a mix": await slowestSlider(MIX, ["c", "f"]),
        "locality at N = 10¹²": await slowestSlider("alpha=0.8&n=1e12&c=1e6&life=1e8&burst=0.3", [
          "alpha",
          "c",
          "life",
          "burst",
        ]),
      },
      exactCurve: await exactCurve(),
      longestTasks: {
        "in any view": await longestTask("", visitEveryView),
        "opening a log": await longestTask("", openSample),
      },
      firstLoad: await firstLoad(),
    };
  },

  async frames() {
    const link = "alpha=0.8&n=1e12&c=1e6&f=1e8";
    const yours = async () => {
      const page = await open("");
      await page.click("#open-file");
      await page.click("#sample-cache");
      await page.waitForSelector("#levers");
      return page;
    };
    return {
      "Curve, N = 10¹² with F": await frames(browser, () => open(link), SLIDERS, 1),
      "The same, with the processor throttled four times": await frames(browser, () => open(link), SLIDERS, 4),
      "Curve, with a loop": await frames(browser, () => open(`${link}&loop=1e5`), SLIDERS, 1),
      "A family of four curves": await frames(browser, () => open(`${link}&each=alpha:0.6,0.8,1,1.2`), SLIDERS, 1),
      Map: await frames(browser, () => open(`view=map&${link}`), SLIDERS, 1),
      Fleet: await frames(browser, () => open(`view=levels&${link}`), [...SLIDERS, "edges"], 1),
      "A restart": await frames(browser, () => open(`view=warmup&${link}&rate=5000`), SLIDERS, 1),
      "The origin's load, with a target and a guessed α": await frames(
        browser,
        () => open(`${link}&rate=5000&y=origin&target=4950/s&assume=alpha`),
        ["n", "c", "f"],
        1,
      ),
      "Your cache": await frames(browser, yours, ["c", "ttl-scale"], 1),
    };
  },

  async learn(path) {
    const page = await open("");
    await page.waitForSelector("main[data-busy=false]");
    await page.click("#open-file");
    await page.waitForTimeout(1000);
    const start = performance.now();
    await page.setInputFiles("#file", path);
    await page.waitForSelector("#answer:has-text('Your cache hit')", { timeout: 120_000 });
    const first = (performance.now() - start) / 1000;
    await page.waitForSelector("main[data-busy=false]", { timeout: 120_000 });
    return { first, done: (performance.now() - start) / 1000 };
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
    const sampled = (await page.textContent("#details"))?.includes("estimated from 1 key");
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
