// A chain stays in sight while its steps are followed.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { close } from "./browser.mjs";
import { example, isInSight, marked, press, texts, visit, visitLong } from "./fixtures.mjs";

after(close);

/** @typedef {import("playwright-core").Page} Page */

/** Where the selection starts, as the source shows it. @type {(page: Page) => Promise<string>} */
const selectedPosition = (page) => page.locator("#code .selected").first().evaluate((span) => {
  const before = document.createRange();
  before.setStart(span.parentNode, 0);
  before.setEndBefore(span);
  return `${span.parentNode.dataset.number}:${before.toString().length + 1}`;
});

/** @type {(page: Page) => Promise<void>} */
async function assertEachStepGoesWhereItSays(page) {
  const chain = await texts(page, "#chain li");
  assert.ok(chain.length > 3);
  for (const [index, step] of chain.entries()) {
    await page.locator("#chain li").nth(index).getByRole("button").first().click();
    assert.equal(await selectedPosition(page), step.split(" ")[0]);
    assert.ok((await page.locator("#code .selected").first().getAttribute("data-step")).split(",").includes(`${index + 1}`));
    assert.ok(await isInSight(page, "#code .selected"));
    assert.deepEqual(await texts(page, "#chain li"), chain);
    assert.deepEqual(await texts(page, "#chain [aria-current]"), [step]);
  }
}

/** @returns {Promise<Page>} */
async function askAboutNegate() {
  const page = await visit(example("false_alarm.fun"));
  await press(page, "p");
  await page.getByRole("button", { name: "negate", exact: true }).click();
  return page;
}

test("a step goes where it says, and the chain stays", async () => {
  const page = await askAboutNegate();
  await assertEachStepGoesWhereItSays(page);
  await page.getByRole("button", { name: "7:12" }).click();
  assert.equal(await marked(page, "selected"), "pass negate");
  await page.locator("#question button").click();
  assert.equal(await marked(page, "selected"), "grow 10");
  assert.equal(await page.locator("#chain li").count(), 8);
});

test("so does a step in a long program, and one through a built-in", async () => {
  const page = await visitLong();
  await page.fill("#search", "paint-300");
  await press(page, "Enter", "n", "Enter");
  await assertEachStepGoesWhereItSays(page);
  const stored = await visit("(define (id x) x)\n(define fs (map id (list car (lambda (y) y))))\n((cadr fs) 1)", { name: "stored.scm" });
  await press(stored, "p", "Enter");
  await assertEachStepGoesWhereItSays(stored);
});

test("so does a step into a variable that is assigned", async () => {
  const page = await visit("(define (other) 2)\n(define (step) 1)\n(set! step other)\n(step)", { name: "assigned.scm" });
  await press(page, "p");
  await page.locator("#details").getByRole("button", { name: "other", exact: true }).click();
  assert.match((await texts(page, "#chain li")).join("\n"), /^2:10 written to step/m);
  await assertEachStepGoesWhereItSays(page);
});

test("steps are followed by keys and by clicks in the source, and a click elsewhere closes the chain", async () => {
  const page = await askAboutNegate();
  await press(page, "]", "]");
  assert.equal(await selectedPosition(page), "4:5");
  await press(page, "[", "[");
  assert.equal(await selectedPosition(page), "4:14");
  await page.click('[data-step="5"]');
  assert.deepEqual(await texts(page, "#chain [aria-current]"), ["2:20 read from x"]);
  await page.locator(".line span", { hasText: "false" }).click();
  assert.ok(await page.isHidden("#explanation"));
  assert.equal(await marked(page, "chained"), "");
});

test("`why?` on a step through a call explains the function that is called there", async () => {
  const page = await visit("let apply = fn f => f (fn z => z); a = apply (fn x => fn w => w); b = apply (fn y => y) in b 2");
  for (const reason of ["passed to y", "returned from fn y"]) {
    await press(page, "Escape", "Escape", "p", "Enter");
    await page.locator("#chain li", { hasText: reason }).getByRole("button", { name: "(why?)" }).click();
    assert.equal(await page.textContent("#question"), "How fn y gets called by f (fn z => z)");
  }
});

test("a chain is in sight however many values the selection has", async () => {
  const units = Array.from({ length: 200 }, (_, i) => `f${i} = pass (fn x${i} => x${i});`);
  const page = await visit(`let pass = fn v => v;\n${units.join("\n")}\nin f0 pass`);
  await page.locator(".line").last().locator("span", { hasText: "f0" }).click();
  await page.getByRole("button", { name: /more…/ }).click();
  await page.getByRole("button", { name: "fn x110", exact: true }).click();
  assert.ok(await isInSight(page, "#chain li"));
  assert.ok(await isInSight(page, '#details [aria-pressed="true"]'));
});

const APPLY = "let apply = fn f => f 1 in apply (fn y => y) + apply 5";

test("`why` on an alarm explains the value that causes it", async () => {
  const page = await visit(APPLY);
  const expected = ["1:54 made by the constant 5", "1:48 passed to f by the call apply 5 (why?)", "1:21 read from f"];
  await page.getByRole("button", { name: "why?", exact: true }).first().click();
  assert.deepEqual(await texts(page, "#chain li"), expected);
  assert.equal(await page.textContent("#question"), "How 5 gets to f 1");
  await page.reload();
  assert.deepEqual(await texts(page, "#chain li"), expected);
  await press(page, "Escape", "Escape", "n", "Enter");
  assert.deepEqual(await texts(page, "#chain li"), expected);
  await page.selectOption("#analysis", "kcfa(1)");
  assert.match((await texts(page, "#chain li"))[1], /^1:48 passed to f by the call apply 5 in \[/);
});

test("a click anywhere on an underline shows its alarm", async () => {
  const page = await visit(APPLY);
  const underlined = await page.locator("#code .alarm").all();
  assert.equal(await marked(page, "alarm"), "f 1");
  for (const span of underlined) {
    await span.click();
    assert.deepEqual(await texts(page, "#alarms td"), ["1:21", "the integer 5 may be called as a function", "why?"]);
  }
  await underlined[0].click();
  await press(page, "Enter");
  assert.equal((await texts(page, "#chain li"))[0], "1:54 made by the constant 5");
  await page.locator(".line span", { hasText: "apply" }).first().click();
  assert.equal(await page.locator("#alarms").count(), 0);
});

test("of over 1,000 alarms, the first have chains and the others name the command", async () => {
  const units = Array.from({ length: 1010 }, (_, i) => `x${i} = if ? then ${i} 1 else 0;`);
  const page = await visit(`let ${units.join("\n")} in 0`, { analysis: "0cfa+open" });
  const explain = async (line) => {
    await page.locator(`.line[data-number="${line}"] span`, { hasText: new RegExp(`^${line - 1}$`) }).click();
    await page.locator("#alarms").getByRole("button", { name: "why?" }).first().click();
  };
  await explain(101);
  assert.deepEqual(await texts(page, "#chain li"), ["101:18 made by the constant 100"]);
  await explain(1001);
  assert.match(await page.textContent("#question"), /no room .* cfa lint/);
});

test("a chain that a finer analysis rules out is closed with a word", async () => {
  const page = await askAboutNegate();
  await page.selectOption("#analysis", "auto");
  assert.deepEqual(await texts(page, "#ruled-out:visible"), ["Under auto, negate does not get there."]);
  await page.goBack();
  await page.locator("#chain li").first().waitFor();
  assert.deepEqual(await texts(page, "#ruled-out:visible"), []);
});
