// Starting from what the owner of a cache knows.
import assert from "node:assert/strict";
import { legend, pageTest, PHONE, settled, setUp, tile, type } from "./harness.js";

setUp();

const info = (evicted) =>
  `# Memory\nused_memory:1000000000\nmaxmemory:1000000000\nmaxmemory_policy:allkeys-lru\n# Stats\nevicted_keys:${evicted}\n` +
  "keyspace_hits:7000000\nkeyspace_misses:3000000\n# Keyspace\ndb0:keys=2000000,expires=0,avg_ttl=0\n";

pageTest("a size in bytes and a time ask for what they lack, right there", { link: "series=lru-che" }, async (page) => {
  await type(page, "c", "2GB");
  await page.waitForSelector("#ask-size:focus");
  await type(page, "ask-size", "2MB");
  await page.waitForSelector("#answer:has-text('A cache of 2 GB (0.1% of the catalogue) hits 40.3%')");
  await type(page, "f", "5min");
  await type(page, "ask-rate", "lots");
  await page.waitForSelector("#ask-rate-fault");
  await type(page, "ask-rate", "10");
  await page.waitForURL(/f=5min&rate=10/);
  assert.equal(await page.locator(".ask").count(), 0);
  await type(page, "n", "2 billion");
  assert.equal(await page.inputValue("#n"), "2 billion");
});

pageTest("one observed hit rate gives a curve through it", PHONE, async (page) => {
  await page.click("#open-observed");
  await page.fill("#seen-size-1", "2GB");
  await type(page, "seen-rate-1", "85");
  await type(page, "ask-size", "1kB");
  await page.waitForSelector("#answer:has-text('A cache of 2 GB hits 85.0%')");
  await type(page, "c", "4GB");
  assert.match(await page.textContent("#details"), /estimate from what you observed: expect 86% to/);
  await page.click("#open-observed");
  await page.click("#add-observed");
  await page.fill("#seen-size-2", "4GB");
  await type(page, "seen-rate-2", "80%");
  assert.match(await page.textContent("#seen-fault"), /larger cache hits less/);
  await type(page, "seen-rate-2", "88%");
  await page.waitForSelector("#details:has-text('Twice the size hits 88.0%')");
  await page.click("#drop-observed");
  assert.match(await page.textContent("#answer"), /hits 85.0%/);
  assert.equal(await page.locator("#alpha-slider").count(), 1);
});

pageTest("pasted statistics give the server's point, or say that size is not the limit", {}, async (page) => {
  for (const [evicted, said, answer] of [
    [0, /size is not the limit/, /1,000 objects/],
    [1_000_000, /2,000,000 objects, at about 500 B/, /A cache of 1 GB hits 70.0%/],
  ]) {
    await page.click("#open-observed");
    await page.fill("#statistics", info(evicted));
    await page.click("#read-statistics");
    assert.match(await page.textContent("#notices"), said);
    assert.match(await page.textContent("#answer"), answer);
  }
});

pageTest("a server turns memory into objects", { link: "alpha=0.8&size=100B&c=8MiB&series=lru-che" }, async (page) => {
  await page.selectOption("#answer-policy", "memcached");
  await page.selectOption("#server", "memcached");
  await type(page, "key-size", "12");
  await settled(page);
  assert.match(await page.textContent("#answer"), /holds about 43,700 objects and hits (39|40)/);
  assert.match(await tile(page, "Memory for each"), /^192 B/);
});

pageTest("the Policy menu chooses the answer, at any size", { link: "alpha=0.8&n=1e9&c=1e7" }, async (page) => {
  await page.selectOption("#answer-policy", "s3fifo");
  assert.match(await page.textContent("#answer"), /hits 36.9% of requests under S3-FIFO/);
  await page.selectOption("#answer-policy", "arc");
  await settled(page);
  assert.match(await page.textContent(".answer"), /under ARC.*scaled-down simulation/);
  assert.equal(await legend(page, "s3fifo-che", "lead"), "+10");
  assert.deepEqual((await page.locator(".facts tbody th").allTextContents()).slice(2), ["LRU", "Random"]);
});

pageTest("controls and series explain themselves", {}, async (page) => {
  assert.equal(await page.textContent("#skew-meaning"), "The top 1% of objects get 68% of requests.");
  await page.press("[data-help=f]", "Enter");
  assert.match(await page.textContent(".help"), /time to live/);
  await page.click("#explain-series");
  await page.waitForSelector(".about:has-text('Fagin')");
  await page.click("#more summary");
  await page.click("#locality summary");
  await page.waitForSelector("#burst");
  const unexplained = await page.$$eval(".controls .label:not(:has(.explain))", (all) =>
    all.map((label) => label.textContent),
  );
  assert.deepEqual(unexplained, []);
});
