// Fingers, pointers and small screens.
import assert from "node:assert/strict";
import { download, figure, near, pageTest, PHONE, settled, setUp, visit } from "./harness.js";

setUp();
const FINGER = { ...PHONE, isMobile: true };

async function swipe(page, selector, from, [right, down]) {
  await page.$eval(selector, (slider) => slider.scrollIntoView({ block: "end" }));
  const box = await page.locator(selector).boundingBox();
  const screen = await page.context().newCDPSession(page);
  const at = (part) => [{ x: box.x + box.width * from + right * part, y: box.y + box.height / 2 + down * part }];
  await screen.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: at(0) });
  for (let step = 1; step <= 12 && (right || down); step++) {
    await screen.send("Input.dispatchTouchEvent", { type: "touchMove", touchPoints: at(step / 12) });
  }
  await screen.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
  await page.waitForTimeout(700);
}

pageTest(
  "a scroll that starts on a slider leaves it, and a drag or a tap moves it",
  { link: "n=2e5&series=lru-che", ...FINGER },
  async (page) => {
    for (const way of [
      [0, -90],
      [25, -90],
      [-6, -40],
    ]) {
      await swipe(page, "#n-slider", 0.9, way);
      assert.equal(await page.inputValue("#n"), "200,000", String(way));
    }
    assert.equal(await page.getAttribute("#undo", "aria-disabled"), "true");
    const place = () => page.$eval("#n-slider", (slider) => slider.value / slider.max);
    await swipe(page, "#n-slider", 0.4, [90, 8]);
    near(await place(), 0.7, 0.05);
    await swipe(page, "#n-slider", 0.25, [0, 0]);
    near(await place(), 0.25, 0.05);
    await page.click("#undo");
    await page.click("#undo");
    await page.waitForSelector("#undo[aria-disabled=true]");
    assert.equal(await page.inputValue("#n"), "200,000");
  },
);

pageTest(
  "a finger scrolls over the map, drags its point and taps a place",
  { link: "view=map", ...FINGER },
  async (page) => {
    const point = async () => [await page.inputValue("#c"), await page.inputValue("#alpha")];
    await swipe(page, ".pad", 0.1, [0, -80]);
    assert.deepEqual(await point(), ["1,000", "1"]);
    await swipe(page, ".grip", 0.5, [0, -40]);
    assert.ok(Number((await point())[1]) > 1.3);
    await swipe(page, ".pad", 0.17, [0, 0]);
    near(Number((await point())[0]), 10, 1);
  },
);

pageTest("the answer's figure is in sight while C or F moves", PHONE, async (page) => {
  for (const view of ["curve", "misses", "map", "objects", "warmup"]) {
    await visit(page, `view=${view}&n=1e4&c=100&f=5000&requests=1e4`);
    for (const key of ["c", "f"]) {
      await page.$eval(`#${key}-slider`, (slider) => slider.scrollIntoView({ block: "end" }));
      await page.press(`#${key}-slider`, "ArrowLeft");
      assert.equal(await figure(page), await page.textContent(".readout b"));
      const { y, height } = await page.locator(".readout b").boundingBox();
      assert.ok(y >= 0 && y + height < (await page.locator(`#${key}-slider`).boundingBox()).y, `${view} ${key}`);
    }
  }
});

pageTest(
  "a legend says how many entries are below",
  { link: "n=1e4&rank=1,2,3,5,8,20&series=lru-che,lru-ct,random-che,static" },
  async (page) => {
    const cue = page.locator("[data-figure=curve] .hidden-entries");
    // The count follows the layout, which is not final at the first frame.
    await settled(page);
    await cue.filter({ hasText: /1\d more/ }).waitFor();
    assert.match(await cue.textContent(), /1\d more/);
    for (let press = 0; press < 5 && (await cue.count()); press++) {
      await cue.click();
      await page.waitForTimeout(200);
    }
    assert.equal(await cue.count(), 0);
    await page.setViewportSize(PHONE.viewport);
    const cut = await page.$$eval(
      ".legend",
      (all) => all.filter((legend) => legend.scrollHeight > legend.clientHeight + 4).length,
    );
    assert.equal(cut, 0);
  },
);

pageTest("the map's point follows the pointer after seen and ttl-scale", {}, async (page) => {
  for (const link of ["seen=100:0.4,1000:0.7", "seen=1000:0.5@1min&f=1min&rate=500", "f=1min&rate=10&ttl-scale=8"]) {
    await visit(page, `view=map&${link}`);
    await settled(page);
    const box = await page.locator(".pad").boundingBox();
    await page.mouse.click(box.x + box.width * 0.6, box.y + box.height * 0.3);
    await settled(page);
    const ringed = await page.$eval("canvas[role=img]", (canvas) => {
      const [pad, own] = [document.querySelector(".pad"), canvas].map((element) => element.getBoundingClientRect());
      const [x, y] = [pad.x + pad.width * 0.6 - own.x, pad.y + pad.height * 0.3 - own.y];
      const { data } = canvas.getContext("2d").getImageData(x - 8, y - 8, 16, 16);
      return data.filter((red, at) => at % 4 === 0 && red < 40 && data[at + 2] < 70 && data[at + 3] > 200).length;
    });
    assert.ok(ringed > 50, link);
  }
  assert.match(String(await download(page, "map.svg")), /1 s.*1 min.*1 h/s);
});
