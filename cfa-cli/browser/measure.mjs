// Prints the size of each page named, and what it costs Chromium to open it: the median of five
// fresh browsers. The CPU time is that of all the browser's processes.

import { statSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { executablePath } from "./chromium.mjs";

const RUNS = 5;
/** How long the browser gets to finish what it does in the background, in milliseconds. */
const SETTLING = 1500;

/**
 * @param {string} path
 * @returns {Promise<number>} seconds
 */
async function cpuToOpen(path) {
  const browser = await chromium.launch({ executablePath });
  const session = await browser.newBrowserCDPSession();
  const cpuSoFar = async () => {
    await setTimeout(SETTLING);
    const { processInfo } = await session.send("SystemInfo.getProcessInfo");
    return processInfo.reduce((sum, { cpuTime }) => sum + cpuTime, 0);
  };
  const page = await browser.newPage({ offline: true });
  const before = await cpuSoFar();
  await page.goto(pathToFileURL(path).href);
  await page.waitForFunction(() => document.querySelector("#details h2") !== null);
  const after = await cpuSoFar();
  await browser.close();
  return after - before;
}

for (const path of process.argv.slice(2)) {
  const times = [];
  for (let run = 0; run < RUNS; run++) times.push(await cpuToOpen(path));
  const median = times.sort((a, b) => a - b)[RUNS >> 1];
  console.log(`${path}: ${(statSync(path).size / 1e6).toFixed(1)} MB, ${median.toFixed(2)} s of CPU to open`);
}
