// The map, and guessing.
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
        for (let knot = 0; knot < 24; knot++) await page.press(".pad", knot % 2 ? "ArrowRight" : "ArrowUp");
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
    assert.deepEqual(await page.locator(".question b").allTextContents(), ["✓ Right.", "× You said “B goes”."]);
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

async function sketch(page, from, to) {
  const { x, y, width, height } = await page.locator(".pad").boundingBox();
  await page.mouse.move(x + from * width + 1, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x + to * width - 1, y + height / 2, { steps: 5 });
  await page.mouse.up();
}

pageTest("a guess is scored once, and says who has looked", { link: "n=1e4&guess=on" }, async (page) => {
  const details = () => page.textContent("#details");
  await sketch(page, 0.5, 0.5);
  await page.click("#reveal");
  assert.match(await details(), /has no score/);

  await visit(page, "alpha=0.5&n=1e4&guess=on");
  await page.waitForSelector("#reveal");
  await page.click("[data-view=misses]");
  assert.doesNotMatch(await page.locator(".stage > :not(.controls)").allTextContents().then(String), /\d%/);
  await page.click("#back-to-guess");
  await sketch(page, 0, 1);
  const [score] = (await details()).match(/^Your guess was .* off on average from “LRU, Che”\./);
  await page.click('[data-set="scale=linear"]');
  assert.ok((await details()).startsWith(score));
  await page.click('[data-set="y=miss"]');
  assert.doesNotMatch(await details(), /guess/);

  await visit(page, "alpha=0.7&n=1e4&guess=on");
  await page.click("[data-view=misses]");
  await page.click("#look-anyway");
  await page.waitForSelector("#answer strong:has-text('%')");
  await page.click("button[data-view=curve]");
  await sketch(page, 0, 1);
  assert.match(await details(), /after a look at the answer/);

  await visit(page, "n=500");
  await page.click("#chart-options");
  await page.click("#guess");
  await page.waitForSelector("#reveal");
});

pageTest(
  "the quiz shows no order, marks a retry on its own, and ends with the string",
  { link: "view=step&slots=2&sequence=ABAC&step=3&guess=on" },
  async (page) => {
    const answer = async (text) => {
      for (const side of await page.locator(".side").all()) await side.getByText(text).click();
      return page.locator(".question b.right").count();
    };
    assert.doesNotMatch(await page.textContent(".stepper"), /Next to go/);
    const columns = await page.$$eval(".board li", (all) => all.map((tile) => tile.style.getPropertyValue("--column")));
    assert.deepEqual(columns, ["0", "1", "0", "1"]);
    assert.equal(await answer("Miss, none goes"), 0);
    assert.equal(await page.locator(".question button").count(), 0);
    await page.click("#back");
    assert.equal(await answer("B goes"), 1);
    await page.click("[data-view=why]");
    await page.click("[data-view=step]");
    assert.equal(await page.textContent("#score"), "0 of 2 right");
  },
);
