// Opens the release build in Chromium, from a sub-folder of a plain static server.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { after, before, test } from "node:test";
import { chromium } from "playwright-core";
import { serve } from "../../scripts/static-server.js";

export const site = { url: "", browser: null };
export const PHONE = { viewport: { width: 360, height: 740 }, deviceScaleFactor: 2, hasTouch: true };

export function launch() {
  const args = ["--disable-background-networking", "--disable-component-update", "--disable-quic"];
  return chromium.launch({ executablePath: process.env.CHROMIUM, args });
}

export function setUp() {
  let server;
  before(async () => {
    server = await serve("dist", { prefix: "/some/folder/" });
    Object.assign(site, { url: server.url, browser: await launch() });
  });
  after(async () => {
    await site.browser.close();
    server.close();
  });
}

// Every test also fails on a console error, or on a request to another origin.
export function pageTest(name, options, body) {
  const { link = "", url, prepare, expectErrors = false, ...contextOptions } = options;
  test(name, async () => {
    const context = await site.browser.newContext({ viewport: { width: 1440, height: 900 }, ...contextOptions });
    const [page, errors, strays] = [await context.newPage(), [], []];
    page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
    page.on("pageerror", (error) => errors.push(String(error)));
    const own = url ?? site.url;
    context.on("request", (request) => {
      if (!request.url().startsWith(own) && !request.url().startsWith("blob:")) strays.push(request.url());
    });
    try {
      await prepare?.(page);
      await page.goto(`${own}#${link}`);

      if (!expectErrors) await page.waitForSelector("dialog", { state: "attached" });
      await body(page);
    } finally {
      await context.close();
      if (!expectErrors) assert.deepEqual(errors, []);
    }
    assert.deepEqual(strays, []);
  });
}

export const settled = (page) => page.waitForSelector("main[data-busy=false]", { timeout: 180_000 });
export const legend = (page, line, figure = "curve") =>
  page.textContent(`[data-figure="${figure}"] [data-line="${line}"] .value`);
export const picture = (page) => page.$eval("canvas[role=img]", (canvas) => canvas.toDataURL());

// Moves a slider once a frame, and returns the answer and the first chart of each frame whose result is yet to come.
export const framesInWaiting = (page, key) =>
  page.$eval(`#${key}-slider`, async (slider) => {
    const frames = [];
    for (let move = 0; move < 8; move++) {
      slider.stepDown();
      slider.dispatchEvent(new Event("input", { bubbles: true }));
      await new Promise(requestAnimationFrame);
      const chart = document.querySelector("canvas[role=img]")?.toDataURL();
      const answer = document.getElementById("answer").textContent;
      if (document.querySelector("main.superseded")) frames.push({ answer, chart });
    }
    return frames;
  });

export async function type(page, id, text) {
  await page.fill(`#${id}`, text);
  await page.press(`#${id}`, "Enter");
}

export const tile = (page, label) => page.textContent(`#tiles div:has(dt:has-text("${label}")) dd`);

// Opens a `details`, unless it is open already.
export async function unfold(page, id) {
  const isOpen = await page.locator(`#${id}`).evaluate((details) => details.open);
  if (!isOpen) await page.click(`#${id} > summary`);
}

export async function openExamples(page) {
  await page.click("#open-examples");
  await unfold(page, "papers");
  await page.waitForSelector("#papers .shelf");
}

export async function openSample(page) {
  await page.click("#open-file");
  await page.click("#sample");
  await page.waitForSelector("#data");
}

export async function visit(page, link) {
  await page.evaluate(
    (link) =>
      new Promise((resolve) => {
        addEventListener("hashchange", () => setTimeout(resolve), { once: true });
        location.hash = link;
      }),
    link,
  );
}

export async function download(page, name) {
  await page.click("#open-export");
  const [file] = await Promise.all([page.waitForEvent("download"), page.click(`[data-export="${name}"]`)]);
  await page.keyboard.press("Escape");
  return Buffer.concat(await (await file.createReadStream()).toArray());
}

// The native program, as a second opinion.
export function native(args, input = "", stream = "stdout") {
  const run = spawnSync(process.env.HITCURVE, args, { input, encoding: "utf8" });
  assert.equal(run.status, 0, run.stderr);
  return run[stream];
}

export function columns(csv) {
  const [header, ...rows] = String(csv)
    .trim()
    .split("\n")
    .map((line) => line.split(","));
  return Object.fromEntries(header.map((name, index) => [name, rows.map((row) => parseFloat(row[index]))]));
}

export function near(actual, expected, tolerance, what = "") {
  assert.ok(Math.abs(actual - expected) <= tolerance, `${actual} is not within ${tolerance} of ${expected} ${what}`);
}

// Waits until the headline has a figure that is not being replaced.
export async function figure(page) {
  await page.waitForSelector("#import-progress", { state: "detached" });
  await page.evaluate(() => new Promise(requestAnimationFrame));
  await settled(page);
  return page.textContent("#answer strong");
}

export const chips = (page) => page.locator(".chip").allTextContents();

export async function openLog(page, text, name = "own.log") {
  await page.click("#open-file");
  await page.setInputFiles("#file", { name, mimeType: "text/plain", buffer: Buffer.from(text) });
  await page.waitForSelector(`.controls :text("${name}"), option:text("${name}")`, { state: "attached" });
  await figure(page);
}

export async function keep(page, group, text) {
  const box = page.getByLabel(`How long ${group} is kept`);
  await box.fill(text);
  await box.press("Enter");
  return figure(page);
}

// The log of a cache with ample room. Pages are kept for `ttl` seconds and images for 100, and a link to a page may
// have a tracking parameter.
export function siteLog({ lines = 6000, ttl = 10, verdicts = true } = {}) {
  const fetched = new Map();
  let random = 1;
  const draw = (count) => (random = (random * 48271) % 2147483647) % count;
  const line = (_, place) => {
    const [second, isPage, id] = [Math.floor(place / 20), draw(3) > 0, draw(30)];
    const target = isPage ? `/page/${id}${draw(4) ? "" : `?utm_source=s${draw(9)}`}` : `/img/${id}.png`;
    const age = second - (fetched.get(target) ?? NaN);
    const verdict = Number.isNaN(age) ? "MISS" : age > (isPage ? ttl : 100) ? "EXPIRED" : "HIT";
    if (verdict !== "HIT") fetched.set(target, second);
    const time = `01/Mar/2026:${new Date(1000 * second).toISOString().slice(11, 19)} +0000`;
    return `192.0.2.1 - - [${time}] "GET ${target} HTTP/1.1" 200 ${2000 + 100 * id}${verdicts ? ` ${verdict}` : ""}\n`;
  };
  return Array.from({ length: lines }, line).join("");
}
