// How smoothly a slider drags, beside a bare page that only redraws a canvas.

/** @typedef {import("playwright-core").Page} Page */

const MOVES = 120;
const BARE = `<input type=range id=bare-slider max=100 value=50><canvas width=1000 height=500></canvas><script>
  const [slider, pen] = [document.querySelector("input"), document.querySelector("canvas").getContext("2d")];
  slider.oninput = () => {
    pen.reset();
    for (let x = 0; x < 1000; x += 20) pen.lineTo(x, 250 + 200 * Math.sin(x / slider.value));
    pen.stroke();
  };
</script>`;

/** @type {(values: number[], share: number) => number} */
export const percentile = (values, share) => values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1];

/**
 * In the page: moves a slider once a frame, and returns the times from each frame to the next.
 * @param {{ key: string, moves: number }} task
 */
async function drag({ key, moves }) {
  const slider = /** @type {HTMLInputElement} */ (document.getElementById(`${key}-slider`));
  const [start, times] = [slider.valueAsNumber, /** @type {number[]} */ ([])];
  for (let move = 0; move <= moves; move++) {
    await new Promise(requestAnimationFrame);
    times.push(performance.now());
    slider.valueAsNumber = start - 1 - (move % 12);
    slider.dispatchEvent(new Event("input", { bubbles: true }));
  }
  return times.slice(1).map((time, move) => time - times[move]);
}

/**
 * Milliseconds: of the main thread's tasks for each move, by Chromium's own count, and of a slow frame.
 * @type {(page: Page, key: string, throttling: number) => Promise<{ work: number, frame: number }>}
 */
async function measure(page, key, throttling) {
  const session = await page.context().newCDPSession(page);
  await session.send("Emulation.setCPUThrottlingRate", { rate: throttling });
  await session.send("Performance.enable");
  const busy = async () => {
    const { metrics } = await session.send("Performance.getMetrics");
    return metrics.find(({ name }) => name === "TaskDuration")?.value ?? NaN;
  };
  const before = await busy();
  const frame = percentile(await page.evaluate(drag, { key, moves: MOVES }), 0.95);
  const work = (1000 * ((await busy()) - before)) / MOVES;
  await page.close();
  return { work, frame };
}

/**
 * The worst of the sliders, each on a page that has just opened.
 * @param {import("playwright-core").Browser} browser
 * @param {() => Promise<Page>} open
 * @param {string[]} keys
 * @param {number} throttling
 */
export async function frames(browser, open, keys, throttling) {
  const worst = { work: 0, frame: 0 };
  for (const key of keys) {
    const { work, frame } = await measure(await open(), key, throttling);
    Object.assign(worst, { work: Math.max(worst.work, work), frame: Math.max(worst.frame, frame) });
  }
  const bare = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  await bare.setContent(BARE);
  return { ...worst, bare: (await measure(bare, "bare", throttling)).frame };
}
