// Figures for a paper or a slide.
import assert from "node:assert/strict";
import {
  chips,
  columns,
  download,
  figure,
  legend,
  native,
  near,
  openLog,
  pageTest,
  setUp,
  siteLog,
  type,
} from "./harness.js";

setUp();

const names = (page) => page.locator("[data-figure=curve] [data-line] .name").allTextContents();

pageTest("a family is drawn from Compare, and its command prints the same columns", {}, async (page) => {
  await page.click("#add-series");
  await page.fill("#each", "0.6, 7");
  await page.click("#draw-each");
  assert.match(await page.textContent(".family [role=alert]"), /alpha cannot be “7”/);
  await page.fill("#each", "0.6, 0.8, 1");
  await page.press("#each", "Enter");
  await figure(page);
  assert.deepEqual(await names(page), ["LRU, Che, α = 0.6", "LRU, Che, α = 0.8", "LRU, Che, α = 1"]);

  const own = columns(await download(page, "curve.csv"));
  await page.click("#open-export");
  const printed = columns(native((await page.textContent("#command")).split(" ").slice(1)));
  assert.deepEqual(Object.keys(own), Object.keys(printed));
  printed.c.forEach((c, row) =>
    near(own["lru-che_alpha_0.8"][own.c.indexOf(c)], printed["lru-che_alpha_0.8"][row], 1e-12),
  );
  await page.keyboard.press("Escape");

  // With α along the axis there can be no curve for each α, so the family waits.
  await page.click("[data-set='x=alpha']");
  assert.match(await page.textContent("#notices"), /the family of curves/);
  await page.click("[data-set='x=c']");
  await page.waitForSelector("[data-line='lru-che_alpha_0.6']");
});

pageTest("four pins are named by what differs, and each can be taken away", {}, async (page) => {
  for (const alpha of ["0.5", "0.6", "0.7", "0.8"]) {
    await page.click("#pin");
    await type(page, "alpha", alpha);
  }
  assert.deepEqual(
    await chips(page),
    ["1", "0.5", "0.6", "0.7"].map((alpha) => `pinned: α = ${alpha}`),
  );
  assert.ok(await page.isDisabled("#pin"));
  await page.click(".chip:has-text('0.5')");
  await page.reload();
  await figure(page);
  assert.deepEqual((await names(page)).slice(-3), ["LRU, Che, α = 1", "LRU, Che, α = 0.6", "LRU, Che, α = 0.7"]);
  assert.equal(await legend(page, "pinned-lru-che"), "40.31%");
  await page.click("#open-export");
  const link = (await page.textContent("#command")).match(/^hitcurve link '(.+)'$/)[1];
  assert.ok("pinned4-lru-che" in columns(native(["link", `${link}&series=lru-che`])));
});

pageTest("a pinned trace stays beside the next file, even of the same name", {}, async (page) => {
  await openLog(page, siteLog({ lines: 2000, verdicts: false }));
  await type(page, "c", "20kB");
  await figure(page);
  const first = await legend(page, "lru-exact");
  await page.click("#pin");
  await openLog(page, siteLog({ lines: 300, verdicts: false }));
  await page.waitForSelector(".chip:has-text('own.log (earlier)')");
  await figure(page);
  assert.equal(await legend(page, "pinned-lru-exact"), first);
  assert.notEqual(await legend(page, "lru-exact"), first);
  assert.equal(await page.locator(".doubt").count(), 0);
  assert.equal(await page.locator("#tiles dt:has-text('against the pin')").count(), 1);
});

pageTest("an export is set for a column or a slide", { link: "n=1e4&series=lru-che&q=0.5" }, async (page) => {
  assert.match(String(await download(page, "curve.svg")), /Hit rate against C[^]*C = 1,000 objects, F = ∞, q = 0.5/);
  await page.click("#open-export");
  for (const selector of ["[data-format=column]", "#with-title", "#with-marker"]) await page.click(selector);
  await page.waitForSelector("#sheet svg[width='336']");
  await page.keyboard.press("Escape");
  const column = String(await download(page, "curve.svg"));
  assert.match(column, /^<svg width="336"/);
  assert.doesNotMatch(column, /against C|C = 1,000|>\s*C\s*</);

  await page.click("#open-export");
  await page.click("[data-format=slide]");
  await page.keyboard.press("Escape");
  const png = await download(page, "curve.png");
  assert.deepEqual([png.readUInt32BE(16), png.readUInt32BE(20)], [1920, 1080]);
});
