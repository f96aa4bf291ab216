// Access for everyone: axe, the keyboard, small screens, history, one file, and Firefox.
import assert from "node:assert/strict";
import { resolve } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import axe from "axe-core";
import puppeteer from "puppeteer-core";
import { legend, openSample, pageTest, PHONE, settled, setUp, site, type, visit } from "./harness.js";

setUp();
const QUICK = "n=1000&c=50&requests=1e4";
const SINGLE_FILE = pathToFileURL(resolve("dist/hitcurve.html")).href;
const LINKS = [
  ...["curve", "objects", "warmup", "levels", "why"].map((view) => `view=${view}&${QUICK}&target=0.9`),
  "view=step&step=9&f=5&slots=8",
  "classes=a:1:zipf:1:1k:1kB;b:1:zipf:0.5:50:9kB&c=90kB&requests=1e4&example=ttl&oops",
  "seen=2GB:0.85&size=10kB&n=1e8&c=1GB&rate=500&target=0.9&pin=c%3D5",
  "server=redis&size=100B&c=2MB&n=1e5&life=1e5&burst=0.2&idle=1e5&requests=1e4&example=why-lru",
  `${QUICK}&mode=present`,
  `${QUICK}&view=misses&f=5000`,
  `${QUICK}&view=map&f=5000`,
  `${QUICK}&guess=on`,
  "view=step&step=30&slots=8&pair=arc,sieve&guess=on",
  `${QUICK}&mode=embed`,
];

// Calls `check` in every view with everything open, in every dialog, and with a file and a question about one.
async function everywhere(page, check) {
  for (const link of LINKS) {
    await visit(page, link);
    await page.$$eval("details", (all) => all.forEach((details) => (details.open = true)));
    await page.$$eval(".explain[aria-expanded=false], #explain-series[aria-pressed=false]", (all) =>
      all.forEach((button) => button.click()),
    );
    await settled(page);
    await page.waitForFunction(() => !document.querySelector(".outdated"));
    await check(link);
  }
  await visit(page, QUICK);
  for (const opener of ["#add-series", "#open-examples", "#open-export", "#open-file", "#open-observed"]) {
    await page.click(opener);
    await check(opener);
    await page.keyboard.press("Escape");
  }
  await openSample(page);
  await check("a file");
  await page.click("#open-file");
  await page.fill("#pasted", "A,5\nB,3");
  await page.click("text=Read the text");
  await page.waitForSelector("#import-refusal");
  await check("a question");
}

for (const colorScheme of ["light", "dark"]) {
  pageTest(`axe finds nothing, ${colorScheme}`, { colorScheme }, async (page) => {
    await page.evaluate(axe.source);
    await everywhere(page, async (where) => {
      const found = await page.evaluate(
        async () => (await axe.run({ preload: false, resultTypes: ["violations"] })).violations,
      );
      assert.deepEqual(
        found.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
        [],
        where,
      );
    });
  });
}

pageTest("nothing scrolls sideways at 360 px", PHONE, (page) =>
  everywhere(page, async (where) => {
    const excess = await page.$$eval("html, dialog", (all) =>
      all.map((element) => element.scrollWidth - element.clientWidth),
    );
    assert.deepEqual(excess, [0, 0], where);
  }),
);

pageTest("on a phone the chart is sharp, and in sight beside each slider", PHONE, async (page) => {
  for (const key of ["alpha", "n", "c", "f"]) {
    await page.$eval(`#${key}-slider`, (slider) => slider.scrollIntoView({ block: "end" }));
    const [chart, slider] = [
      await page.locator("canvas[role=img]").first().boundingBox(),
      await page.locator(`#${key}-slider`).boundingBox(),
    ];
    assert.ok(chart.y >= 0 && chart.y + chart.height <= slider.y, key);
  }
  assert.equal(await page.$eval("canvas[role=img]", (canvas) => canvas.width / canvas.clientWidth), 2);
});

pageTest("the keyboard reaches and works everything", { link: "alpha=0&n=100&c=10&series=lru-che" }, async (page) => {
  const reached = new Set();
  for (let presses = 0; presses < 80; presses++) {
    await page.keyboard.press("Tab");
    reached.add(await page.evaluate(() => document.activeElement.id || document.activeElement.tagName));
  }
  for (const id of ["open-examples", "law", "alpha", "f-slider", "open-file", "CANVAS", "add-series", "pin", "SUMMARY"])
    assert.ok(reached.has(id), id);
  await page.press("#c-slider", "ArrowRight");
  assert.equal(await legend(page, "lru-che"), "11.00%");
  await page.press("canvas[role=img]", "ArrowRight");
  assert.equal(await legend(page, "lru-che"), "12.00%");
  await page.press("canvas[role=img]", "+");
  await page.waitForSelector("#unzoom");
});

