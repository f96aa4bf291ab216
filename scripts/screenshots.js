// Screenshots of every view, wide and phone, light and dark, into screenshots/. Names as arguments pick some.
import { chromium } from "playwright-core";
import { serve } from "./static-server.js";

const SHOP = "alpha=0.8&n=2e7&size=2kB&rate=5000&origin-limit=1500&hit-time=2ms&miss-time=40ms";
/** @type {Record<string, { link?: string, click?: string }>} */
const SCENES = {
  curve: {},
  misses: { link: "view=misses&alpha=0.9&n=1e5&c=1e4&rate=100&f=2min" },
  yours: { click: "#open-file, #sample-cache" },
  recipe: { click: "#open-file, #sample-cache, [data-kind=key] .how" },
  compared: { click: "#open-file, #sample-cache, #compare" },
  limit: { link: "view=misses&alpha=0.8&n=1e6&c=10000&f=100000" },
  tried: { click: "#open-file, #sample-cache, [data-lever=rule] .try, [data-lever=c] .try" },
  times: { link: "n=1e5&c=1e4&rate=100&f=2min&x=f&rank=1,3,10,30,100,300&series=lru-che,lru-ct,random-che" },
  grace: { click: "#open-examples, [data-example=grace]" },
  map: { link: "view=map&alpha=0.9&n=1e6&c=1e4&f=1e5" },
  lead: { link: "view=map&series=s3fifo-che&versus=lru-che" },
  error: { link: "view=map&n=1000&c=10&versus=lru-exact" },
  insides: { link: "view=step&pair=sieve,s3fifo&slots=6&step=40&guess=on" },
  guess: { click: "#open-examples, [data-example=small-cache]" },
  lecture: { link: "mode=present", click: "#open-examples, [data-example=policies]" },
  objects: { link: "view=objects" },
  warmup: { link: "view=warmup" },
  levels: { link: "view=levels&alpha=0.8&n=1000&c=50&c2=200&edges=2" },
  sizing: { click: "#open-sizing" },
  sized: { click: "#open-sizing, #size-it" },
  latency: { click: "#open-examples, [data-example=latency]" },
  cheapest: { click: "#open-examples, [data-example=cheapest]" },
  pods: { click: "#open-examples, [data-example=pods]" },
  unfolded: { link: "view=levels&alpha=0.8&n=1e5&c=2000&f=5e4", click: "#fold" },
  restart: { click: "#open-examples, [data-example=restart]" },
  waves: { click: "#open-examples, [data-example=waves]" },
  load: { link: `view=map&${SHOP}&c=20GB&f=3h&y=origin` },
  slow: { link: `view=map&${SHOP}&c=20GB&y=latency` },
  worth: { link: `view=misses&${SHOP}&c=15GB&f=1h&memory-price=12&miss-price=0.2` },
  overloaded: { link: `${SHOP}&assume=alpha&c=20GB&y=latency` },
  projected: { link: `mode=present&view=levels&${SHOP}&c=500MB&edges=30` },
  why: { link: "view=why&alpha=0.8&n=10000&c=100" },
  step: { link: "view=step&step=14&f=9" },
  textbook: { click: "#open-examples, [data-example=reference-string], #skip" },
  anomaly: { click: "#open-examples, [data-example=anomaly]" },
  loop: { link: "alpha=0.8&n=1e4&c=1200&loop=1000&loop-share=0.3" },
  editor: { click: "#open-examples, .shelf > button >> nth=1, .step-name >> nth=1" },
  ranks: { click: "#open-examples, #papers > summary, [data-example=fricker-2a]" },
  mix: { click: "#open-examples, #papers > summary, [data-example=fricker-table-1]" },
  policies: { click: "#open-examples, [data-example=policies]" },
  sample: { click: "#open-file, #sample" },
  observed: { click: "#open-examples, [data-example=double-it]" },
  asking: { click: "#open-observed" },
  redis: { click: "#open-examples, [data-example=redis]" },
  nginx: { click: "#open-examples, [data-example=nginx]" },
  locality: { click: "#open-examples, [data-example=why-lru]" },
  bursts: { click: "#open-examples, [data-example=bursts]" },
  help: { click: ".term, [data-help=law], [data-help=pin], #explain-series, #chart-options" },
  errors: { click: "#show-errors" },
  family: { link: "each=alpha:0.6,0.8,1,1.2&errors=off" },
  pins: { link: "rate=100&f=5min&errors=off&pin=series%3Dlru-che&pin2=alpha%3D0.8%26series%3Dlru-che" },
  column: { link: "each=alpha:0.6,0.8,1", click: "#open-export, [data-format=column], #with-title, #with-marker" },
  methods: { link: "n=1e4&c=500&f=5000&target=0.5", click: "#methods summary, #more summary" },
  picker: { link: "n=1e4", click: "#add-series" },
  examples: { link: "n=1e4", click: "#open-examples" },
  export: { link: "n=1e4", click: "#open-export" },
  present: { link: "n=1e4&c=100&mode=present" },
  embed: { link: "n=1e4&c=100&mode=embed" },
};
const SCREENS = {
  wide: { viewport: { width: 1440, height: 900 } },
  phone: { viewport: { width: 360, height: 740 }, deviceScaleFactor: 2, hasTouch: true },
};

const server = await serve("dist", {});
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM });
const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SCENES);
for (const name of wanted) {
  const { link = "", click } = SCENES[name];
  for (const [screen, options] of Object.entries(SCREENS)) {
    const page = await browser.newPage(options);
    await page.goto(`${server.url}#${link}`);
    for (const selector of click?.split(", ") ?? []) await page.click(selector);
    await page.waitForSelector("#import-progress", { state: "detached" });
    await page.waitForSelector("main[data-busy=false]", { timeout: 300_000 });
    await page.mouse.move(0, 0);
    await page.evaluate(() => scrollTo(0, 0));
    const fullPage = (await page.locator("dialog[open]").count()) === 0;
    for (const colorScheme of /** @type {const} */ (["light", "dark"])) {
      await page.emulateMedia({ colorScheme, reducedMotion: "reduce" });
      await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve, 50))));
      await page.screenshot({ path: `screenshots/${name}-${screen}-${colorScheme}.png`, fullPage });
    }
    await page.close();
  }
}
await browser.close();
server.close();
