import { compare } from "../commands/compare.js";
import type { CompareOptions } from "../compare/result.js";
import { compareCsvs, compareText } from "../report/compare.js";
import { optimiseLess } from "./compiler.js";
import { emit, pageFile } from "./emit.js";
import { openPlant } from "./open.js";
import { commandLine, type OutputOptions } from "./options.js";
import { stoppable, type TimeLimit } from "./progress.js";
import { jsonText } from "./terminal.js";

export async function run(file: string, flags: OutputOptions & TimeLimit & CompareOptions): Promise<void> {
  optimiseLess();
  const { plant, source } = await openPlant(file);
  const { result, status } = await stoppable("locations", flags, (hooks) => compare(plant, { ...flags, ...hooks }));
  const options = { upsets: flags.upsets };
  const page = pageFile(plant, source, { compared: result, options });
  const files = { "compare.json": () => jsonText(result), ...compareCsvs(result), ...page };
  const text = (): string => compareText(result, flags.verbose, commandLine("design", file, options));
  await emit({ plant, json: result, text, files }, flags);
  process.exitCode = status(result.locations.length > 0);
}
