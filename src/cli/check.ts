import { isSound } from "../check/judge.js";
import { check } from "../commands/check.js";
import { fails } from "../rank/operability.js";
import { checkCsvs, checkText } from "../report/check.js";
import { emit, pageFile } from "./emit.js";
import { openPlant } from "./open.js";
import type { OutputOptions } from "./options.js";
import { jsonText } from "./terminal.js";

export async function run(
  file: string,
  flags: OutputOptions & { structure?: string; strict?: boolean },
): Promise<void> {
  const { plant, source } = await openPlant(file);
  const result = await check(plant, { structure: flags.structure });
  const checks = result.structures;
  const files = { "check.json": () => jsonText(result), ...checkCsvs(result), ...pageFile(plant, source, { checks }) };
  await emit({ plant, json: result, text: () => checkText(result, flags.verbose), files }, flags);
  if (checks.some((each) => !isSound(each.verdict) || (flags.strict && fails(each)))) process.exitCode = 1;
}
