// Turns the docs into manual.html, the part of a built page that boot.js shows at the address ?manual.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Marked } from "marked";

/** The README's table of pages gives their order. The code's own layout is of no use without the code. */
const names = [...readFileSync("README.md", "utf8").matchAll(/^\| \[[^\]]+\]\(docs\/([\w-]+)\.md\)/gm)]
  .map((match) => match[1])
  .filter((name) => name !== "architecture");

/** @type {(text: string) => string} */
const escaped = (text) => text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
/** As GitHub names a heading. @type {(heading: string) => string} */
const slug = (heading) =>
  heading
    .toLowerCase()
    .replace(/[^\p{L}\p{N} _-]/gu, "")
    .replaceAll(" ", "-");

const ids = new Set();
/** @type {string[]} */
const targets = [];
/** @type {string[]} */
const contents = [];

/** @param {string} name */
function chapter(name) {
  const marked = new Marked({
    renderer: {
      heading({ text, tokens, depth }) {
        const id = depth === 1 ? name : `${name}-${slug(text)}`;
        const words = this.parser.parseInline(tokens);
        ids.add(id);
        if (depth === 1) contents.push(`<a href="#${id}">${words}</a>`);
        return `<h${depth + 1} id="${id}">${words}</h${depth + 1}>`;
      },
      link({ href, tokens }) {
        const [file, anchor] = href.split("#");
        const id = [file ? file.replace(/\.md$/, "") : name, anchor].filter(Boolean).join("-");
        targets.push(id);
        return `<a href="#${id}">${this.parser.parseInline(tokens)}</a>`;
      },
      // A line that is a scenario opens it.
      code({ text }) {
        const lines = text.split("\n").map((line) => {
          const words = escaped(line);
          return line.startsWith("#v=") ? `<a href="?${words}" target="_blank">${words}</a>` : words;
        });
        return `<pre tabindex="0"><code>${lines.join("\n")}</code></pre>`;
      },
      // The README's pictures are large, and the page itself is at hand.
      image: () => "",
      html: ({ text }) => escaped(text),
    },
  });
  return marked
    .parse(readFileSync(`docs/${name}.md`, "utf8"), { async: false })
    .replaceAll("<table>", '<div class="scroller" tabindex="0"><table>')
    .replaceAll("</table>", "</table></div>");
}

const chapters = names.map((name) => `<section>${chapter(name)}</section>`).join("\n");
const broken = targets.filter((id) => !ids.has(decodeURIComponent(id)));
if (broken.length > 0) throw new Error(`the manual links to what it does not have: ${broken.join(", ")}`);

const nav = `<nav aria-label="Contents"><h1><a href="?">hitcurve</a> manual</h1>${contents.join("")}</nav>`;
writeFileSync(join(process.argv[2], "manual.html"), `<div class="manual">${nav}<main>${chapters}</main></div>`);
