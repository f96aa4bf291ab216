// A textbook's exercise, loops, and lessons of one's own.
import assert from "node:assert/strict";
import { deflateRawSync } from "node:zlib";
import {
  chips,
  download,
  figure,
  legend,
  native,
  near,
  openLog,
  pageTest,
  setUp,
  settled,
  type,
  unfold,
  visit,
} from "./harness.js";

setUp();

const STRING = "7 0 1 2 0 3 0 4 2 3 0 3 2 1 2 0 1 7 0 1";
const CLIPBOARD = { permissions: ["clipboard-read", "clipboard-write"] };

const row = (page, place) =>
  page
    .locator("#frames .frame")
    .nth(place)
    .locator("td")
    .allTextContents()
    .then((cells) => cells.join(""));
const titles = (page) => page.locator(".step-name span").allTextContents();
const textFile = (text) => ({ name: "week.txt", mimeType: "text/plain", buffer: Buffer.from(text) });

pageTest("a textbook's string is typed in, stepped through and exported", { link: "view=step" }, async (page) => {
  await type(page, "sequence", STRING);
  await type(page, "slots", "3");
  for (const [id, policy] of Object.entries({ first: "fifo", second: "lru", third: "belady", fourth: "clock" })) {
    await page.selectOption(`#${id}-policy`, policy);
  }
  for (let step = 0; step < 4; step++) await page.click("#forward");
  assert.equal(await row(page, 0), "7772");
  await page.click("#skip");
  assert.equal(await row(page, 0), "77722224440000000777");
  await page.click("text=as textbooks do");
  assert.deepEqual(await page.locator(".outcomes b").allTextContents(), [
    " 15 faults",
    " 12 faults",
    " 9 faults",
    " 14 faults",
  ]);
  assert.equal(await page.locator("[data-line^=steady], #alpha").count(), 0);
  assert.equal(await legend(page, "faults3", "faults"), "9");
  assert.equal(String(await download(page, "frames.csv")), native(["link", page.url(), "--figure", "frames"]));
  assert.match(String(await download(page, "frames.svg")), /FIFO: 15 faults/);
  assert.match(String(await download(page, "worksheet.svg")), /FIFO: _+ faults/);
  await page.selectOption("#third-policy", "");
  await type(page, "sequence", "x<b>y home x<b>y");
  assert.deepEqual([await page.locator(".side").count(), await row(page, 1)], [3, "homehome"]);
  assert.equal(await page.textContent("#frames .object"), "x<b>y");
});

pageTest("the same string as a file is twenty requests", {}, async (page) => {
  await openLog(page, `${STRING}\n`, "string.txt");
  await type(page, "c", "3");
  assert.equal(await figure(page), "40.0%");
  await page.click("#step-through-file");
  assert.equal(await page.inputValue("#sequence"), STRING);
});

pageTest("a loop is a slider, with a cliff", { link: "alpha=0.8&n=1e4&c=3500" }, async (page) => {
  await page.click("#locality summary");
  await type(page, "loop", "1000");
  await type(page, "loop-share", "30");
  assert.equal(await figure(page), "73.2%");
  near(parseFloat(await legend(page, "random-che")), 61.84, 0.01);
  assert.match(await page.textContent("#tiles"), /cliff/);
  await page.press("#loop-slider", "End");
  await page.waitForSelector(".chip:has-text('30% in a scan')");
  await page.click(".chip");
  assert.deepEqual([await chips(page), await page.inputValue("#loop")], [[], "none"]);
});

pageTest(
  "a lesson is written, survives a reload, and opens from its link and its file",
  { link: "n=1e4", ...CLIPBOARD },
  async (page) => {
    const note = "<img src=x onerror=alert(1)> *plain*\nStep: two lines";
    await page.click("#open-examples");
    await page.click("#write-lesson");
    await page.fill("#lesson-title", "Week 3");
    for (const [link, title] of [
      ["alpha=0.5&n=1e4", "Flat"],
      ["n=7", "Spare"],
      ["view=why&n=1e4&c=100", "Why"],
    ]) {
      await page.keyboard.press("Escape");
      await visit(page, link);
      await page.click("#add-step");
      await page.fill("#step-title", title);
    }
    await page.fill("#step-note", note);
    await page.selectOption("#step-chart", "integrand");
    for (const id of ["step-1-delete", "take-back", "step-2-delete", "step-2-move-up"]) await page.click(`#${id}`);
    await page.reload();
    await page.click("#edit-lesson");
    assert.deepEqual(await titles(page), ["Why", "Flat"]);
    await page.click("dialog .copy");
    const link = await page.evaluate(() => navigator.clipboard.readText());
    const [saved] = await Promise.all([page.waitForEvent("download"), page.click("#save-lesson")]);
    const text = String(Buffer.concat(await (await saved.createReadStream()).toArray()));

    const student = await page.context().newPage();
    await student.goto(link);
    assert.equal(await student.textContent("#example > p"), `Why. ${note}`);
    assert.equal(await student.getAttribute(".chart.first", "data-figure"), "integrand");
    await student.click("#lecture-next");
    assert.equal(await student.inputValue("#alpha"), "0.5");
    await student.click("#open-file");
    await student.setInputFiles("#file", textFile(text.replace("Week 3", "Week 4")));
    await student.waitForSelector("#standing:text('Week 4 (1 of 2)')");
  },
);

