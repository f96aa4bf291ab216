// At a projector, and in a frame.
import assert from "node:assert/strict";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { PHONE, pageTest, setUp, settled, visit } from "./harness.js";

setUp();

const VIEWS = ["curve", "misses", "map", "objects", "warmup", "levels", "why", "step"];
const PROJECTOR = { width: 1280, height: 720 };

const overflow = (page) =>
  page.$$eval("html, main", (all) =>
    Math.max(...all.map((box) => Math.max(box.scrollHeight - box.clientHeight, box.scrollWidth - box.clientWidth))),
  );

// Of the page's text, and of all that has been drawn on a canvas.
const smallestType = (page) =>
  page.$$eval("body *", (all) => {
    const hasText = (box) =>
      box.matches("input[type=text], select") ||
      [...box.childNodes].some((node) => node.nodeType === 3 && node.data.trim());
    const shown = all.filter((box) => hasText(box) && box.checkVisibility() && !box.closest(".unseen"));
    const size = (box) => parseFloat(getComputedStyle(box).fontSize) * (box.getScreenCTM?.().a ?? 1);
    return Math.min(...shown.map(size), ...globalThis.drawnSizes);
  });

const recordType = (page) =>
  page.addInitScript(() => {
    const { fillText } = CanvasRenderingContext2D.prototype;
    globalThis.drawnSizes = new Set();
    CanvasRenderingContext2D.prototype.fillText = function (...given) {
      const { a, b } = this.getTransform();
      globalThis.drawnSizes.add(parseFloat(this.font.match(/[\d.]+px/)[0]) * Math.hypot(a, b));
      fillText.apply(this, given);
    };
  });

for (const viewport of [PROJECTOR, { width: 1920, height: 1080 }]) {
  const options = { viewport, link: "mode=present", prepare: recordType };
  pageTest(
    `Present fits ${viewport.width} × ${viewport.height}, and can be read from the back`,
    options,
    async (page) => {
      for (const view of VIEWS) {
        await visit(page, `view=${view}&n=1e4&c=100&mode=present`);
        await settled(page);
        assert.equal(await overflow(page), 0, view);
        assert.ok((await smallestType(page)) >= 20, `${view}: ${await smallestType(page)}`);
        const { height } = await page.locator({ step: ".stepper", levels: ".layouts" }[view] ?? ".plot").boundingBox();
        assert.ok(height > viewport.height / 2, `${view}: ${height}`);
      }
    },
  );
}

pageTest(
  "every example fits a projector, with the controls that it names in sight",
  { viewport: PROJECTOR, link: "mode=present", prepare: recordType },
  async (page) => {
    await page.click("#open-examples");
    const ids = await page.$$eval("[data-example]", (buttons) => buttons.map((button) => button.dataset.example));
    await page.keyboard.press("Escape");
    for (const id of ids) {
      await page.click("#open-examples");
      await page.click(`[data-example="${id}"]`);
      await page.waitForSelector(`#standing:has-text(" of ")`);
      await page.waitForFunction(() => !document.querySelector("#answer").textContent.includes("…"));
      assert.equal(await overflow(page), 0, id);
      assert.ok((await smallestType(page)) >= 20, `${id}: ${await smallestType(page)}`);
      const hidden = await page.$eval(".controls", (list) => {
        const named = [...list.querySelectorAll(".field:has(> .named)")];
        return named.filter((field) => field.getBoundingClientRect().bottom > list.getBoundingClientRect().bottom)
          .length;
      });
      assert.equal(hidden, 0, id);
      const note = await page.$eval("#example > p", (note) => [
        note.textContent,
        note.scrollHeight - note.clientHeight,
      ]);
      assert.ok(note[1] <= 1 && (!/Drag/.test(note[0]) || (await page.locator(".named:visible").count()) > 0), id);
    }
  },
);

