/** A command's results: text or JSON on standard output, files in a folder, warnings on standard error. */
import { existsSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import type { Verdict } from "../check/finding.js";
import { isSound } from "../check/judge.js";
import type { Plant } from "../model/plant.js";
import type { Outcome } from "../page/page.js";
import { listOf } from "../plant/wording.js";
import { safeFileName } from "./file-names.js";
import type { OutputOptions } from "./options.js";
import { jsonText, note, print } from "./terminal.js";
import { writeFiles } from "./write.js";

/** A function is called only if its value is needed. */
type Lazy<T> = T | (() => T | Promise<T>);

export interface Results {
  plant: { name: string; warnings?: string[] };
  /** The document, or its text. */
  json: Lazy<object | string>;
  text: Lazy<string>;
  /** By file name. */
  files?: Record<string, Lazy<string>>;
}

export async function emit({ plant, json, text, files = {} }: Results, options: OutputOptions): Promise<void> {
  for (const warning of plant.warnings ?? []) note(`warning: ${warning}`);
  const content = await evaluate(options.json ? json : text);
  const output = typeof content === "string" ? content : jsonText(content);
  const folder = options.out ?? (options.json ? undefined : join("out", safeFileName(plant.name)));
  const contents: [string, string][] = [];
  if (folder !== undefined) {
    for (const [name, content] of Object.entries(files)) {
      contents.push([join(folder, safeFileName(name)), await evaluate(content)]);
    }
  }
  // The files come first: a failure then leaves the error as the only document on standard output.
  if (contents.length > 0) await writeFiles(contents);
  print(output);
  // The page comes last. Its whole path can be clicked in most terminals, and names the folder for the rest.
  const [last, ...others] = contents.map(([path]) => path).reverse();
  const beside =
    others.length > 0 ? `, and beside it ${listOf(others.map((path) => basename(path)).reverse(), "and", 4)}` : "";
  if (last !== undefined && !options.json) note(`Wrote ${last}${beside}`);
}

async function evaluate<T>(lazy: Lazy<T>): Promise<T> {
  return typeof lazy === "function" ? (lazy as () => T | Promise<T>)() : lazy;
}

/** The build puts the page's script beside the command. A run from source bundles it on the spot. */
async function pageScript(): Promise<string> {
  const built = new URL("page.js", import.meta.url);
  if (existsSync(built)) return readFileSync(built, "utf8");
  return (await import(new URL("../../scripts/bundle-page.mjs", import.meta.url).href)).bundlePage();
}

/** Nothing is loaded or drawn unless the file is written. */
export const pageFile = (plant: Plant, source: () => Promise<string>, outcome: Outcome): Results["files"] => ({
  "report.html": async () =>
    (await import("../page/page.js")).pageOf(plant, await source(), outcome, await pageScript()),
});

export function warnIfUnsound({ structure, verdict }: { structure: string; verdict: Verdict }): void {
  if (!isSound(verdict)) note(`warning: ${structure} is ${verdict}; "plantwide check" says why.`);
}
