// The first five minutes.
import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { PHONE, figure, pageTest, setUp, settled, visit } from "./harness.js";

setUp();

const count = (page, selector) => page.locator(selector).count();

for (const [screen, options] of Object.entries({ wide: {}, phone: PHONE })) {
  pageTest(`the doors are on the first screen, and step aside once used (${screen})`, options, async (page) => {
    await settled(page);
    const { y, height } = await page.locator(".doors").boundingBox();
    assert.ok(y + height <= page.viewportSize().height, `they end at ${y + height}`);

    // A dialog that is only looked at leads nowhere.
    await page.click("#door-diagnose");
    await page.waitForSelector("#sample-cache");
    await page.keyboard.press("Escape");
    assert.equal(await count(page, ".doors:not(.used)"), 1);

    await page.click("#door-size");
    await page.click("#size-it");
    await page.waitForSelector("#answer:has-text('origin')");
    assert.equal(await count(page, ".doors"), 0);
    await page.goBack();
    await page.click(".doors.used #door-tour");
    await page.waitForSelector("#standing:has-text('1 of 7')");

    await page.goto(page.url().split("#")[0]);
    await page.waitForSelector(".doors.used");
  });
}

pageTest("a bare address folds the errors, and a link keeps them", {}, async (page) => {
  await settled(page);
  assert.equal(await count(page, "[data-figure=errors]"), 0);
  await page.click("#show-errors");
  await page.waitForSelector("[data-figure=errors]");
  await page.click("#show-errors");
  await page.waitForURL(/errors=off/);
  await visit(page, "v=1&alpha=1&n=1000&c=10");
  await page.waitForSelector("[data-figure=errors]");
  assert.equal(await count(page, ".doors"), 0);
  await visit(page, "n=1000&series=sim-arc");
  assert.equal(await count(page, "#show-errors"), 0);
});

pageTest("the opening screen's terms explain themselves, and follow the policy", {}, async (page) => {
  assert.deepEqual(await page.locator(".term").allTextContents(), ["cache", "catalogue", "hits", "LRU"]);
  await page.click(".term:text-is('catalogue')");
  assert.match(await page.textContent("#meaning"), /all the different objects/);
  for (const [help, words] of Object.entries({ law: /Zipf's law/, x: /along the bottom/, pin: /Keeps this curve/ })) {
    await page.click(`[data-help=${help}]`);
    await page.getByRole("note").filter({ hasText: words }).waitFor();
  }
  await page.click("text=What are Che and CT?");
  await page.waitForSelector(".about:has-text('characteristic time')");

  const leading = await page.locator("#answer-policy > option").allTextContents();
  assert.deepEqual(leading, ["LRU", "FIFO", "LFU", "Random", "CLOCK", "ARC"]);
  await page.selectOption("#answer-policy", "s3fifo");
  await page.click(".term:text-is('S3-FIFO')");
  assert.match(await page.textContent("#meaning"), /small queue/);
});

pageTest("on a phone the tour leads to the slider that its note names", PHONE, async (page) => {
  await page.click(".term:text-is('LRU')");
  await page.click("#door-tour");
  for (let step = 1; step < 5; step++) await page.click("#lecture-next");
  await page.click("#try-it");
  const [slider, chart] = [
    await page.locator("#life-slider").boundingBox(),
    await page.locator(".first .plot").boundingBox(),
  ];
  assert.ok(chart.y >= 0 && slider.y > chart.y + chart.height && slider.y < 700);
  assert.equal(await count(page, "#meaning"), 0);
});

pageTest("what a view's question does not need is folded, and one click away", { link: "view=why" }, async (page) => {
  for (const [link, folded] of [
    ["view=why&n=1000&c=50", "tails"],
    ["view=warmup&n=1000&c=50&rate=10&series=sim-lru", "warmup"],
  ]) {
    await visit(page, link);
    await figure(page);
    assert.equal(await count(page, `[data-figure=${folded}]`), 0);
    await page.click("#fold");
    await page.waitForSelector(`#fold ~ [data-figure=${folded}]`);
  }
  await page.click("#open-examples");
  assert.equal(await count(page, "[data-example^=fricker]"), 0);
  await page.click("#papers > summary");
  await page.waitForSelector("#papers .shelf");
  assert.equal(await count(page, "#papers [data-example]"), 40);
});

for (const [where, url] of Object.entries({ served: undefined, offline: pathToFileURL("dist/hitcurve.html").href })) {
  pageTest(`the manual is a click away, and its scenarios open (${where})`, { url }, async (page) => {
    const [manual] = await Promise.all([page.context().waitForEvent("page"), page.click("#manual")]);
    await manual.click("nav >> text=Scenarios and links");
    assert.ok(Math.abs((await manual.locator("#scenario").boundingBox()).y) < 100);
    const [opened] = await Promise.all([page.context().waitForEvent("page"), manual.click("pre a")]);
    await opened.waitForSelector("#answer strong:text-is('23.2%')");
  });
}
