// Every view but Curve is in a file that the first load leaves out.
import assert from "node:assert/strict";
import { deflateSync } from "node:zlib";
import { legend, pageTest, setUp, settled, type, unfold } from "./harness.js";

setUp();
const QUICK = "alpha=0.8&n=10000&c=100&series=lru-che&errors=off";
const VIEWS = "**/page-*_views.wasm";

let release;
function heldBack(page) {
  const released = new Promise((resolve) => (release = resolve));
  return page.route(VIEWS, (route) => released.then(() => route.continue()));
}
const missing = (page) => page.route(VIEWS, (route) => route.fulfill({ status: 404 }));

pageTest("Curve works without the other views, which wait", { link: QUICK, prepare: heldBack }, async (page) => {
  await settled(page);
  await type(page, "c", "1000");
  assert.equal(await legend(page, "lru-che"), "43.67%");
  for (const view of ["misses", "map", "objects", "warmup", "levels", "step", "why"]) {
    await page.click(`nav [data-view=${view}]`);
    await page.waitForSelector(`main[data-view=${view}][data-busy=true] #answer:has-text('Waiting for this view')`);
  }
  release();
  await settled(page);
  await page.waitForSelector("canvas[role=img]");
});

pageTest("the examples' charts are drawn once the views arrive", { link: QUICK, prepare: heldBack }, async (page) => {
  await page.click("#open-examples");
  await unfold(page, "papers");
  await page.waitForSelector("[data-example=fricker-3b] .sketch:text-is('?')");
  release();
  await page.waitForSelector("[data-example=fricker-3b] .sketch svg");
});

// An exact value starts the workers, which Step through needs too. Offline, Chromium fails to fetch the icon.
const EXACT = "n=100&c=10&series=lru-exact&errors=off";
pageTest(
  "the views are fetched unasked, so they outlast the connection",
  { link: EXACT, expectErrors: true },
  async (page) => {
    await settled(page);
    await page.waitForFunction(() => performance.getEntries().some(({ name }) => name.endsWith("_views.wasm")));
    await page.context().setOffline(true);
    await page.click("nav [data-view=step]");
    await page.click("#skip");
    await page.waitForSelector("#answer:has-text('After')");
    await settled(page);
    assert.equal(await page.locator("#outage").count(), 0);
  },
);

const noteWaiting = (page) =>
  page.addInitScript(() =>
    new MutationObserver(() => {
      globalThis.hasWaited ||= document.getElementById("answer")?.textContent.includes("Waiting for this view");
    }).observe(document, { subtree: true, childList: true, characterData: true }),
  );
const LESSON = deflateSync(`hitcurve lesson 1\n\nStep: Why\nLink: view=why&${QUICK}\n`).toString("base64url");
for (const [name, link] of Object.entries({ view: `view=why&${QUICK}`, lesson: `lesson=${LESSON}` })) {
  pageTest(`a link to a ${name} opens with no wait for the views`, { link, prepare: noteWaiting }, async (page) => {
    await page.waitForSelector("main[data-view=why] canvas[role=img]");
    assert.equal(await page.evaluate(() => globalThis.hasWaited), false);
  });
}

pageTest(
  "a view that cannot be fetched says so, and can be tried again",
  { link: `view=why&${QUICK}`, prepare: missing, expectErrors: true },
  async (page) => {
    await page.waitForSelector("#outage:has-text('This view could not be loaded')");
    await page.click("nav [data-view=curve]");
    await settled(page);
    assert.equal(await page.locator("#outage").count(), 0);
    await page.click("nav [data-view=why]");
    await page.waitForSelector("#outage");
    await page.unroute(VIEWS);
    await page.click("#outage button");
    await settled(page);
    assert.equal(await page.locator("#outage").count(), 0);
  },
);
