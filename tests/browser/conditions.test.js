// Whatever changes the answer is in sight, can be taken away alone, and is not lost on the way.
import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import {
  chips,
  download,
  figure,
  keep,
  near,
  openLog,
  pageTest,
  setUp,
  siteLog,
  type,
  unfold,
  visit,
} from "./harness.js";

setUp();
const remove = (page, text) => page.click(`.chip:has-text("${text}")`);
const series = (page) => page.$$eval("[data-figure=curve] [data-line]", (all) => all.map((line) => line.dataset.line));
const INFO =
  "used_memory:33554432\nmaxmemory:33554432\nmaxmemory_policy:volatile-lfu\nevicted_keys:90000\n" +
  "keyspace_hits:120000\nkeyspace_misses:110000\ndb0:keys=29000,expires=5000,avg_ttl=0\n";

async function pasteStatistics(page, text) {
  await page.evaluate((text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    document.body.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
  }, text);
}

pageTest("the first screen has no chip, and reserved memory has one", {}, async (page) => {
  assert.equal(await page.locator("#conditions").count(), 0);
  await pasteStatistics(page, INFO);
  await page.click("#drop-observed");
  await type(page, "c", "16MiB");
  assert.equal(await figure(page), "0%");
  assert.match(await page.textContent(".doubt"), /no room for objects, because 27\.\d MB of it is reserved/);
  await remove(page, "reserved");
  assert.ok(parseFloat(await figure(page)) > 50);
  assert.deepEqual(await chips(page), ["objects of 1.157 kB"]);
});

pageTest("a correction outlasts Undo all changes, and each what-if goes alone", {}, async (page) => {
  await openLog(page, siteLog());
  const logged = await figure(page);
  assert.equal(await keep(page, "/img/*.png", "101s"), logged);
  assert.match(await page.textContent("#answer"), /^Your cache hit/);
  await page.click("[data-lever=query] .try");
  const withKey = await figure(page);
  await page.click("#ttl-what-if");
  assert.notEqual(await keep(page, "/page/*", "60"), withKey);
  assert.deepEqual(await chips(page), [
    "/page/* kept for 1 min",
    "key without utm_source",
    "/img/*.png kept for 101 s",
  ]);
  await remove(page, "/page/*");
  assert.equal(await figure(page), withKey);
  await page.click("#as-it-was");
  assert.deepEqual([await figure(page), await chips(page)], [logged, ["/img/*.png kept for 101 s"]]);
});

pageTest("what-ifs outlast a corrected size, and a look at an ideal cache", {}, async (page) => {
  await openLog(page, siteLog());
  await type(page, "c", "64m");
  await type(page, "now", "32m");
  const before = [await keep(page, "/page/*", "11"), await chips(page)];
  assert.deepEqual(before[1], ["resized to 64 MiB", "its size is 32 MiB", "/page/* kept for 11 s"]);
  await page.click("#to-ideal");
  await page.waitForSelector("#answer:has-text('An ideal cache')");
  await page.click("nav [data-view=misses]");
  assert.deepEqual([await figure(page), await chips(page)], before);
});

pageTest("after statistics F is a what-if, and the size outlasts a mix", {}, async (page) => {
  await pasteStatistics(page, INFO);
  const observed = await figure(page);
  for (const law of ["mix", "zipf"]) await page.selectOption("#law", law);
  assert.deepEqual([await figure(page), await page.inputValue("#c")], [observed, "32MiB"]);
  await type(page, "f", "1000");
  assert.ok(parseFloat(await figure(page)) < parseFloat(observed) - 5);
});

