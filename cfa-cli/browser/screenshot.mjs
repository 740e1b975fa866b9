// Writes the README's picture. Run it from the top of the repository.

import { readFileSync } from "node:fs";
import { close, open } from "./browser.mjs";

const page = await open(readFileSync("examples/programs/false_alarm.fun"), {
  name: "false_alarm.fun",
  viewport: { width: 1100, height: 650 },
  deviceScaleFactor: 1.5,
});
await page.getByRole("button", { name: "grow 10", exact: true }).first().click();
await page.getByRole("button", { name: "negate", exact: true }).click();
await page.mouse.move(0, 0);
await page.screenshot({ path: "docs/page.png" });
await close();
