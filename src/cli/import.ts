import { basename, join } from "node:path";
import { importFlowsheet } from "../commands/import.js";
import { formatOf, type ImportFormat } from "../formats/import/format.js";
import { inOrder, plantFileText } from "../formats/import/plant-file.js";
import { InputError } from "../plant/problem.js";
import { counted } from "../plant/wording.js";
import { setErrorSource } from "./errors.js";
import { safeFileName } from "./file-names.js";
import { readInput } from "./open.js";
import type { OutputOptions } from "./options.js";
import { jsonText, note, print } from "./terminal.js";
import { targetOf, writeFiles } from "./write.js";

interface ImportOptions extends OutputOptions {
  output?: string;
  force?: boolean;
  format?: ImportFormat;
  units?: string;
}

/** Plant data holds Maps, so that any text can be a name. */
const plainData = (value: unknown): unknown =>
  JSON.parse(JSON.stringify(value, (_, entry) => (entry instanceof Map ? Object.fromEntries(entry) : entry)));

export async function run(file: string, options: ImportOptions): Promise<void> {
  const unitTable = options.units === undefined ? undefined : (await readInput(options.units)).bytes;
  const { bytes, name, extension } = await readInput(file);
  const format = options.format ?? formatOf(bytes, extension);
  if (!format) {
    const cause = "This is not a stream table, a DWSIM flowsheet or an SFILES string.";
    throw new InputError([{ cause, remedy: "A plant file needs no import; for anything else, give --format." }]);
  }
  if (unitTable && format !== "csv" && format !== "xlsx") {
    throw new InputError([{ cause: "--units goes with a stream table.", remedy: "Leave it out." }]);
  }
  const { imported, plant } = await importFlowsheet(bytes, { format, name }, unitTable);
  for (const warning of plant.warnings) note(`warning: ${warning}`);
  setErrorSource(undefined);

  const data = plainData(inOrder(name, imported));
  const assumptions = [...imported.assumed, ...imported.caveats.map(({ message }) => message)];
  const text = plantFileText(imported, name, file === "-" ? undefined : basename(file));
  const fileName = `${safeFileName(plant.name)}.yaml`;
  const path = options.output ?? (options.out === undefined ? "-" : join(options.out, fileName));
  const target = path === "-" ? undefined : targetOf(path, options.force ?? false, fileName);
  if (target) await writeFiles([[target, /\.json$/i.test(target) ? jsonText(data) : text]]);
  if (options.json) print(jsonText({ plant: data, assumptions, file: target }));
  else if (!target) print(text);
  else {
    const size = `${counted(plant.units.length, "unit")} and ${counted(plant.spec.streams.length, "stream")}`;
    print([`Wrote ${target}: ${size}.`, ...assumptions.map((assumption) => `- ${assumption}`)].join("\n"));
  }
}