pageTest("a filtered diagnosis says so, and its export and its command have it all", {}, async (page) => {
  await openLog(page, siteLog());
  await unfold(page, "data");
  await page.fill("#data [name=where]", "target~/page/ && status=200");
  await page.keyboard.press("Enter");
  await figure(page);
  assert.match(await page.textContent("#answer"), /^Of the rows where target~\/page\/ and status=200, your cache hit/);
  await remove(page, "status=200");
  await figure(page);
  await pasteStatistics(page, INFO.replaceAll("33554432", "1300000"));
  await figure(page);
  await keep(page, "/page/*", "11s");
  await type(page, "ttl-scale", "3");
  await figure(page);
  const html = String(await download(page, "misses.html"));
  assert.match(
    html,
    /What if:<\/b> TTLs × 3.*Known:.*Redis LFU.*kept for 11 s.*Filtered:<\/b> rows where target~\/page\/</s,
  );

  await page.click("#open-export");
  const command = (await page.textContent("#command")).replace("hitcurve", `'${process.env.HITCURVE}'`);
  const cwd = mkdtempSync(join(tmpdir(), "hitcurve-"));
  writeFileSync(join(cwd, "own.log"), siteLog());
  const printed = execSync(command, { cwd, encoding: "utf8", stdio: "pipe" }).replaceAll("\n", " ");
  rmSync(cwd, { recursive: true });
  for (const id of ["#answer", "#details"]) assert.ok(printed.includes(await page.textContent(id)), printed);
});

pageTest(
  "the map's formula, a policy's lever and Warm-up leave the curve its series",
  { link: "n=1e4&c=100&requests=1e5" },
  async (page) => {
    const before = await series(page);
    await page.click("nav [data-view=map]");
    await page.selectOption("#map-formula", "s3fifo-che");
    await page.waitForSelector("#answer:has-text('S3-FIFO')");
    await page.click("nav [data-view=curve]");
    assert.deepEqual(await series(page), before);

    await page.click("nav [data-view=misses]");
    const hit = parseFloat(await figure(page));
    const gain = parseFloat(await page.textContent("[data-lever=series] .gain"));
    await page.click("[data-lever=series] .try");
    near(parseFloat(await figure(page)), hit + gain, 0.11);
    await page.click("nav [data-view=warmup]");
    await page.click("#add-series");
    await page.check("input[name=sim-arc]");
    await page.keyboard.press("Escape");
    await page.click("nav [data-view=curve]");
    const after = await series(page);
    assert.ok(
      [...before, "sim-arc"].every((name) => after.includes(name)),
      String(after),
    );
  },
);

pageTest(
  "a mix gets back its size, and its TTLs their rate",
  { link: "c=5000&series=lru-che&errors=off" },
  async (page) => {
    await page.selectOption("#law", "mix");
    await type(page, "c", "10GB");
    await type(page, "class-0-6", "5min");
    await type(page, "ask-rate", "100");
    await page.waitForURL(/5min/);
    const before = await figure(page);
    await page.selectOption("#law", "zipf");
    assert.equal(await page.inputValue("#c"), "5,000");
    await page.selectOption("#law", "mix");
    assert.equal(await page.inputValue("#c"), "10GB");

    await remove(page, "100 requests a second");
    assert.deepEqual([await figure(page), await page.inputValue("#class-0-6")], [before, "30000"]);
    assert.match(await page.textContent("#notices"), /Converted for now.*the classes' TTLs/);
    await page.click("#more summary");
    await type(page, "rate", "200");
    assert.deepEqual([await page.inputValue("#class-0-6"), await page.locator("#notices").count()], ["5min", 0]);
  },
);

pageTest("headlines name the real limit, and agree with the controls", {}, async (page) => {
  const said = async (link) =>
    [await visit(page, `${link}&requests=1e4`), await figure(page), await page.textContent(".answer")][2];
  assert.match(await said("view=misses&alpha=0.8&n=1e6&c=10000&f=100000"), /Memory is the limit.*TTL at most 0\.1/);
  assert.match(await page.textContent("[data-part=expired]"), /would have been evicted anyway/);
  assert.match(await said("view=warmup&alpha=0.8&n=1e6&c=2e5&f=5000"), /warm after about 5,000 requests/);
  const levels = "view=levels&alpha=0.8&n=1e6&server=redis&size=100B&c=8MiB";
  const unset = await said(levels);
  assert.equal(await said(`${levels}&c2=${await page.inputValue("#c2")}`), unset);
  await said("n=1e4&c=100&series=sim-arc");
  await page.click("#pin");
  await figure(page);
  assert.match(await page.textContent("[data-line=pinned-sim-arc] .value"), /\d/);
});
