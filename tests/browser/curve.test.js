import assert from "node:assert/strict";
import {
  columns,
  download,
  legend,
  native,
  near,
  pageTest,
  picture,
  settled,
  setUp,
  tile,
  type,
  visit,
} from "./harness.js";

setUp();
const SMALL = "alpha=0.8&n=10000&c=100";

pageTest("it opens on an answer, five series and four sliders", {}, async (page) => {
  const answer = "A cache of 1,000 objects (0.1% of the catalogue) hits 40.3% of requests under LRU.";
  assert.equal(await page.textContent("#answer"), answer);
  assert.equal(await page.locator("input[type=range]").count(), 4);
  assert.equal(await page.locator("[data-figure=curve] [data-line]").count(), 5);
  await page.waitForSelector("#details:has-text('within 0.001 percentage points of the exact value')");
});

pageTest("each slider changes the numbers to the right values, and the canvas", { link: SMALL }, async (page) => {
  const given = { alpha: "0.8", n: "10000", c: "100", f: "inf" };
  for (const key of Object.keys(given)) {
    const before = await picture(page);
    const box = await page.locator(`#${key}-slider`).boundingBox();
    await page.mouse.click(box.x + box.width * (key === "f" ? 0.15 : 0.45), box.y + box.height / 2);
    assert.notEqual(await page.inputValue(`#${key}`), given[key]);
    given[key] = (await page.inputValue(`#${key}`)).replaceAll(",", "");
    const flags = Object.entries(given).flatMap(([name, value]) => [`--${name}`, value]);
    const expected = columns(native(["curve", ...flags, "--series", "lru-che,lru-ct,random-che,static"]));
    for (const series of ["lru-che", "lru-ct", "random-che", "static"]) {
      near(parseFloat(await legend(page, series)), 100 * expected[series][0], 0.0051, `${key} ${series}`);
    }
    assert.notEqual(await picture(page), before);
  }
});

pageTest("a slider is filled up to its thumb when only its range has changed", {}, async (page) => {
  for (const n of ["2e4", "1e12", "1e6"]) {
    await type(page, "n", n);
    await settled(page);
    const [filled, thumb] = await page.$eval("#c-slider", (slider) => [
      parseFloat(slider.style.backgroundSize),
      (100 * slider.value) / slider.max,
    ]);
    near(filled, thumb, 0.01, n);
  }
});

pageTest("boxes take numbers as people type them, and give the reference values", {}, async (page) => {
  for (const [id, text] of [
    ["alpha", "0,8"],
    ["n", "1,000,000"],
    ["c", "1%"],
    ["f", "100k"],
  ])
    await type(page, id, text);
  assert.deepEqual([await legend(page, "lru-che"), await legend(page, "random-che")], ["23.06%", "20.73%"]);
});

pageTest("a bad value gets a message by its box, and the chart stays", { link: "series=lru-che" }, async (page) => {
  await settled(page);
  const before = await picture(page);
  await type(page, "alpha", "7");
  assert.equal(await page.textContent("#alpha-fault"), "7 is not between 0 and 5.");
  assert.equal(await picture(page), before);
  await page.press("#alpha-slider", "ArrowRight");
  assert.deepEqual([await page.inputValue("#alpha"), await page.locator(".fault").count()], ["1.01", 0]);
});

pageTest(
  "simulations land on the formulas and equal the native ones",
  { link: `${SMALL}&seed=7&requests=2e5&series=lru-exact,sim-lru,sim-random,sim-leh` },
  async (page) => {
    await settled(page);
    const [own, twin] = [await download(page, "curve.csv"), native(["link", page.url()])].map(columns);
    for (const series of ["sim-lru", "sim-random", "sim-leh", "sim-lru_low"])
      assert.deepEqual(own[series], twin[series]);
    const simulated = own.c.map((_, row) => row).filter((row) => !Number.isNaN(own["sim-lru"][row]));
    assert.ok(simulated.length >= 12);
    for (const row of simulated) {
      near(
        own["sim-lru"][row],
        own["lru-exact"][row],
        own["sim-lru_high"][row] - own["sim-lru_low"][row],
        `at ${own.c[row]}`,
      );
    }
  },
);

pageTest("a simulation is dropped the moment a slider moves", { link: `${SMALL}&requests=1e5` }, async (page) => {
  await settled(page);
  assert.match(await legend(page, "sim-lru"), /^15\.\d+ ± 0\.\d+%$/);
  const justAfter = await page.evaluate(async () => {
    const slider = document.querySelector("#alpha-slider");
    slider.stepUp(20);
    slider.dispatchEvent(new Event("input", { bubbles: true }));
    await new Promise((resolve) => setTimeout(resolve));
    return [
      document.querySelector("[data-line=sim-lru] .value").textContent,
      document.querySelector("main").dataset.busy,
    ];
  });
  assert.deepEqual(justAfter, ["…", "true"]);
});

pageTest(
  "a link restores the whole scenario",
  { link: `${SMALL}&series=lru-che,static`, permissions: ["clipboard-read", "clipboard-write"] },
  async (page) => {
    await page.click("#pin");
    await type(page, "alpha", "1.2");
    await type(page, "target", "90%");
    await page.click("#chart-options");
    for (const setting of ["y=miss", "yscale=log", "x=n"]) await page.click(`[data-set="${setting}"]`);
    await page.click("#zoom-in");
    await page.click("[data-figure=curve] [data-line=static]");
    await page.click("#open-export");
    await page.click("button:has-text('Copy link')");
    const link = await page.evaluate(() => navigator.clipboard.readText());
    await settled(page);
    const shown = async () => [
      await page.textContent(".answer"),
      await legend(page, "pinned-lru-che"),
      await picture(page),
    ];
    const before = await shown();
    assert.equal(before[1], "84.34%");
    await page.goto("about:blank");
    await page.goto(link);
    await settled(page);
    assert.deepEqual(await shown(), before);
  },
);

