// Every finished change is one step, with what belongs to a file too.
import assert from "node:assert/strict";
import { chips, figure, keep, openLog, pageTest, setUp, site, siteLog, type, unfold } from "./harness.js";

setUp();
const QUICK = "n=1e4&c=100&series=lru-che&errors=off";

async function linkOf(page) {
  await page.waitForTimeout(500);
  return new URL(page.url()).hash;
}

async function drag(page, selector, ...places) {
  const { x, y, width, height } = await page.locator(selector).boundingBox();
  await page.mouse.move(x + width * places[0], y + height / 2);
  await page.mouse.down();
  for (const place of places.slice(1)) {
    await page.mouse.move(x + width * place, y + height / 2, { steps: 4 });
    await page.waitForTimeout(450);
  }
  await page.mouse.up();
}

const WAYS = {
  "the browser": [(page) => page.goBack(), (page) => page.goForward()],
  keys: [(page) => page.keyboard.press("Control+z"), (page) => page.keyboard.press("Control+Shift+z")],
  buttons: [(page) => page.click("#undo"), (page) => page.click("#redo")],
};

for (const [way, [back, forward]] of Object.entries(WAYS)) {
  pageTest(`each change is one step, by ${way}`, { link: `v=1&alpha=1&n=10000&c=100&errors=off` }, async (page) => {
    const changes = [
      () => type(page, "target", "80"),
      async () => [await page.fill("#c", "500"), await page.press("#c", "Tab")],
      () => page.click("#pin"),
      () => page.selectOption("#answer-policy", "s3fifo"),
      () => drag(page, "#alpha-slider", 0.3, 0.2, 0.45),
      async () => [await type(page, "c", "2GB"), await type(page, "ask-size", "1MB")],
      () => page.click("nav [data-view=map]"),
      () => drag(page, ".pad", 0.3, 0.5, 0.6),
      async () => {
        await page.focus("#n-slider");
        for (let repeat = 0; repeat < 5; repeat++) await page.keyboard.down("ArrowRight");
        await page.keyboard.up("ArrowRight");
      },
    ];
    const links = [await linkOf(page)];
    for (const change of changes) {
      await change();
      links.push(await linkOf(page));
    }
    assert.equal(new Set(links).size, links.length);
    for (const link of links.slice(0, -1).reverse()) {
      await back(page);
      await page.waitForFunction((link) => location.hash === link, link);
    }
    assert.deepEqual([await page.inputValue("#c"), await page.inputValue("#target")], ["100", ""]);
    assert.equal(await page.getAttribute("#undo", "aria-disabled"), "true");
    for (const link of links.slice(1)) {
      await forward(page);
      await page.waitForFunction((link) => location.hash === link, link);
    }
    await page.waitForSelector("#redo[aria-disabled=true]");
  });
}

pageTest(
  "typing and then clicking are two steps, and unentered text has its own undo",
  { link: QUICK },
  async (page) => {
    await page.fill("#c", "200");
    await page.click("#pin");
    await page.click("#undo");
    await page.waitForSelector("#pin:text-is('Pin this curve')");
    await page.locator("#c").pressSequentially("7");
    await page.keyboard.press("Control+z");
    assert.deepEqual([await page.inputValue("#c"), (await linkOf(page)).includes("c=200")], ["200", true]);
  },
);

pageTest("Undo reaches past the browser's own limit, and never leaves the page", { link: QUICK }, async (page) => {
  for (let step = 0; step < 60; step++) await page.press("#alpha-slider", "ArrowRight");
  for (let step = 0; step < 70; step++) await page.keyboard.press("Control+z");
  await page.waitForSelector("#undo[aria-disabled=true]");
  assert.equal(await page.inputValue("#alpha"), "1");
  for (let step = 0; step < 70; step++) await page.keyboard.press("Control+y");
  await page.waitForSelector("#redo[aria-disabled=true]");
  assert.equal(await page.inputValue("#alpha"), "1.6");
});

pageTest("in a frame the steps stay out of the outer page's history", {}, async (page) => {
  const body = `<iframe src="index.html#${QUICK}&mode=embed" width="1200" height="700"></iframe>`;
  await page.route("**/notes.html", (route) => route.fulfill({ contentType: "text/html", body }));
  await page.goto(`${site.url}notes.html`);
  const [box, entries] = [page.frameLocator("iframe").locator("#c"), await page.evaluate(() => history.length)];
  for (const size of ["200", "300"]) {
    await box.fill(size);
    await box.press("Enter");
  }
  await box.press("Control+z");
  assert.deepEqual([await box.inputValue(), await page.evaluate(() => history.length)], ["200", entries]);
});

pageTest("Back keeps the typed TTLs of a log, one at a time", {}, async (page) => {
  await openLog(page, siteLog({ verdicts: false }));
  await type(page, "c", "1MB");
  await page.click("nav [data-view=misses]");
  await page.waitForSelector("#groups");
  const figures = [await figure(page), await keep(page, "/img/*.png", "5s"), await keep(page, "/page/*", "never")];
  assert.equal(new Set(figures).size, 3);
  await page.click("nav [data-view=map]");
  for (const expected of figures.toReversed()) {
    await page.goBack();
    assert.equal(await figure(page), expected);
  }
  await page.goForward();
  assert.equal(await figure(page), figures[1]);
  assert.doesNotMatch(await linkOf(page), /img|png/);
});

pageTest("Undo goes back through a Try, a filter and another file", {}, async (page) => {
  const state = async () => [await figure(page), await chips(page), await page.textContent(".hint.file")];
  await openLog(page, siteLog(), "first.log");
  const states = [await state()];
  const changes = [
    () => page.click("[data-lever=query] .try"),
    () => page.click("[data-lever=rule] .try"),
    async () => [
      await unfold(page, "data"),
      await page.fill("#data [name=where]", "target~/page/"),
      await page.keyboard.press("Enter"),
    ],
    () => openLog(page, siteLog({ ttl: 30, lines: 5000 }), "second.log"),
  ];
  for (const change of changes) {
    await change();
    states.push(await state());
  }
  assert.equal(new Set(states.map(String)).size, states.length);
  for (const [move, expected] of [
    ...states
      .slice(0, -1)
      .reverse()
      .map((one) => ["goBack", one]),
    ...states.slice(1).map((one) => ["goForward", one]),
  ]) {
    await page[move]();
    assert.deepEqual(await state(), expected, move);
  }
});

pageTest("after a reload a log gets everything back, and another gets nothing", {}, async (page) => {
  await openLog(page, siteLog(), "access.log");
  await unfold(page, "data");
  await page.fill("#data [name=where]", "target!~/img/1");
  await page.keyboard.press("Enter");
  await figure(page);
  await type(page, "now", "8m");
  await figure(page);
  await keep(page, "/img/*.png", "101s");
  await page.click("[data-lever=rule] .try");
  await type(page, "ttl-scale", "2");
  const before = [await figure(page), await chips(page)];
  assert.equal(before[1].length, 5);
  assert.doesNotMatch(await linkOf(page), /img|page/);

  await page.reload();
  await page.waitForSelector("#notices:has-text('made from a file, access.log')");
  await openLog(page, siteLog({ ttl: 30, lines: 5000 }), "access.log");
  assert.deepEqual([await chips(page), await page.inputValue("#now")], [[], "auto"]);
  await openLog(page, siteLog(), "renamed.log");
  assert.deepEqual([await figure(page), await chips(page)], before);
});
