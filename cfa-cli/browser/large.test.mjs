// A large page is compressed, and lays out only the lines in view.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { cfa, close } from "./browser.mjs";
import { LONG, isInSight, marked, press, texts, visitLong } from "./fixtures.mjs";

after(close);

test("a long program's data are compressed, and every analysis is read back from them", async () => {
  const page = await visitLong();
  assert.match(await page.textContent("#data"), /^[A-Za-z0-9+/=]+$/);
  const analyses = await texts(page, "#analysis option:enabled");
  assert.ok(analyses.length > 10);
  for (const analysis of analyses) {
    await page.selectOption("#analysis", analysis);
    const [, targets] = cfa("analyze", "long.scm", "-a", analysis, "--format", "summary").match(/call targets: +([\d,]+)/);
    assert.match(await page.textContent("#details"), new RegExp(`call targets: ${targets.replace(",", "")},`), analysis);
  }
});

test("the browser finds and copies lines that are far out of sight", async () => {
  const page = await visitLong();
  assert.ok(await page.evaluate(() => window.find("(brush (draw-car 390))")));
  assert.equal(await page.evaluate(() => getSelection().anchorNode.parentElement.closest(".line").dataset.number), "1175");
  const copied = await page.locator("#code").evaluate(async (code) => {
    getSelection().selectAllChildren(code);
    await new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn)));
    return getSelection().toString();
  });
  assert.equal(copied.trimEnd(), LONG);
});

test("a jump lands on a line that was not laid out before", async () => {
  const page = await visitLong();
  await page.fill("#search", "paint-333");
  await press(page, "Enter");
  assert.match(await marked(page, "selected"), /^\(define \(paint-333 brush\)/);
  assert.ok(await isInSight(page, "#code .selected"));
});