pageTest(
  "Page Down answers a question and reveals a guess before it moves on",
  { viewport: PROJECTOR, link: "mode=present" },
  async (page) => {
    const press = async (key, times, expected) => {
      for (let time = 0; time < times; time++) await page.keyboard.press(key);
      await page.waitForSelector(`main:has-text("${expected}")`);
    };
    await page.click("#open-examples");
    await page.click("[data-example=first-cache]");
    await page.waitForSelector("#example:has-text('Which?')");
    await press("PageDown", 1, "B goes: it was requested longest ago");
    assert.doesNotMatch(await page.textContent("#example"), /misses A/);
    await press("PageDown", 1, "FIFO then misses A");
    await press("PageUp", 1, "Which?");
    await press("PageDown", 1, "After 6 requests");
    await press("PageDown", 1, "what does it look like?");
    await press("PageDown", 1, "already hits 40%");
    await press("ArrowRight", 1, "(3 of 7)");
    await press("PageUp", 1, "already hits 40%");
    await press("PageUp", 1, "After 6 requests");

    await visit(page, "view=step&slots=3&pair=fifo,lru&sequence=1,2,3,4,1,2,5,1,2,3,4,5&example=anomaly&mode=present");
    await press("PageDown", 1, "(3 of 5)");
  },
);

pageTest(
  "a quiz on the textbook's string fits a projector",
  { viewport: PROJECTOR, link: "mode=present" },
  async (page) => {
    await page.click("#open-examples");
    await page.click("[data-example=reference-string]");
    await page.click("#guess");
    for (let time = 0; time < 5; time++) await page.keyboard.press("PageDown");
    for (const side of await page.locator(".side").all()) await side.getByText("Miss, none goes").click();
    await page.waitForSelector("#score:text('0 of 3 right')");
    assert.equal(await overflow(page), 0);
    assert.doesNotMatch(await page.textContent("#example"), /15 faults/);
  },
);

pageTest(
  "a copied link leaves Present out",
  { link: "n=1e4&mode=present", permissions: ["clipboard-read", "clipboard-write"] },
  async (page) => {
    await page.click("#open-export");
    await page.click("button:has-text('Copy link')");
    assert.match(await page.evaluate(() => navigator.clipboard.readText()), /#v=1&alpha=1&n=10000&c=1000$/);
    assert.equal(await page.locator("#notices").count(), 0);
  },
);

pageTest(
  "four policies with four frames fit a projector",
  {
    viewport: PROJECTOR,
    link: "view=step&slots=4&pair=fifo,lru,opt,mru&sequence=1,2,3,4,2,1,5,6,2,1,2,3,7,6,3,2,1,2,3,6&step=6&mode=present",
  },
  async (page) => {
    await settled(page);
    assert.equal(await overflow(page), 0);
  },
);

pageTest("a phone ignores Present in a link", { link: "n=1e4&mode=present", ...PHONE }, async (page) => {
  await page.waitForSelector("html.normal");
});

pageTest(
  "from a file, the link and the snippet say that nobody else can open them",
  { url: pathToFileURL(resolve("dist/hitcurve.html")).href },
  async (page) => {
    await page.click("#open-export");
    assert.match(await page.textContent("dialog .on-disk"), /Nobody else can open/);
  },
);

pageTest("the snippet's height fits its content", {}, async (page) => {
  const heights = [];
  for (const link of [
    "n=1e4",
    "view=why&n=1e4&c=100&example=fricker-4",
    "view=step&slots=7&pair=lru,fifo,arc&sequence=1,2,3&step=3",
    "view=misses&n=1e4&f=5000",
  ]) {
    await visit(page, link);
    await settled(page);
    await page.click("#open-export");
    const [, url, height] = (await page.textContent("#embed")).match(/src="(.*?)".*height="(\d+)"/);
    await page.keyboard.press("Escape");
    heights.push(Number(height));
    const framed = await page.context().newPage();
    await framed.goto(url.replaceAll("&amp;", "&"));
    for (const width of [736, 1100]) {
      await framed.setViewportSize({ width, height: Number(height) });
      await settled(framed);
      assert.equal(await overflow(framed), 0, `${link} at ${width}`);
      assert.equal(await framed.$eval(".controls", (list) => list.scrollHeight - list.clientHeight), 0, link);
    }
    await framed.close();
  }
  assert.ok(heights[0] < 700 && heights[2] > heights[0], String(heights));
});
