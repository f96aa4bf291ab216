// What is typed is understood, or asked about. A text that is refused stays, with the reason beside it.
import assert from "node:assert/strict";
import { chips, figure, openLog, pageTest, setUp, siteLog, type, unfold } from "./harness.js";

setUp();
const choose = (page, id, words) => page.click(`#${id}-fault button:text-is("${words}")`);

pageTest("an observed hit rate asks what its bare numbers mean", {}, async (page) => {
  await page.click("#open-observed");
  await page.fill("#seen-size-1", "2G");
  await page.fill("#seen-rate-1", "185");
  await type(page, "seen-ttl-1", "300");
  assert.match(await page.textContent("#seen-rate-1-fault"), /185% is not between/);
  await choose(page, "seen-size-1", "2 GiB");
  await choose(page, "seen-ttl-1", "5 min");
  await type(page, "seen-rate-1", "85");
  assert.deepEqual(await page.locator(".pair .hint").allTextContents(), ["2 GiB", "85%", "5 min"]);
  await type(page, "ask-size", "10");
  await choose(page, "ask-size", "10 kB");
  await type(page, "ask-rate", "5k");
  await page.waitForSelector("#answer:has-text('A cache of 2 GiB hits 85.0%')");
  assert.deepEqual(await chips(page), ["objects of 10 kB", "5,000 requests a second"]);

  await page.click("#open-observed");
  await page.click("#use-observed");
  await page.waitForSelector("dialog:not([open])", { state: "attached" });
});

pageTest(
  "a box echoes its reading, and offers the other",
  { link: "size=10kB&c=1GB&rate=100&series=lru-che" },
  async (page) => {
    for (const [id, text, echo, shown] of [
      ["target", "80", "80%", "80%"],
      ["n", "2G", "2,000,000,000 objects", "2 billion"],
      ["f", "2 Hours", "2 h", "2h"],
      ["c", "1200m", "1200 MiB", "1200MiB"],
    ]) {
      await page.fill(`#${id}`, text);
      assert.equal(await page.textContent(".echo"), `Read as ${echo}`);
      await page.press(`#${id}`, "Enter");
      assert.equal(await page.inputValue(`#${id}`), shown);
    }
    await type(page, "f", "300");
    assert.match(await page.textContent("#f-fault"), /^Read as 300 requests/);
    await choose(page, "f", "5 min");
    assert.equal(await page.inputValue("#f"), "5min");

    const before = await figure(page);
    await type(page, "f", "9m");
    assert.deepEqual([await figure(page), await page.inputValue("#f")], [before, "9m"]);
    await choose(page, "f", "9 min");
    await page.waitForURL(/f=9min/);
  },
);

pageTest("a refused option keeps its text, with the reason beside it", {}, async (page) => {
  await openLog(page, siteLog());
  const before = await figure(page);
  for (const [name, text, reason] of [
    ["where", "nonsense", /not a condition/],
    ["where", "colour=red", /no column “colour”/],
    ["block-size", "large", /not a number/],
    ["log-format", "$msec|$host|$request_uri", /./],
  ]) {
    await unfold(page, "data");
    await page.fill(`#data [name=${name}]`, text);
    await page.press(`#data [name=${name}]`, "Tab");
    assert.match(await page.textContent(`#data label:has([name=${name}]) .fault`), reason);
    assert.deepEqual([await page.inputValue(`#data [name=${name}]`), await figure(page)], [text, before]);
  }
});

pageTest(
  "a refused file keeps its format string, and the buttons of the file in use are not for it",
  {},
  async (page) => {
    await openLog(page, siteLog({ verdicts: false }).replaceAll("GET /img", "POST /img"));
    await page.click("#open-file");
    await page.fill("#pasted", "A,5\nB,3");
    await page.click("text=Read the text");
    await page.fill("#import-refusal [name=log-format]", "$msec|$request_uri");
    await page.keyboard.press("Tab");
    await page.waitForSelector("#import-refusal .fault");
    assert.equal(await page.inputValue("#import-refusal [name=log-format]"), "$msec|$request_uri");
    await page.click("#open-file");
    assert.equal(await page.inputValue("#pasted"), "A,5\nB,3");
    await page.keyboard.press("Escape");

    await page.click(".warning-of-file button");
    await page.waitForSelector("#answer:has-text('Counting only cacheable requests, a cache of')");
    assert.equal(await page.locator("#import-refusal").count(), 0);
  },
);
