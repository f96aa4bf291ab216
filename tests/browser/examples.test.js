import assert from "node:assert/strict";
import { columns, download, legend, native, near, openExamples, pageTest, setUp, settled, type } from "./harness.js";

setUp();

// Figures from the papers and from tests/reference, as the page words them.
const KNOWN = {
  "fricker-4": "about 110.8 requests",
  "fricker-table-1": "hits 32.8% of bytes",
  "fricker-6": "hits 72.1% of bytes",
  "hasslinger-1": "1,501 requests",
  "hasslinger-3": "8.2 percentage points below the exact value",
  "hasslinger-3-ct": "5.2 percentage points above the exact value",
  "hasslinger-table-1": "1.3 percentage points above the exact value",
  "hasslinger-4": "hits 31.1% of requests",
  "coupon-1-2": "LRU has 2 hits",
  "vanichpun-table-1": "Verdict: not comparable",
  "vanichpun-table-1-climb": "Verdict: not comparable",
  "vanichpun-a": "Verdict: flatter",
  "vanichpun-b": "Verdict: not comparable",
  "vanichpun-c": "Verdict: flatter",
};

pageTest("every example opens, and its answer has the native program's numbers", {}, async (page) => {
  await openExamples(page);
  const ids = await page.$$eval("[data-example]", (buttons) => buttons.map((button) => button.dataset.example));
  await page.keyboard.press("Escape");
  assert.ok(ids.length >= 40 && Object.keys(KNOWN).every((id) => ids.includes(id)));
  for (const id of ids) {
    await openExamples(page);
    await page.click(`[data-example="${id}"]`);
    await page.waitForSelector("#example");
    assert.equal(await page.locator("#notices").count(), 0, id);
    if (await page.locator("#reveal").count()) await page.click("#reveal");
    // No answer rests on a simulation, so the second opinion can skip most of them.
    const series = page.url().match(/series=([^,&]+)/)?.[1] ?? "lru-che";
    const link = `${page.url()}&requests=1000&points=2${/view=/.test(page.url()) ? "" : `&series=${series}`}`;
    const answer = native(["link", link], "", "stderr").split("\n")[0];
    assert.match(answer, /\d/);
    await page
      .waitForFunction((answer) => document.querySelector("#answer").textContent === answer, answer)
      .catch(async () => assert.equal(await page.textContent("#answer"), answer, id));
    if (KNOWN[id]) await page.waitForSelector(`main:has-text("${KNOWN[id]}")`);
  }
});

pageTest(
  "Vanichpun's Table 1 is in the miss stream's table",
  { link: "view=levels&alpha=3&n=4&c=3&c2=2&requests=1e4" },
  async (page) => {
    await page.click("#fold");
    await page.waitForSelector("[data-figure=misses]");
    await settled(page);
    const stream = columns(await download(page, "misses.csv"))["lru-exact"];
    [0.0118, 0.2031, 0.3853, 0.3998].forEach((printed, rank) => near(stream[rank], printed, 5e-5));
  },
);

pageTest(
  "exact values reach 10¹² objects",
  { link: "alpha=0.8&n=1e12&c=1e9&series=lru-exact,random-exact" },
  async (page) => {
    await settled(page);
    assert.equal(await legend(page, "random-exact"), "13.39%");
    const table = columns(await download(page, "curve.csv"));
    near(table["lru-exact"][table.c.indexOf(1e9)], 0.147386193386, 1e-8);
  },
);

pageTest("the gallery shows small charts, and the lecture goes on with Next and Back", {}, async (page) => {
  await openExamples(page);
  await page.waitForSelector("#papers .shelf:last-child li:last-child .sketch svg");
  await page.click("[data-example=first-cache]");
  await page.focus("#lecture-next");
  for (let step = 2; step <= 7; step++) {
    await page.keyboard.press("Enter");
    await page.waitForSelector(`#example:has-text("(${step} of 7)")`);
  }
  assert.equal(await page.getAttribute("#lecture-next", "aria-disabled"), "true");
  await page.click("#lecture-back");
  await page.waitForSelector("#example:has-text('(6 of 7)')");
  await page.click("#lecture-back");
  await page.waitForSelector("#example:has-text('Why the world runs LRU')");
  await type(page, "life", "10,000");
  await settled(page);
  assert.ok(parseFloat(await legend(page, "sim-lfu")) < parseFloat(await legend(page, "lru-che")) - 8);
});