pageTest("a step keeps its place in other views, and leads back once the sliders have moved", {}, async (page) => {
  await page.click("#open-examples");
  await page.click("[data-example=why-lru]");
  const address = await page.waitForURL(/why-lru/).then(() => page.url());
  await page.click("[data-view=objects]");
  await page.waitForSelector("#standing:text('another view')");
  await page.click("button[data-view=curve]");
  await page.waitForSelector("#standing:text('(5 of 7)')");
  await page.waitForSelector("#unzoom");
  await type(page, "alpha", "1.3");
  await page.waitForSelector("#standing:text('The sliders have moved')");
  await page.click("[data-view=objects]");
  await page.click("#back-to-step");
  await page.waitForURL(address);

  await page.click("#open-examples");
  await unfold(page, "papers");
  await page.click("[data-example=coupon-3]");
  assert.ok((await page.locator("[data-figure=regions]").boundingBox()).y < 400);
});

pageTest(
  "a shelf is copied as a start, and a damaged or oversized lesson loses nothing",
  { link: "n=1e4" },
  async (page) => {
    await page.click("#open-examples");
    await page.click("[aria-label='Copy to your lesson: Page replacement']");
    const long = `hitcurve lesson 1\n${"Step:\nLink: n=5\n".repeat(101)}`;
    await page.setInputFiles("#lesson-file", textFile(long));
    await page.waitForSelector("#lesson-fault:has-text('101 steps')");
    assert.equal((await titles(page)).length, 5);
    await page.setInputFiles("#lesson-file", textFile("hitcurve lesson 1\nStep: Other\nLink: n=5"));
    await page.waitForSelector("#former-drafts");
    await page.fill("#lesson-title", "Typed over");
    await page.setInputFiles("#lesson-file", textFile("hitcurve lesson 1\nStep: Other\nLink: n=5"));
    await page.waitForSelector("#former-drafts :text('Typed over, 1 step')");
    await page.reload();
    await page.click("#edit-lesson");
    assert.deepEqual(await titles(page), ["Other"]);
    await page.click("#former-drafts :text('Page replacement, 5 steps')");
    await page.click("#play-lesson");
    await page.waitForSelector("#standing:text('Page replacement (1 of 5)')");
    for (const [code, cause] of [
      ["eJzLyCxJLi0qS1XISS0", "damaged"],
      [deflateRawSync(Buffer.alloc(1e8, 32)).toString("base64url"), "200 kB"],
    ]) {
      await visit(page, `n=50&lesson=${code}`);
      await page.waitForSelector(`#notices:has-text("${cause}")`);
      await settled(page);
    }
    await page.evaluate(() => localStorage.setItem("hitcurve-lesson", "hitcurve lesson 2\nTitle: later"));
    await page.reload();
    await page.click("#edit-lesson");
    const [saved] = await Promise.all([page.waitForEvent("download"), page.click("#rescue")]);
    assert.match(String(Buffer.concat(await (await saved.createReadStream()).toArray())), /Title: later/);
  },
);

pageTest("a note that is mended while it plays shows in its place, and in the link", {}, async (page) => {
  await page.click("#open-examples");
  await page.click("[aria-label='Copy to your lesson: Page replacement']");
  await page.click(".step-name >> nth=1");
  await page.click("#show-step");
  await page.click("#edit-lesson");
  await page.fill("#step-note", "Mended");
  await page.click("#step-2-move-up");
  await page.keyboard.press("Escape");
  await page.waitForURL(/example=1/);
  const student = await page.context().newPage();
  await student.goto(page.url());
  for (const reader of [page, student]) {
    assert.equal(await reader.textContent("#example > p"), "More frames, more faults. Mended");
  }
});

pageTest("a cache of a few bytes is set byte by byte", {}, async (page) => {
  await page.click("#open-examples");
  await unfold(page, "papers");
  await page.click("[data-example=hasslinger-4]");
  await type(page, "c", "48");
  await page.press("#c-slider", "ArrowRight");
  await page.waitForSelector("#answer:has-text('49 B')");
  assert.equal(await figure(page), "16.8%");
});
