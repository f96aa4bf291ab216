import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import {
  columns,
  download,
  legend,
  native,
  near,
  openSample,
  pageTest,
  setUp,
  settled,
  tile,
  type,
  unfold,
} from "./harness.js";

setUp();

async function pick(page, name, content) {
  await page.click("#open-file");
  await page.setInputFiles("#file", { name, mimeType: "application/octet-stream", buffer: Buffer.from(content) });
}

// `make` is the source of the file's parts, so that a large one need not cross into the page.
const drop = (page, name, make) =>
  page.evaluate(`{
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File(${make}, ${JSON.stringify(name)}));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
  }`);

const LOG = Array.from(
  { length: 5000 },
  (_, line) => `${line},secret${(line * line) % 311},${3e9 + ((line * line) % 311)}\n`,
).join("");

pageTest("a gzipped trace gives the native program's counts, and no key is in the link", {}, async (page) => {
  await pick(page, "trace.bin", gzipSync(`time,key,size\n${LOG}oops\n`));
  await page.waitForSelector("#data :text('Skipped 1 line, too few cells: line 5002')");
  await type(page, "c", "150GB");
  await type(page, "f", "2min");
  await settled(page);
  const own = columns(await download(page, "curve.csv"));
  const twin = columns(
    native(
      ["curve", "--file", "-", "--c", "150GB", "--f", "2min", "--series", "sim-lru,sim-sieve"],
      `time,key,size\n${LOG}`,
    ),
  );
  for (const series of ["sim-lru", "sim-sieve"]) assert.equal(own[series][own.c.indexOf(150e9)], twin[series][0]);
  await page.waitForURL(/data=file.*f=2min/);
  assert.doesNotMatch(page.url(), /secret|trace/);
  await page.reload();
  await page.waitForSelector("#notices:has-text('made from a file')");
  await pick(page, "again.csv", `time,key,size\n${LOG}`);
  await page.waitForSelector("#data");
  await settled(page);
  assert.deepEqual(columns(await download(page, "curve.csv")), own, "the file completes the link");
  assert.equal(await page.locator("#notices").count(), 0);
});

pageTest("a binary trace of several pieces gives the native program's counts", {}, async (page) => {
  const records = Buffer.alloc(24 * 150_000, 0xff);
  for (let at = 0, index = 0; at < records.length; at += 24, index++) {
    records.writeUInt32LE(index, at);
    records.writeBigUInt64LE(BigInt(((index * index) % 1009) + (index % 3 ? 0 : 2 ** 40)), at + 4);
    records.writeUInt32LE(1, at + 12);
  }
  await pick(page, "trace", records);
  await page.waitForSelector(".controls :text('150,000 requests')");
  await type(page, "c", "700");
  await settled(page);
  const own = columns(await download(page, "curve.csv"));
  const twin = columns(native(["curve", "--file", "-", "--c", "700", "--series", "sim-sieve"], records));
  assert.ok(twin["sim-sieve"][0] > 0);
  assert.equal(own["sim-sieve"][own.c.indexOf(700)], twin["sim-sieve"][0]);
  await pick(page, "cut", records.subarray(0, -5));
  await page.waitForSelector("#import-refusal:has-text('19 of 24 bytes')");
});

const LONG_LOG = Array.from({ length: 200_000 }, (_, line) => {
  const key = Math.floor(5000 * ((line * 0.618034) % 1) ** 3);
  return `/library/of/rather/long/addresses/${key}.html\n`;
}).join("");

function tarOf(content) {
  const folder = mkdtempSync(join(tmpdir(), "hitcurve-"));
  writeFileSync(join(folder, "keys.txt"), content);
  const archive = execFileSync("tar", ["-cf", "-", "-C", folder, "keys.txt"], { maxBuffer: 1 << 26 });
  rmSync(folder, { recursive: true });
  return archive;
}

const withoutFileStreams = (page) =>
  page.context().route("**/reader.js*", async (route) => {
    const response = await route.fetch();
    await route.fulfill({ response, body: `delete self.ReadableStreamBYOBReader;\n${await response.text()}` });
  });

// A file is streamed, but the reader asks for slices once an archive outruns the stream, or if there is no stream.
for (const [how, pack, prepare] of [
  ["streamed", String],
  ["in an archive", tarOf],
  ["in a browser without streams for files", String, withoutFileStreams],
]) {
  pageTest(`a log of several megabytes gives the native program's counts, ${how}`, { prepare }, async (page) => {
    await pick(page, "keys", pack(LONG_LOG));
    await page.waitForSelector("#data");
    await type(page, "c", "700");
    await settled(page);
    const own = columns(await download(page, "curve.csv"));
    const twin = columns(native(["curve", "--file", "-", "--c", "700", "--series", "sim-lru"], LONG_LOG));
    assert.equal(own["sim-lru"][own.c.indexOf(700)], twin["sim-lru"][0]);
  });
}

pageTest("first requests cap a dropped trace, and its keys stay text", {}, async (page) => {
  await drop(page, "<b>.txt", JSON.stringify(["<img src=x>\n=1+1\nC\n<img src=x>\n"]));
  await unfold(page, "data");
  await page.waitForSelector("#data td:text-is('<img src=x>')");
  await type(page, "c", "1000");
  await type(page, "target", "50%");
  await settled(page);
  assert.match(await page.textContent("#answer"), /hits 25.0%/);
  assert.match(await tile(page, "Size needed"), /unreachable/);
  assert.match(await tile(page, "The most"), /^25.0%/);
  assert.equal(await page.locator("img").count(), 0);
});

