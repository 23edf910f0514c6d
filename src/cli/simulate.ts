import type { LoopChoice } from "../commands/choice.js";
import { simulateChoice } from "../commands/simulate.js";
import { seriesCsv, simulationJson, simulationText } from "../report/simulation.js";
import { emit, pageFile, warnIfUnsound } from "./emit.js";
import { openPlant } from "./open.js";
import type { OutputOptions } from "./options.js";
import { withProgress } from "./progress.js";
import { note } from "./terminal.js";

export async function run(file: string, flags: OutputOptions & LoopChoice & { scenario?: string }): Promise<void> {
  const { plant, source } = await openPlant(file);
  const { structure, result } = await withProgress("Simulating", (onProgress) =>
    simulateChoice(plant, { ...flags, onProgress }),
  );
  const json = (): string => simulationJson(result);
  const page = pageFile(plant, source, { simulated: { structure, scenario: flags.scenario, result } });
  const files = { "simulation.json": json, "series.csv": () => seriesCsv(result), ...page };
  warnIfUnsound(result);
  await emit({ plant, json, text: () => simulationText(result, flags.verbose), files }, flags);
  if (!result.stopped) return;
  note(result.stopped.message);
  process.exitCode = 1;
}
