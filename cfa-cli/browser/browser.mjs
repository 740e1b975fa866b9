// Opens the page of a program in headless Chromium. CFA and CHROMIUM name the two commands.

import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { executablePath } from "./chromium.mjs";

const CFA = resolve(process.env.CFA ?? "target/debug/cfa");
const folder = mkdtempSync(join(tmpdir(), "cfa-"));
const browser = await chromium.launch({ executablePath, args: ["--disable-quic"] });

export function cfa(...args) {
  return execFileSync(CFA, args, { cwd: folder, encoding: "utf8", maxBuffer: 1 << 30 });
}

/** A large page is drawn after it has loaded, once its data are inflated. */
export const ready = (page) => page.waitForFunction(() => !document.body.hasAttribute("aria-busy"));

/** `page.faults` collects script errors, dialogs and requests for anything but the page. */
export async function open(text, { name = "program.fun", analysis = "0cfa", imported = {}, ...options } = {}) {
  for (const [path, contents] of Object.entries(imported)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), contents);
  }
  writeFileSync(join(folder, name), text);
  writeFileSync(join(folder, "page.html"), cfa("analyze", name, "-a", analysis, "--format", "html"));
  const url = pathToFileURL(join(folder, "page.html")).href;
  const page = await browser.newPage({ offline: true, ...options });
  page.faults = [];
  page.on("pageerror", (error) => page.faults.push(error.stack));
  page.on("dialog", (dialog) => page.faults.push(dialog.message()) && dialog.dismiss());
  page.on("request", (request) => request.url() === url || page.faults.push(request.url()));
  await page.goto(url);
  await ready(page);
  return page;
}

export async function close() {
  await browser.close();
  rmSync(folder, { recursive: true });
}
