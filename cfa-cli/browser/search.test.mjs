// Finding a function, and its callers.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { cfa, close } from "./browser.mjs";
import { isInSight, marked, press, texts, visit, visitLong } from "./fixtures.mjs";

after(close);

/** @typedef {import("playwright-core").Page} Page */

/** @type {(page: Page) => Promise<string>} */
const focused = (page) => page.evaluate(() => document.activeElement.id || document.activeElement.textContent);

/** @type {(page: Page, name: string) => Promise<void>} */
const clickDefinition = (page, name) => page.locator("#code").getByText(name, { exact: true }).first().click();

test("the very name comes first, then names that start with it, then words that do", async () => {
  const names = ["scar", "draw-car", "cars-left", "cars", "Car", "car!"];
  const text = `${names.map((name) => `(define (${name}) 1)`).join("\n")}\n(let car () 1)\n(let car () 2)`;
  const page = await visit(text, { name: "cars.scm" });
  await page.fill("#search", "car");
  assert.deepEqual(await texts(page, "#matches button"), ["car@7:1", "car@8:1", "Car", "cars", "car!", "cars-left", "draw-car", "scar"]);
  await page.fill("#search", "car@8");
  assert.deepEqual(await texts(page, "#matches button"), ["car@8:1"]);
});

test("in a long program, the arrow keys walk the matches, and typing goes on from there", async () => {
  const page = await visitLong();
  await press(page, "/");
  await page.keyboard.type("draw-car");
  assert.deepEqual(await texts(page, "#matches button"), ["draw-car", "draw-cars", "redraw-car", "undraw-car"]);
  for (const [key, expected] of [["ArrowDown", "draw-car"], ["ArrowDown", "draw-cars"], ["ArrowUp", "draw-car"], ["ArrowUp", "search"]]) {
    await press(page, key);
    assert.equal(await focused(page), expected);
  }
  await press(page, "ArrowDown", "s");
  assert.deepEqual(await texts(page, "#matches button"), ["draw-cars"]);
  await press(page, "Backspace", ...Array(5).fill("ArrowDown"), "Enter");
  assert.equal(await marked(page, "selected"), "(define (undraw-car car) car)");
  assert.ok(await isInSight(page, "#code .selected"));
  await press(page, "/", "Enter");
  assert.equal(await marked(page, "selected"), "(define (draw-car car) car)");
  assert.ok(await page.isHidden("#explanation"));
});

test("a name in its definition lists the callers that `cfa callers` does", async () => {
  const scheme = `(define (plain x) x)
(define bound (lambda (x) x))
(define clauses (case-lambda ((a) a) ((a b) b)))
(define (assigned) 1)
(define (main) (define (inner) 1) (let loop ((n 1)) (loop (inner))))
(set! assigned (lambda () 2))
(plain (bound (clauses (clauses 1 (assigned)))))
(map plain (main))`;
  const fun = "let plain = fn x => x; curried a b = a in let rec loop n = loop n in curried (plain 1) (loop (plain 2))";
  const cases = [[scheme, "names.scm", ["plain", "bound", "clauses", "inner", "loop"]], [fun, "names.fun", ["plain", "curried", "loop"]]];
  for (const [text, name, functions] of cases) {
    const page = await visit(text, { name });
    for (const defined of functions) {
      await clickDefinition(page, defined);
      assert.equal(await marked(page, "selected"), defined);
      const printed = cfa("callers", name, defined, "-a", "0cfa").match(/(?<=^ {2})\d+:\d+/gm);
      assert.deepEqual(await texts(page, "#callers td:first-child"), printed, defined);
    }
  }
});

test("so does a name that is assigned, or gets its function from a call, but not a parameter", async () => {
  const text = "(define (step) 1)\n(set! step (lambda () 2))\n(define (make given) (lambda () (given)))\n(define next (make step))\n(next)";
  const page = await visit(text, { name: "made.scm" });
  for (const [name, callers] of [["step", ["3:33"]], ["next", ["5:1"]], ["given", []]]) {
    await clickDefinition(page, name);
    assert.deepEqual(await texts(page, "#callers td:first-child"), callers, name);
  }
});

test("in a long program, a name lists its callers and marks them", async () => {
  const page = await visitLong();
  await page.locator('.line[data-number="3"]').getByText("draw-car").click();
  assert.deepEqual((await texts(page, "#callers td:first-child")).slice(0, 3), ["1:26", "2:26", "5:10"]);
  assert.ok(await page.locator("#code .caller", { hasText: /^draw-car$/ }).count() > 400);
});
