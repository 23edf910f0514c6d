import { design, otherTpms, rankingOptionsOf } from "../commands/design.js";
import type { Design, DesignOptions } from "../design/result.js";
import type { Plant } from "../model/plant.js";
import { designCsvs, designText } from "../report/design.js";
import { verificationText } from "../report/verification.js";
import type { Verification } from "../simulate/verify.js";
import { optimiseLess } from "./compiler.js";
import { emit, pageFile } from "./emit.js";
import { openPlant } from "./open.js";
import { commandLine, type OutputOptions } from "./options.js";
import { stoppable, type TimeLimit, withProgress } from "./progress.js";
import { jsonText } from "./terminal.js";

async function verified(plant: Plant, designs: Design[]): Promise<Verification> {
  const { verifyDesigns } = await import("../simulate/verify.js");
  return withProgress("Simulating", (onProgress) => verifyDesigns(plant, designs, onProgress));
}

export async function run(
  file: string,
  flags: OutputOptions & TimeLimit & DesignOptions & { verify?: boolean },
): Promise<void> {
  optimiseLess();
  const { plant, source } = await openPlant(file);
  // The JSON has the ranking alone, so the other TPMs are sought only for a reader.
  const isRead = !flags.json || flags.out !== undefined;
  const { result, status } = await stoppable("designs", flags, async (hooks) => {
    const ranked = await design(plant, { ...flags, ...hooks });
    return { ...ranked, otherTpms: isRead ? await otherTpms(plant, ranked, { ...flags, ...hooks }) : [] };
  });
  const verification = flags.verify ? await verified(plant, result.designs) : undefined;
  const json = { ...result, otherTpms: undefined, verification };
  const page = pageFile(plant, source, { design: result, options: { top: flags.top, ...rankingOptionsOf(flags) } });
  const files = { "designs.json": () => jsonText(json), ...designCsvs(result), ...page };
  const text = (): string =>
    designText(result, {
      verbose: flags.verbose,
      listsAll: flags.all || flags.top !== undefined,
      simulate: commandLine("simulate", file, flags),
      simulated: verification && verificationText(verification, result.basis),
    });
  await emit({ plant, json, text, files }, flags);
  process.exitCode = status(result.designs.length > 0);
}
