import { optimize } from "../commands/optimize.js";
import { optimizeText } from "../report/optimize.js";
import { emit, pageFile } from "./emit.js";
import { openPlant } from "./open.js";
import type { OutputOptions } from "./options.js";
import { withProgress } from "./progress.js";
import { jsonText } from "./terminal.js";

export async function run(file: string, flags: OutputOptions): Promise<void> {
  const { plant, source } = await openPlant(file);
  const result = await withProgress("Optimising", (onProgress) => optimize(plant, { onProgress }));
  const files = { "optimize.json": () => jsonText(result), ...pageFile(plant, source, { optimized: result }) };
  await emit({ plant, json: result, text: () => optimizeText(result, flags.verbose), files }, flags);
  if (result.status !== "optimal") process.exitCode = 1;
}