pageTest("what is ambiguous is asked, and a column's role can be changed", {}, async (page) => {
  await pick(page, "two.csv", "A,50\nB,30\nC,20\n");
  await page.click("#import-refusal .primary");
  await page.waitForSelector(".controls :text('A table of 3 objects')");
  await type(page, "c", "1");
  assert.equal(await legend(page, "static"), "50.00%");
  await unfold(page, "data");
  await page.selectOption("#data th:nth-child(2) select", "size");
  await page.waitForSelector(".controls :text('3 requests for 3 objects')");
});

pageTest("pasted cells are a workload for every view", {}, async (page) => {
  await page.evaluate(() => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", "a\t216\nb\t1728\nc\t64\nd\t27\n");
    document.body.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
  });
  await page.waitForSelector("#data");
  await type(page, "c", "3");
  await settled(page);
  assert.equal(await legend(page, "lru-che"), "97.81%", "Zipf 3 over 4 objects");
  for (const view of ["objects", "warmup", "levels", "why"]) {
    await page.click(`nav [data-view=${view}]`);
    assert.match(await page.textContent("#answer"), /\d/);
    const folded = { warmup: "[data-figure]:not(.first)", levels: "[data-figure=second]" }[view];
    if (folded) {
      await page.click("#fold");
      await page.waitForSelector(folded);
    }
    assert.ok((await page.locator("canvas[role=img]").count()) >= 2, view);
  }
});

pageTest("the sample works, survives a failed and a cancelled import, and moves to the sliders", {}, async (page) => {
  await openSample(page);
  await page.waitForSelector("#tiles:has-text('shuffled')");
  await settled(page);
  const answer = await page.textContent("#answer");
  await pick(page, "cut.gz", gzipSync(LOG).subarray(0, 900));
  await page.waitForSelector("#import-refusal:has-text('cut short')");
  await drop(
    page,
    "huge.txt",
    "Array(4000).fill(new Blob([Array.from({ length: 1e5 }, (_, key) => key).join('\\n')]))",
  );
  await page.waitForFunction(() => document.querySelector("#import-progress progress")?.value > 0);
  await page.click("#import-progress button");
  assert.equal(await page.textContent("#answer"), answer);
  await type(page, "c", "777");
  await page.waitForSelector("#details:has-text('exact count')");
  await page.click("#use-fit");
  near(parseFloat(await page.inputValue("#alpha")), 0.85, 0.06);
  assert.ok(parseFloat(await page.inputValue("#burst")) > 5, "the sample has bursts");
  assert.match(await page.textContent("#notices"), /no forecast/);
  await page.waitForURL(/burst=/);
  assert.doesNotMatch(page.url(), /data=/);
});

pageTest("a doubtful key withholds the answer until it is changed", {}, async (page) => {
  const rows = Array.from({ length: 300 }, (_, line) => `r${line * 7919},p${line % 20}\n`);
  await pick(page, "log.csv", `key,other\n${rows.join("")}`);
  await page.waitForSelector("#key-doubt");
  assert.match(await page.textContent("#answer"), /no answer yet/);
  assert.equal(await page.locator("#tiles").count(), 0);
  await page.click("#key-doubt .primary");
  await page.selectOption("dialog th:nth-child(2) select", "key");
  await page.waitForSelector("#key:has-text('key + other')");
  await page.selectOption("dialog th:nth-child(1) select", "ignore");
  await page.waitForSelector("#key b:text-is('other')");
  await page.keyboard.press("Escape");
  await type(page, "c", "20");
  await page.waitForSelector("#answer:has-text('93.3%')");
});

pageTest(
  "a drop closes the dialog, and a phone shows the refusal",
  { viewport: { width: 390, height: 844 } },
  async (page) => {
    await page.click("#open-file");
    await page.waitForSelector("dialog[open]");
    assert.ok((await page.evaluate(() => scrollY)) > 0);
    await drop(page, "empty.log", "[]");
    const refusal = await page.waitForSelector("#import-refusal:has-text('the file is empty')");
    assert.equal(await page.locator("dialog[open]").count(), 0);
    const { y } = await refusal.boundingBox();
    assert.ok(y >= 0 && y < 844, String(y));
  },
);

pageTest("several files are read as one, and a warm-up can be left out", {}, async (page) => {
  const part = (start) => Array.from({ length: 50 }, (_, line) => `${start + line},k${line % 10}\n`).join("");
  const file = (name, start) => ({ name, mimeType: "text/csv", buffer: Buffer.from(`time,key\n${part(start)}`) });
  await page.click("#open-file");
  await page.setInputFiles("#file", [file("later.csv", 50), file("earlier.csv", 0)]);
  await page.waitForSelector(".controls :text('100 requests for 10 objects')");
  await type(page, "c", "10");
  await page.waitForSelector("#answer:has-text('90.0%')");
  await type(page, "warm-up", "10%");
  await page.waitForSelector("#answer:has-text('hits 100%')");
});
