import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Browser } from "playwright-core";
import { afterAll, afterEach, beforeAll, describe, expect } from "vitest";
import { chromiumPath, launchChromium } from "../support/browser.js";
import { runCli } from "../support/cli.js";

const written = new Map();

/** The URL of the page that a command writes. */
export function reportOf(args, input = "") {
  const key = JSON.stringify([args, input]);
  if (!written.has(key)) {
    const { cwd, status, stderr } = runCli([...args, "--out", "out"], { input });
    expect(status, stderr).toBeLessThan(2);
    written.set(key, pathToFileURL(join(cwd, "out", "report.html")).href);
  }
  return written.get(key);
}

/** Runs in the page. A worker starts only for a job that is not one of the studies, which take most of a test's time. */
function withoutStudies() {
  const Real = Worker;
  window.Worker = class {
    constructor(url) {
      this.url = url;
    }
    postMessage(request) {
      if (["compare", "simulate"].includes(request.job)) return;
      this.real ??= new Real(this.url);
      Object.assign(this.real, { onmessage: this.onmessage, onerror: this.onerror }).postMessage(request);
    }
    terminate() {
      this.real?.terminate();
    }
  };
}

/** Tests that get `open(url, { studies })`. Each fails on a console error, a dialog, or a request for anything but the page. */
export function inBrowser(title, tests) {
  if (!chromiumPath) console.warn(`Skipped "${title}": no Chromium was found, and CHROMIUM is not set.`);
  describe.skipIf(!chromiumPath)(title, () => {
    let browser: Browser;
    const complaints = [];
    beforeAll(async () => {
      browser = await launchChromium();
    });
    afterEach(async () => {
      await Promise.all(browser.contexts().map((context) => context.close()));
      expect(complaints.splice(0)).toEqual([]);
    });
    afterAll(() => browser?.close());
    tests(async (url, { studies = false, before = !studies && withoutStudies, ...options } = {}) => {
      const page = await (await browser.newContext({ offline: true, ...options })).newPage();
      page.setDefaultTimeout(60_000);
      page.on("console", (message) => ["error", "warning"].includes(message.type()) && complaints.push(message.text()));
      page.on("pageerror", (error) => complaints.push(error.stack));
      page.on("dialog", (dialog) => complaints.push(`dialog: ${dialog.message()}`) && dialog.dismiss());
      page.on("request", (request) => {
        if (request.url() !== url && !/^(blob|data):/.test(request.url())) complaints.push(request.url());
      });
      if (before) await page.addInitScript(before);
      await page.goto(url);
      if (options.javaScriptEnabled !== false) await page.waitForSelector("html.live");
      return page;
    });
  });
}

export const eventually = (read) => expect.poll(read, { timeout: 60_000 });

export const textOf = (page, selector) => eventually(() => page.locator(selector).innerText());

/** The cells of a table's body; of a cell with a list to choose from, the choice. */
export const rowsOf = (page, selector) =>
  page
    .locator(`${selector} tbody tr`)
    .evaluateAll((rows) =>
      rows.map((row) => [...row.cells].map((cell) => cell.querySelector("select")?.value ?? cell.textContent)),
    );

export const pairingsOf = async (page) => Object.fromEntries(await rowsOf(page, "#loops"));

export async function saved(page, name) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.getByRole("button", { name }).click()]);
  return { name: download.suggestedFilename(), text: readFileSync(await download.path(), "utf8") };
}

/** `content` is text, bytes, or a number of zero bytes. */
export async function drop(page, name, content, copies = 1) {
  const dataTransfer = await page.evaluateHandle(
    ([name, content, copies]) => {
      const transfer = new DataTransfer();
      const part = typeof content === "string" ? content : new Uint8Array(content);
      while (transfer.files.length < copies) transfer.items.add(new File([part], name));
      return transfer;
    },
    [name, content, copies],
  );
  await page.dispatchEvent("body", "drop", { dataTransfer });
}
