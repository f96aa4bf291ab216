// The map, guessing, and a projector.
import assert from "node:assert/strict";
import {
  PHONE,
  columns,
  download,
  framesInWaiting,
  native,
  near,
  pageTest,
  picture,
  setUp,
  settled,
  visit,
} from "./harness.js";

setUp();

const VIEWS = ["curve", "misses", "map", "objects", "warmup", "levels", "why", "step"];

pageTest(
  "the map's point moves by pointer and by key, and its table is the formula's",
  { link: "view=map&n=1e4&c=10&f=100" },
  async (page) => {
    const { x, y, width, height } = await page.locator(".pad").boundingBox();
    await page.mouse.click(x + width * 0.75, y + height * 0.4);
    const value = async (key) => Number((await page.inputValue(`#${key}`)).replaceAll(",", ""));
    near(await value("c"), 1000, 30);
    near(await value("f"), 10_000, 300);
    await page.press(".pad", "ArrowRight");
    near(await value("c"), 1250, 50);
    await settled(page);
    const table = columns(await download(page, "map.csv"));
    const sizes = ["--c", table.c.join(",")];
    const own = columns(native(["curve", "--n", "1e4", "--f", "1e6", ...sizes, "--series", "lru-che"]))["lru-che"];
    own.forEach((hit, place) => near(table.f_1000000[place], hit, 1e-7));
    assert.match(String(await download(page, "map.svg")), /memory is the limit/);
  },
);

pageTest("a slow map stays in sight during a drag", { link: "view=map&n=1000&c=10&versus=lru-exact" }, async (page) => {
  await settled(page);
  const before = await picture(page);
  const frames = await framesInWaiting(page, "n");
  // A blank chart's picture is far shorter.
  assert.ok(frames.length > 0 && frames.every(({ chart }) => chart.length > before.length / 3));
  await settled(page);
  assert.equal(await page.locator(".superseded").count(), 0);
  assert.ok((await picture(page)) !== before);
});

for (const [how, options] of [
  ["pointer", PHONE],
  ["keyboard", {}],
]) {
  pageTest(
    `a curve is hidden until it is sketched by ${how}`,
    { link: "n=1e4&target=0.5&guess=on", ...options },
    async (page) => {
      await settled(page);
      assert.doesNotMatch(await page.locator(".stage > :not(.controls)").allTextContents().then(String), /\d%/);
      assert.equal(await page.locator("#tiles, #methods, [data-figure=errors]").count(), 0);
      if (how === "pointer") {
        const { x, y, width, height } = await page.locator(".pad").boundingBox();
        await page.mouse.move(x + 1, y + height - 1);
        await page.mouse.down();
        await page.mouse.move(x + width - 1, y + 1, { steps: 5 });
        await page.mouse.up();
      } else {
        for (const key of ["ArrowUp", "ArrowRight", "ArrowUp", "ArrowRight"]) await page.press(".pad", key);
        await page.press("#reveal", "Enter");
      }
      assert.match(await page.textContent("#details"), /^Your guess was .* off on average/);
      assert.equal(await page.locator("[data-figure=curve] :is([data-line=guess], [data-line=lru-che])").count(), 2);
    },
  );
}

pageTest(
  "Step through asks first, and keeps the score",
  { link: "view=step&slots=2&sequence=ABAC&step=3&guess=on" },
  async (page) => {
    for (const side of await page.locator(".side").all()) await side.getByText("B goes").click();
    assert.equal(await page.textContent("#score"), "1 of 2 right");
    assert.deepEqual(await page.locator(".question b").allTextContents(), ["✓ Right. ", "× Not so. "]);
  },
);

pageTest(
  "policies show their own insides",
  { link: "view=step&slots=3&pair=sieve,s3fifo&sequence=ABCAD&step=5" },
  async (page) => {
    assert.equal(await page.textContent(".event"), "D misses. B goes: the hand found it unmarked.");
    assert.equal(await page.textContent(".hand .object"), "C");
    assert.deepEqual(await page.locator(".named .lane").allTextContents(), ["small", "main", "ghost"]);
  },
);

for (const viewport of [
  { width: 1280, height: 720 },
  { width: 1920, height: 1080 },
]) {
  pageTest(`Present fits ${viewport.width} × ${viewport.height}`, { viewport, link: "mode=present" }, async (page) => {
    const overflow = () =>
      page.$$eval("html, main", (all) =>
        Math.max(...all.map((box) => Math.max(box.scrollHeight - box.clientHeight, box.scrollWidth - box.clientWidth))),
      );
    for (const view of VIEWS) {
      await visit(page, `view=${view}&n=1e4&c=100&mode=present`);
      await settled(page);
      assert.equal(await overflow(), 0, view);
      const { width, height } = await page.locator(view === "step" ? ".stepper" : ".plot").boundingBox();
      const share = (width * height) / (viewport.width * viewport.height);
      assert.ok(share > 0.5, `${view}: ${share}`);
    }
    await page.click("#open-examples");
    await page.click("[data-example=first-cache]");
    // The second step hides its curve, which takes a press of its own.
    for (const [key, step] of [
      ["PageDown", 2],
      ["PageDown", 2],
      ["ArrowRight", 3],
      ["PageDown", 4],
      ["PageDown", 5],
      ["PageDown", 6],
      ["PageUp", 5],
    ]) {
      await page.keyboard.press(key);
      await page.waitForSelector(`#example:has-text("(${step} of 6)")`);
      assert.equal(await overflow(), 0, `step ${step}`);
    }
  });
}
