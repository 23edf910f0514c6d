/** How long report.html takes to answer a click, in Chromium, on a plant of 30 inventories. Run `npm run build` first. */
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { cpus, loadavg, tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { Page } from "playwright-core";
import { aligned } from "../src/report/layout.js";
import { launchChromium } from "../test/support/browser.js";
import { chain } from "./plants.js";

const [INVENTORIES, TARGET_MS] = [30, 200];
const command = fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));

/** Runs in the page: from a click to the end of the first frame in which an element holds the text. */
const TIMER = `window.timed = (target, answer, text) => new Promise((done) => {
  const start = performance.now();
  document.querySelector(target).dispatchEvent(new MouseEvent("click", { bubbles: true }));
  const look = () => document.querySelector(answer)?.textContent.includes(text)
    ? setTimeout(() => done(performance.now() - start))
    : requestAnimationFrame(look);
  requestAnimationFrame(look);
})`;

/** A reader looks before the next click, and meanwhile the page simulates what it shows. */
async function timed(page: Page, target: string, answer: string, text: string): Promise<number> {
  await page.waitForTimeout(500);
  return page.evaluate<number>(`timed(...${JSON.stringify([target, answer, text])})`);
}

async function measure(page: Page): Promise<Record<string, number[]>> {
  const times: Record<string, number[]> = {
    "Move the TPM": [],
    "Pick a design": [],
    "Re-pair: verdict and witness": [],
    "Re-pair: with the repair": [],
  };
  const [moves, picks, verdicts, repairs] = Object.values(times);
  const design = (rank: number): string => `#ranking [data-value="design ${rank}"]`;
  for (let at = 0; at <= INVENTORIES; at++)
    moves.push(await timed(page, `[data-valve=F${at}]`, "#verdict", `at F${at}`));
  for (let rank = 10; rank >= 1; rank--) picks.push(await timed(page, design(rank), "#verdict", `Design ${rank}:`));
  for (let at = 0; at < 20; at++) {
    await page.click(design(1));
    await page.dispatchEvent(`[data-loop="T${at}.level"]`, "click");
    const [list, answer, text] =
      at % 2 ? [repairs, "#findings", "Apply the repair"] : [verdicts, "#findings", "Fault 1"];
    list.push(await timed(page, `[data-valve=F${at + 5}]`, answer, text));
  }
  return times;
}

const folder = mkdtempSync(join(tmpdir(), "plantwide-bench-"));
const browser = await launchChromium();
try {
  execFileSync(process.execPath, [command, "design", "-", "--out", folder], {
    input: JSON.stringify(chain(INVENTORIES)),
    stdio: "pipe",
  });
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  await page.addInitScript(TIMER);
  await page.goto(pathToFileURL(join(folder, "report.html")).href);
  await page.waitForSelector("html.live");
  const ready = await page.evaluate<number>("performance.now()");
  await page.waitForSelector("[data-chart=buffers] canvas");
  const times = Object.entries(await measure(page)).map(
    ([name, list]) => [name, list.toSorted((a, b) => a - b)] as const,
  );
  const rows = times.map(([name, list]) => [
    name,
    ...[list.length, list[list.length >> 1], list[list.length - 1]].map((value) => value.toFixed(0)),
  ]);
  console.log(
    `Chromium ${browser.version()}, ${cpus().length} cores of ${cpus()[0].model}, load ${loadavg()[0].toFixed(1)}`,
  );
  console.log(`The page was live after ${ready.toFixed(0)} ms.`);
  console.log(aligned([["", "Clicks", "Median (ms)", "Slowest (ms)"], ...rows]).join("\n"));
  const slow = times.flatMap(([, list]) => list).filter((time) => time >= TARGET_MS);
  console.log(`${slow.length} clicks took ${TARGET_MS} ms or more.`);
} finally {
  await browser.close();
  rmSync(folder, { recursive: true });
}
