// Joins a built page's style sheets. One file compresses better than ten, and all are needed for the first chart.
import { createHash } from "node:crypto";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const folder = process.argv[2];
const page = readFileSync(join(folder, "index.html"), "utf8");
const links = [...page.matchAll(/<link rel="stylesheet" href="([^"]+)"\/>/g)];
const sheets = links.map(([, file]) => readFileSync(join(folder, file), "utf8"));
// No string in our sheets has a comment's marks or a line break in it.
const style = sheets
  .join("")
  .replace(/\/\*[^]*?\*\//g, "")
  .replace(/\s*\n\s*/g, " ");
const name = `styles-${createHash("sha256").update(style).digest("hex").slice(0, 16)}.css`;

let joined = page.replace(links[0][1], `./${name}`);
for (const [link] of links.slice(1)) joined = joined.replace(link, "");
for (const [, file] of links) rmSync(join(folder, file));
writeFileSync(join(folder, name), style);
writeFileSync(join(folder, "index.html"), joined);
