/** Reads a flowsheet in another format. Each reader, with its libraries, is loaded only when it is needed. */

import { formatOf, type ImportFormat, isZip } from "../formats/import/format.js";
import { type Imported, keyOf, refuse } from "../formats/import/imported.js";
import { checkBytes, IMPORT_LIMITS } from "../formats/import/limits.js";
import type { Plant } from "../model/plant.js";
import { buildPlant } from "../plant/build.js";
import { decodeText } from "../plant/file/decode.js";
import type { ReadOptions, ReadSpec } from "../plant/file/read.js";
import { readSpec } from "../plant/load.js";
import { InputError, type Problem } from "../plant/problem.js";

export interface ImportOptions extends ReadOptions {
  /** Default: told from the content. */
  format?: ImportFormat;
}

async function dwsimXml(content: string | Uint8Array): Promise<string | Uint8Array> {
  if (typeof content === "string" || !isZip(content)) return content;
  const { unpack } = await import("../formats/import/archive.js");
  const files = [...unpack(content, (name) => /^[^/]*\.(dw)?xml$/i.test(name)).values()];
  if (files.length === 1) return files[0];
  return refuse(
    `A DWSIM archive holds one XML file, and this has ${files.length}.`,
    "Check that it is the right file.",
  );
}

/** `unitTable` is a table of units that is kept in a file of its own. */
export async function readImported(
  content: string | Uint8Array,
  format: ImportFormat,
  unitTable?: Uint8Array,
): Promise<Imported> {
  if (content.length === 0) refuse("The file is empty.", "Check that it is the right file.");
  checkBytes(content.length, IMPORT_LIMITS.bytes);
  if (format === "csv" || format === "xlsx") {
    return (await import("../formats/import/table/read.js")).readTables(content, format === "xlsx", unitTable);
  }
  if (format === "dwsim") return (await import("../formats/import/dwsim/read.js")).readDwsim(await dwsimXml(content));
  return (await import("../formats/sfiles/read.js")).readSfiles(decodeText(content).text);
}

/** As `readSpec`, with the importer's notes among the assumptions, and problems placed in the source file. */
export function importedSpec({ data, assumed, caveats, places }: Imported, options?: ReadOptions): ReadSpec {
  const place = (problem: Problem): Problem => {
    const { path = [], cause } = problem;
    const keys = path.map((_, dropped) => keyOf(...path.slice(0, path.length - dropped)));
    const { label, ...found } = keys.map((key) => places.get(key)).find(Boolean) ?? {};
    return problem.line ? problem : { ...problem, ...found, cause: label ? `${label}: ${cause}` : cause };
  };
  const locate = (problems: Problem[]): Problem[] => problems.map(place);
  const { spec } = located(locate, () => readSpec(caveats.length > 0 ? { ...data, caveats } : data, options));
  spec.assumptions = [...assumed, ...spec.assumptions];
  return { spec, locate };
}

function located<T>(locate: ReadSpec["locate"], work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError ? new InputError(locate(error.problems)) : error;
  }
}

/** Reads the content and builds its plant, so that nothing is imported that the other commands would refuse. */
export async function importFlowsheet(
  content: string | Uint8Array,
  options: ImportOptions,
  unitTable?: Uint8Array,
): Promise<{ imported: Imported; plant: Plant }> {
  const imported = await readImported(content, options.format ?? formatOf(content) ?? "csv", unitTable);
  const { spec, locate } = importedSpec(imported, options);
  return { imported, plant: located(locate, () => buildPlant(spec)) };
}

/** A plant from a stream table (CSV, TSV or XLSX), a DWSIM flowsheet or an SFILES string. Throws an InputError. */
export async function importPlant(content: string | Uint8Array, options: ImportOptions = {}): Promise<Plant> {
  return (await importFlowsheet(content, options)).plant;
}
