// Programs for the tests, and ways to look at a page as its reader does.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { afterEach } from "node:test";
import { open } from "./browser.mjs";

/** @typedef {import("playwright-core").Page} Page */

/** @type {(Page & { faults: string[] })[]} */
const opened = [];

afterEach(async () => {
  const pages = opened.splice(0);
  await Promise.all(pages.map((page) => page.close()));
  assert.deepEqual(pages.flatMap((page) => page.faults), []);
});

/**
 * Opens a page for one test, which fails if the page has a script error.
 * @param {string} text
 * @param {object} [options]
 * @returns {Promise<Page>}
 */
export async function visit(text, options) {
  opened.push(await open(text, options));
  return opened.at(-1);
}

/** @param {string} path */
export const example = (path) => readFileSync(new URL(`../../examples/programs/${path}`, import.meta.url), "utf8");

/** Scheme, of 1,206 lines. `paint-i` starts on line 3i + 4, and calls `draw-car` on the next. */
export const LONG = [
  "(define (draw-cars cars) (for-each draw-car cars))",
  "(define (redraw-car car) (draw-car car))",
  "(define (draw-car car) car)",
  ...Array.from({ length: 400 }, (_, i) => `(define (paint-${i} brush) ; number ${i}\n  (brush (draw-car ${i})))\n(paint-${i} redraw-car)`),
  "",
  "(define (undraw-car car) car)",
  "(draw-cars (list 1 2))",
].join("\n");

/** @returns {Promise<Page>} */
export const visitLong = () => visit(LONG, { name: "long.scm" });

/** @type {(page: Page, selector: string) => Promise<string[]>} */
export const texts = (page, selector) => page.locator(selector).allTextContents();

/** @type {(page: Page, className: string) => Promise<string>} */
export const marked = async (page, className) => (await texts(page, `#code .${className}`)).join("");

/** @type {(page: Page, ...keys: string[]) => Promise<void>} */
export async function press(page, ...keys) {
  for (const key of keys) await page.keyboard.press(key);
}

/**
 * Whether the start of the first such element is on the screen, and nothing covers it.
 * @type {(page: Page, selector: string) => Promise<boolean>}
 */
export const isInSight = (page, selector) => page.locator(selector).first().evaluate(async (target) => {
  await new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn)));
  const { left, top, height } = target.getClientRects()[0];
  return target.contains(document.elementFromPoint(left + 3, top + Math.min(height / 2, 12)));
});