pageTest("back and forward move between views", { link: QUICK }, async (page) => {
  await type(page, "c", "60");
  await page.click("nav [data-view=objects]");
  await page.click("nav [data-view=why]");
  for (const [move, view] of [
    ["goBack", "objects"],
    ["goBack", "curve"],
    ["goForward", "objects"],
  ]) {
    await page[move]();
    await page.waitForSelector(`nav [data-view=${view}][aria-current]`);
    assert.equal(await page.inputValue("#c"), "60");
  }
});

pageTest(
  "stepping shows evictions, and keeps still if motion is unwanted",
  { link: "view=step&slots=2", reducedMotion: "reduce" },
  async (page) => {
    await type(page, "sequence", "a b a c");
    await page.click("#skip");
    assert.deepEqual(await page.locator(".event").allTextContents(), [
      "C misses. B goes: it was requested longest ago.",
      "C misses. A goes: it came in first.",
    ]);
    assert.equal(await page.$eval(".fetched .object", (slot) => getComputedStyle(slot).animationName), "none");
    await page.click("#back");
    assert.equal(await page.textContent(".event"), "A hits.");
    await page.click("#play");
    await page.waitForSelector("#answer:has-text('After 4 requests')");
  },
);

pageTest("the formulas have the present numbers in them", {}, async (page) => {
  await page.click("#methods summary");
  await page.waitForSelector("#methods math mn:text-is('1,501.4')");
});

pageTest(
  "the one file works from disk with no network, workers included",
  { url: SINGLE_FILE, link: QUICK, offline: true },
  async (page) => {
    await settled(page);
    assert.match(await legend(page, "sim-lru"), /±/);
    await openSample(page);
    await page.waitForSelector("#details:has-text('exact count')");
  },
);

pageTest("the content security policy keeps the page to its origin", { expectErrors: true }, async (page) => {
  await page.waitForSelector("#answer");
  // The same server by another name is another origin.
  const blocked = await page.evaluate(
    (url) =>
      new Promise((resolve) => {
        document.addEventListener("securitypolicyviolation", (event) => resolve(event.violatedDirective));
        fetch(url).catch(() => {});
      }),
    site.url.replace("127.0.0.1", "localhost"),
  );
  assert.equal(blocked, "connect-src");
});

test("Firefox shows every view, served and from the one file", async () => {
  const browser = await puppeteer.launch({ browser: "firefox", executablePath: process.env.FIREFOX });
  try {
    for (const url of [site.url, SINGLE_FILE]) {
      const [page, errors] = [await browser.newPage(), []];
      page.on("pageerror", (error) => errors.push(String(error)));
      await page.goto(`${url}#${QUICK}`);
      const answers = [];
      for (const view of ["curve", "objects", "warmup", "levels", "why", "step"]) {
        await (await page.waitForSelector(`nav [data-view=${view}]`)).click();
        await page.waitForSelector(`main[data-view=${view}][data-busy=false]`, { timeout: 120_000 });
        answers.push(await page.$eval(".answer", (answer) => answer.textContent));
        assert.equal(await page.$("#outage"), null);
      }
      assert.match(answers[0], /hits 46.\d% .* the exact value/);
      await (await page.$("nav [data-view=curve]")).click();
      await (await page.waitForSelector("#open-file")).click();
      await (await page.waitForSelector("#sample")).click();
      await page.waitForSelector("#data");
      assert.deepEqual(errors, []);
    }
  } finally {
    await browser.close();
  }
});

for (const viewport of [
  { width: 1440, height: 900 },
  { width: 1280, height: 720 },
]) {
  pageTest(
    `Present fits a screen of ${viewport.width} × ${viewport.height}`,
    { viewport, link: "mode=present" },
    async (page) => {
      await settled(page);
      for (const selector of ["#answer", "#f-slider", "[data-figure=curve] .plot", "[data-line=sim-lru]", "#pin"]) {
        const { y, height } = await page.locator(selector).boundingBox();
        assert.ok(y + height <= viewport.height, `${selector} ends at ${y + height}`);
      }
      assert.ok((await page.locator(".top").boundingBox()).height < 100, "the header is one row");
    },
  );
}
