// How the page reads: contrast, the colours of Scheme, and the list of files.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { close } from "./browser.mjs";
import { LONG, example, isInSight, marked, press, texts, visit, visitLong } from "./fixtures.mjs";

after(close);

/**
 * Runs in the page. The text whose contrast, as WCAG defines it, is below 4.5:1.
 * @returns {string[]}
 */
function faintText() {
  /** @type {(colour: string) => number} */
  const luminance = (colour) => colour.match(/[\d.]+/g).slice(0, 3)
    .map((channel) => channel / 255)
    .map((level) => (level <= 0.04045 ? level / 12.92 : ((level + 0.055) / 1.055) ** 2.4))
    .reduce((sum, level, index) => sum + level * [0.2126, 0.7152, 0.0722][index], 0);
  const faint = [];
  for (const node of document.querySelectorAll("body *")) {
    const around = [];
    for (let outer = node; outer; outer = outer.parentElement) around.push(getComputedStyle(outer));
    const hasText = [...node.childNodes].some((child) => child instanceof Text && child.data.trim());
    const extras = ["::before", "::after"].map((pseudo) => getComputedStyle(node, pseudo)).filter(({ content }) => content !== "none");
    if (node.matches("li, input[placeholder]")) extras.push(getComputedStyle(node, node.matches("li") ? "::marker" : "::placeholder"));
    for (const style of node.checkVisibility() ? [...hasText ? [around[0]] : [], ...extras] : []) {
      const { backgroundColor } = [style, ...around].find((outer) => outer.backgroundColor !== "rgba(0, 0, 0, 0)");
      const [dark, light] = [luminance(style.color), luminance(backgroundColor)].sort((a, b) => a - b);
      const isOpaque = around.every(({ opacity }) => opacity === "1");
      if (!isOpaque || (light + 0.05) / (dark + 0.05) < 4.5) faint.push(`${style.color} on ${backgroundColor}: ${node.outerHTML.slice(0, 80)}`);
    }
  }
  return faint;
}

for (const colorScheme of ["light", "dark"]) {
  test(`all text has a contrast of 4.5:1 in the ${colorScheme} colours`, async () => {
    const page = await visit(example("signs.fun"), { analysis: "0cfa+sign", colorScheme });
    assert.equal(await marked(page, "dead"), "fn z => 25");
    for (const keys of [["l"], ["p", "Enter"], ["]", "]"], ["/", "f", "ArrowDown"]]) {
      await press(page, ...keys);
      assert.deepEqual(await page.evaluate(faintText), [], keys.join(" "));
    }
    await page.click("#show-worklist");
    await press(page, "ArrowRight");
    assert.deepEqual(await page.evaluate(faintText), []);

    await page.locator(".line").first().evaluate((line) => {
      for (const ink of ["", "keyword", "string", "comment", "dead"]) {
        for (const ground of ["", "dead", "selected", "target", "caller", "chained"]) {
          line.append(Object.assign(document.createElement("span"), { className: `${ink} ${ground}`, textContent: "x" }));
        }
      }
    });
    assert.deepEqual(await page.evaluate(faintText), []);
  });
}

test("each kind of Scheme comment is one, and what only looks like one is not", async () => {
  const page = await visit(String.raw`; line (define x)
#| outer #| inner |# still |#
(define (f |a;b|) ; why
  (list #\; "no ; \" comment" #;(skipped (list #\) ")")) #; #; 'one #(two) |a;b| #\"))
(f 'if)`, { name: "comments.scm" });
  assert.deepEqual(await texts(page, "#code .comment"),
    ["; line (define x)", "#| outer #| inner |# still |#", "; why", String.raw`#;(skipped (list #\) ")"))`, "#; #; 'one #(two)"]);
  assert.deepEqual(await texts(page, "#code .string"), ["#\\;", String.raw`"no ; \" comment"`, '#\\"']);
  assert.deepEqual(await texts(page, "#code .keyword"), ["define"]);
});

test("in a long program, comments are set apart, and left out of a heading", async () => {
  const page = await visitLong();
  const comments = await texts(page, "#code .comment");
  assert.deepEqual([comments.length, comments.at(-1)], [400, "; number 399"]);
  await page.fill("#search", "paint-7");
  await press(page, "Enter");
  assert.equal(await page.textContent("#details h2"), "(define (paint-7 brush) (brush (draw-car…");
});

test("a program of several files lists them, and one of a single file does not", async () => {
  const paths = ["shop/cart.sld", "shop/cart.scm", "shop/rules.sls"];
  const imported = Object.fromEntries(paths.map((path) => [path, example(`shop/${path}`)]));
  const page = await visit(example("shop/main.scm"), { name: "main.scm", imported });
  assert.deepEqual(await texts(page, "#files button"), ["main.scm", ...paths]);
  for (const path of [...paths.toReversed(), "main.scm"]) {
    await page.locator("#files").getByRole("button", { name: path }).click();
    assert.ok(await isInSight(page, `h2.file:text-is("${path}")`), path);
    assert.deepEqual(await texts(page, '#files [aria-current="true"]'), [path]);
  }
  await page.fill("#search", "checkout");
  await press(page, "Enter");
  assert.ok(await isInSight(page, "#code .selected"));
  assert.deepEqual(await texts(page, '#files [aria-current="true"]'), ["shop/cart.scm"]);
  assert.ok(await (await visit("1")).isHidden("#files"));
});

test("a jump past a long file can be taken back, and linked to", async () => {
  const imported = { "long.scm": LONG, "last.scm": "(draw-car 1)" };
  const page = await visit('(include "long.scm" "last.scm")', { name: "main.scm", imported });
  const last = 'h2.file:text-is("last.scm")';
  assert.deepEqual(await texts(page, "h2.file"), await texts(page, "#files button"));
  await page.getByRole("button", { name: "last.scm", exact: true }).click();
  assert.ok(await isInSight(page, last));
  const url = page.url();
  await page.goBack();
  assert.ok(await isInSight(page, ".line"));
  await page.goto(url.replace("analysis=0cfa&", ""));
  assert.ok(await isInSight(page, last));
});

test("the calls of a Scheme program are listed in the order of the text", async () => {
  const page = await visit("(define (f) (g))\n(define (g) (h))\n(define (h) 1)\n(f)", { name: "order.scm" });
  assert.deepEqual(await texts(page, "#calls td:first-child"), ["1:13", "2:13", "4:1"]);
});