pageTest(
  "a damaged link keeps what is valid and names what is not",
  { link: "v=1&alpha=0.8&n=<b>x&c=10" },
  async (page) => {
    assert.match(await page.textContent("#notices"), /n: “<b>x” is not a number/);
    assert.deepEqual([await page.inputValue("#alpha"), await page.inputValue("#c")], ["0.8", "10"]);
  },
);

pageTest(
  "the crosshair feeds the legend, a drag zooms, and there is a table",
  { link: "alpha=0&n=100&c=10&scale=linear&series=lru-che" },
  async (page) => {
    const box = await page.locator("canvas[role=img]").first().boundingBox();
    await page.mouse.move(box.x + box.width / 2, box.y + 100);
    const c = parseFloat((await page.textContent(".place")).split(": ")[1]);
    assert.ok(c > 40 && c < 55);
    assert.equal(parseFloat(await legend(page, "lru-che")), c);
    await page.mouse.down();
    await page.mouse.move(box.x + box.width * 0.75, box.y + 100);
    await page.mouse.up();
    await page.waitForURL(/zoom=4\d.*,7\d/);
    await page.click("#unzoom");
    await page.click("#tables summary");
    await page.waitForSelector("#tables tr:has(th:text-is('37')) td:text-is('37.00%')");
  },
);

pageTest("a target gives a size, or the cap", { link: "alpha=0&n=1000&series=lru-che&target=0.25" }, async (page) => {
  assert.match(await tile(page, "Size needed to hit 25%"), /^250 objects/);
  await type(page, "f", "251");
  assert.match(await tile(page, "Size needed"), /unreachable no size hits more than 20.0%/);
});

pageTest(
  "the picker adds a series, and one that does not apply says why",
  { link: "n=1e4&c=100&series=lru-che" },
  async (page) => {
    await page.click("#add-series");
    await page.check("input[name=climb-exact]");
    await page.keyboard.press("Escape");
    await page.waitForSelector(".note:has-text('caches of up to 12 objects')");
  },
);

pageTest("a mistake in the class table is marked at its cell", { link: "series=lru-che" }, async (page) => {
  await page.selectOption("#law", "mix");
  const before = await legend(page, "lru-che");
  await type(page, "class-1-4", "many");
  assert.match(await page.textContent("td:has(#class-1-4) .fault"), /“many” is not a number/);
  await type(page, "class-0-0", "<img src=x>");
  await type(page, "class-0-3", "1.2");
  assert.notEqual(await legend(page, "lru-che"), before);
  assert.equal(await page.locator("img").count(), 0);
  assert.match(String(await download(page, "curve.svg")), /a mix of &lt;img src=x&gt; \(share 70, α = 1.2.*, Video/);
});

pageTest(
  "if a worker dies the formulas go on, and it can be restarted",
  { link: `${SMALL}&requests=1e4`, expectErrors: true },
  async (page) => {
    await settled(page);
    await page.workers()[0].evaluate(() => reportError(new Error("out of memory")));
    await page.waitForSelector("#outage");
    await type(page, "c", "1000");
    assert.equal(await legend(page, "lru-che"), "43.67%");
    await page.click("#outage button");
    await page.waitForSelector("[data-line=sim-lru] .value:has-text('±')");
  },
);

const stale = (page) =>
  page
    .context()
    .route("**/worker.js*", (route) =>
      route.fulfill({ contentType: "text/javascript", body: "self.wasm_bindgen = async () => postMessage('old')" }),
    );
pageTest("a worker from another release is refused", { prepare: stale }, (page) =>
  page.waitForSelector("#outage:has-text('another release')"),
);

const noWasm = (page) => page.route("**/page-*.wasm", (route) => route.abort());
pageTest("it says so if it cannot load", { prepare: noWasm, expectErrors: true }, (page) =>
  page.waitForSelector("#loading [role=alert]:has-text('could not load')"),
);

pageTest(
  "exports have a title, a legend and the parameters, and the command matches",
  { link: `${SMALL}&series=lru-che,static` },
  async (page) => {
    const svg = String(await download(page, "curve.svg"));
    for (const text of ["Hit rate against C", "LRU, Che", "Zipf α = 0.8, N = 10,000, C = 100 objects"])
      assert.ok(svg.includes(text), text);
    assert.equal((await download(page, "curve.png")).readUInt32BE(16), 2880);
    for (const link of [
      "n=1e4&c=100&series=lru-che&x=alpha",
      "n=1e4&size=1kB&c=10MB&series=lru-che",
      "view=objects&n=100&c=10&series=static",
    ]) {
      await visit(page, link);
      const own = Object.values(columns(await download(page, link.includes("objects") ? "objects.csv" : "curve.csv")));
      await page.click("#open-export");
      const twin = Object.values(columns(native((await page.textContent("#command")).split(" ").slice(1))));
      await page.keyboard.press("Escape");
      assert.ok(twin[0].length > 30);
      twin[0].forEach((x, row) =>
        near(own[1][own[0].findIndex((other) => Math.abs(other - x) <= 1e-12 * x)], twin[1][row], 1e-9, link),
      );
    }
  },
);
