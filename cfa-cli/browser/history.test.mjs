// What is shown is in the URL, so Back, Forward, reload and links work.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { close, ready } from "./browser.mjs";
import { example, isInSight, marked, press, texts, visit, visitLong } from "./fixtures.mjs";

after(close);

/** @typedef {import("playwright-core").Page} Page */

/** @type {(page: Page) => Promise<object>} */
const shown = async (page) => ({
  analysis: await page.inputValue("#analysis"),
  selected: await marked(page, "selected"),
  details: await page.textContent("#details"),
  chain: await texts(page, "#chain li"),
  step: await texts(page, "#chain [aria-current]"),
});

/** Opens a URL as someone who was sent it. @type {(page: Page, url: string) => Promise<void>} */
async function openAfresh(page, url) {
  await page.goto("about:blank");
  await page.goto(url);
  await ready(page);
}

test("Back, Forward, reload and a link each restore the selection, the analysis and the chain", async () => {
  const page = await visit(example("false_alarm.fun"));
  const moves = [
    () => page.getByRole("button", { name: "grow 10", exact: true }).click(),
    () => page.getByRole("button", { name: "double", exact: true }).click(),
    () => page.selectOption("#analysis", "0cfa+sign"),
    () => page.locator("#chain li").nth(3).getByRole("button").first().click(),
    () => page.click("#close-chain"),
  ];
  const stops = [{ url: page.url(), expected: await shown(page) }];
  for (const move of moves) {
    await move();
    stops.push({ url: page.url(), expected: await shown(page) });
  }
  assert.equal(new Set(stops.map(({ expected }) => JSON.stringify(expected))).size, 6);
  assert.match(stops[2].url, /^file:.*#analysis=0cfa&at=8:24~\d+&why=calls&of=8:24~\d+&value=double~\d+$/);
  for (const { expected } of stops.toReversed().slice(1)) {
    await page.goBack();
    assert.deepEqual(await shown(page), expected);
  }
  for (const { expected } of stops.slice(1)) {
    await page.goForward();
    assert.deepEqual(await shown(page), expected);
    await page.reload();
    assert.deepEqual(await shown(page), expected);
  }
  for (const { url, expected } of stops) {
    await openAfresh(page, url);
    assert.deepEqual(await shown(page), expected);
    assert.ok(await page.isHidden("#stale"));
  }
});

test("in a long program, Back from a caller returns to the same lines and the same row", async () => {
  const page = await visitLong();
  await page.fill("#search", "redraw-car");
  await press(page, "Enter");
  for (let times = 0; times < 3; times++) await page.getByRole("button", { name: /more…/ }).click();
  const row = "#callers tr:nth-child(200) button";
  await page.locator(row).first().click();
  assert.equal(await marked(page, "selected"), "(brush (draw-car 199))");
  assert.ok(await isInSight(page, "#code .selected"));
  const [url, atCaller] = [page.url(), await shown(page)];

  await page.goBack();
  assert.equal(await marked(page, "selected"), "(define (redraw-car car) (draw-car car))");
  assert.ok(await isInSight(page, "#code .selected"));
  assert.ok(await isInSight(page, row));
  await page.goBack();
  assert.deepEqual(await texts(page, "#matches button"), ["redraw-car"]);

  await openAfresh(page, url);
  assert.deepEqual(await shown(page), atCaller);
  assert.ok(await isInSight(page, "#code .selected"));
});

test("Back returns to the lines that were being read, though nothing was selected", async () => {
  const page = await visitLong();
  const line = '.line[data-number="800"]';
  await page.locator(line).evaluate((target) => target.scrollIntoView());
  await page.locator("#calls button").first().click();
  assert.ok(!await isInSight(page, line));
  await page.goBack();
  assert.ok(await isInSight(page, line));
});

test("a walk by keys, a search and a run of the worklist each take one step of Back", async () => {
  const page = await visit(example("false_alarm.fun"));
  const start = await shown(page);
  await press(page, "n", "n", "ArrowRight", "n");
  await page.goBack();
  assert.deepEqual(await shown(page), start);
  await page.locator("#search").pressSequentially("neg");
  await page.goBack();
  assert.deepEqual(await shown(page), start);
  await page.click("#show-worklist");
  await press(page, "ArrowRight", "ArrowRight");
  await page.reload();
  assert.match(await page.textContent("#state h2"), /^Step 2 of/);
  await page.goBack();
  assert.equal(await page.textContent("#state h2"), "The start of 0-CFA");
  await page.goBack();
  assert.deepEqual(await shown(page), start);
});

test("a stale or mangled fragment leaves a working page", async () => {
  const page = await visit(example("false_alarm.fun"));
  await press(page, "p", "Enter");
  const [base, good] = page.url().split("#");
  const stale = [
    "analysis=nonsense", "at=8:24~99999", "at=1:1~3", "at=-1", "at=__proto__", "why=calls", "why=escapes&value=x",
    "worklist=9999", "worklist=-1", "why=alarm&of=", good.replace("double", "gone"), good.replace(/of=[^&]*/, "of=2:20~0"),
  ];
  const harmless = ["%", "%E0%A4%A", "&&==", "step=3", `${good}&step=999`, `${good}&step=0`, "find=<img src=x onerror=alert(1)>"];
  for (const fragment of [...stale, ...harmless]) {
    await openAfresh(page, `${base}#${fragment}`);
    assert.equal(await page.isVisible("#stale"), stale.includes(fragment), fragment);
    await press(page, "]", "Escape", "Escape", "p");
    assert.equal(await marked(page, "selected"), "grow 10", fragment);
    assert.ok(await page.isHidden("#stale"));
  }
  await page.goto(`${base}#${good}`);
  assert.equal(await page.textContent("#question"), "How double gets called by grow 10");
});

test("names with control characters are shown with pictures, and survive a link", async () => {
  const page = await visit("(define (|a\\x1b;[31m| f) (f))\n(define (|a\\x0;b&%#<b>|) 1)\n(|a\\x1b;[31m| |a\\x0;b&%#<b>|)", { name: "odd.scm" });
  await press(page, "n", "Enter");
  assert.deepEqual(await texts(page, '#details [aria-pressed="true"]'), ["a␀b&%#<b>"]);
  const expected = await shown(page);
  assert.doesNotMatch(await page.textContent("#explanation"), /[^\P{Cc}\n]/u);
  await openAfresh(page, page.url());
  assert.deepEqual(await shown(page), expected);
});
