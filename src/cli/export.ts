import { statSync } from "node:fs";
import { extname, parse } from "node:path";
import type { LoopChoice } from "../commands/choice.js";
import { exportPlant } from "../commands/export.js";
import { InputError } from "../plant/problem.js";
import { EXPORT_EXTENSIONS, type ExportFormat, matlabNameFor } from "../report/export-formats.js";
import { bullets, onScreen } from "../report/layout.js";
import { emit, warnIfUnsound } from "./emit.js";
import { openPlant } from "./open.js";
import type { OutputOptions } from "./options.js";
import { note, print } from "./terminal.js";
import { writeFiles } from "./write.js";

interface ExportFlags extends OutputOptions, LoopChoice {
  to?: ExportFormat;
  controllers?: boolean;
  output?: string;
}

const FORMATS = Object.keys(EXPORT_EXTENSIONS) as ExportFormat[];

function isSameFile(one: string, other: string): boolean {
  try {
    // File numbers on Windows have more digits than a number holds.
    const [a, b] = [one, other].map((path) => statSync(path, { bigint: true }));
    return a.isFile() && a.dev === b.dev && a.ino === b.ino;
  } catch {
    return false;
  }
}

function warnOfName(path: string, { controllers }: ExportFlags): void {
  const { name, base } = parse(path);
  const better = matlabNameFor(name);
  if (controllers && name !== "controllers")
    note(`warning: Octave and MATLAB expect a function in a file of its own name. Rename ${base} to controllers.m.`);
  else if (better) note(`warning: MATLAB cannot run a script named ${base}. Name it ${better}.`);
}

export async function run(file: string, flags: ExportFlags): Promise<void> {
  const { output } = flags;
  const to = flags.to ?? FORMATS.find((format) => EXPORT_EXTENSIONS[format] === extname(output ?? "").toLowerCase());
  if (!to)
    throw new InputError([{ cause: "No format is given.", remedy: `Add --to with one of ${FORMATS.join(", ")}.` }]);
  if (output !== undefined && isSameFile(file, output))
    throw new InputError([{ cause: `${output} is the plant file itself.`, remedy: "Give another path." }]);
  const { plant } = await openPlant(file);
  const result = await exportPlant(plant, { ...flags, to });
  warnIfUnsound(result);
  if (output === "-" && !flags.json) {
    for (const warning of plant.warnings) note(`warning: ${warning}`);
    return print(result.content);
  }
  if (output !== undefined && output !== "-") await writeFiles([[output, result.content]]);
  if (to === "octave" && output !== undefined && output !== "-") warnOfName(output, flags);
  const heading = `Exported ${flags.controllers ? "the controllers of " : ""}${result.structure} of ${plant.name} as ${to}${output === undefined ? "" : ` to ${output}`}.`;
  const stem = flags.controllers ? "controllers" : to === "csv" ? "loop_list" : "plant";
  const files = output === undefined ? { [`${stem}${EXPORT_EXTENSIONS[to]}`]: result.content } : {};
  const text = onScreen([heading, bullets("Assumptions", result.assumptions)], flags.verbose);
  await emit({ plant, json: result, text, files }, flags);
}
