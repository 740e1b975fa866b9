// The keys start from what is in view, and work after each control of the header.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { close } from "./browser.mjs";
import { example, isInSight, marked, press, visit, visitLong } from "./fixtures.mjs";

after(close);

/** @typedef {import("playwright-core").Page} Page */

/** @type {(page: Page) => Promise<number>} */
const selectedLine = (page) => page.locator("#code .selected").first().evaluate((span) => Number(span.parentNode.dataset.number));

test("with nothing selected, the keys start from the lines in view", async () => {
  const page = await visitLong();
  const middle = '.line[data-number="612"]';
  await page.locator(middle).evaluate((line) => line.scrollIntoView({ block: "center" }));
  for (const [key, side] of [["n", -1], ["ArrowRight", -1], ["p", 1], ["ArrowLeft", 1]]) {
    await press(page, key);
    assert.equal(Math.sign(await selectedLine(page) - 612), side, key);
    assert.ok(await isInSight(page, "#code .selected") && await isInSight(page, middle), key);
    await press(page, "Escape");
  }
  const height = async () => (await page.locator(middle).boundingBox()).y;
  const before = await height();
  await press(page, "ArrowDown", "ArrowDown", "ArrowUp");
  assert.ok(Math.abs(before - await height() - 31.5) < 2);
  assert.equal(await marked(page, "selected"), "");
});

test("widening the selection to the whole program does not scroll to its top", async () => {
  const page = await visitLong();
  const line = '.line[data-number="612"]';
  await page.locator(`${line} span`).first().click();
  await press(page, "ArrowUp", "ArrowUp", "ArrowUp", "ArrowUp");
  assert.equal(await selectedLine(page), 1);
  assert.ok(await isInSight(page, line));
});

test("the keys work after the analysis menu and the other controls", async () => {
  const page = await visit(example("false_alarm.fun"));
  await page.focus("#analysis");
  await page.selectOption("#analysis", "kcfa(1)");
  await press(page, "p", "ArrowDown");
  assert.equal(await marked(page, "selected"), "grow");

  await page.focus("#analysis");
  await press(page, "ArrowDown", "ArrowDown");
  assert.equal(await page.inputValue("#analysis"), "kcfa(2)");
  await press(page, "n");
  assert.equal(await marked(page, "selected"), "pass double");

  await page.click("#labels");
  await press(page, "Enter");
  assert.equal(await page.textContent("#question"), "How pass gets called by pass double");

  await page.click("#show-worklist");
  await page.focus("#step");
  await press(page, "ArrowRight");
  assert.match(await page.textContent("#state h2"), /^Step 1 of/);
  await press(page, "Escape");
  assert.equal(await marked(page, "selected"), "pass double");
});

test("the header names 0-CFA while its worklist is shown", async () => {
  for (const analysis of ["kcfa(1)", "0cfa+open"]) {
    const page = await visit(example("identity.fun"), { analysis });
    const choices = await page.locator("#analysis option").count();
    await page.click("#show-worklist");
    assert.equal(await page.inputValue("#analysis"), "0cfa");
    await page.click("#show-solution");
    assert.equal(await page.inputValue("#analysis"), analysis);
    assert.equal(await page.locator("#analysis option").count(), choices);
  }
});

test("a small Scheme program is not called too large", async () => {
  const page = await visit("(define (id x) x)\n(id id)", { name: "small.scm" });
  assert.equal(await page.getAttribute("#show-worklist", "title"), "Only a program in Fun can be stepped through");
  assert.doesNotMatch(await page.innerHTML("header"), /too large/);
});

test("a drag selects text to copy, and no expression", async () => {
  const page = await visit("let identity = fn x => x in identity");
  const { x, y, width, height } = await page.locator(".line span", { hasText: "identity" }).first().boundingBox();
  await page.mouse.move(x + 1, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x + width - 1, y + height / 2);
  await page.mouse.up();
  assert.deepEqual([await page.evaluate(() => String(getSelection())), await marked(page, "selected")], ["identity", ""]);
});
