// Headless Chromium, for tests that click through pages.

import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { chromium } from "playwright-core";

/** The caller closes it. */
export function launchBrowser() {
  const name = process.env.CHROMIUM ?? "chromium";
  const executablePath = execFileSync("sh", ["-c", 'command -v "$0"', name], { encoding: "utf8" }).trim();
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}

/** Saves a picture of the page, if TIEOUT_SCREENSHOTS names a folder for them. */
export async function screenshot(page, name) {
  const folder = process.env.TIEOUT_SCREENSHOTS;
  if (folder) await page.screenshot({ path: join(folder, `${name}.png`), fullPage: true });
}
