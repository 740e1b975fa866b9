import { execFileSync } from "node:child_process";

/** The browser that CHROMIUM names, or else the one on the path. @type {string} */
export const executablePath = process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
