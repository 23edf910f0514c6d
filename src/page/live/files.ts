/** From a reader's file, in any format, to the text of a plant file. */
import { importFlowsheet } from "../../commands/import.js";
import { formatOf, type ImportFormat } from "../../formats/import/format.js";
import type { Notes } from "../../formats/import/imported.js";
import { checkBytes, mostBytesOf } from "../../formats/import/limits.js";
import { plantFileText } from "../../formats/import/plant-file.js";
import { decodeText } from "../../plant/file/decode.js";
import { loadPlant } from "../../plant/load.js";
import { InputError } from "../../plant/problem.js";

export interface PlantFile {
  /** The plant's name, unless the text gives one. */
  name: string;
  text: string;
  /** Absent unless it was imported. */
  imported?: { from: string; notes: Notes };
}

export async function importText(
  content: string | Uint8Array,
  format: ImportFormat,
  name: string,
  from: string,
): Promise<PlantFile> {
  const { imported } = await importFlowsheet(content, { format, name });
  const text = plantFileText(imported, name, from);
  try {
    loadPlant(text);
  } catch (error) {
    // A plant file has limits of its own, and its lines mean nothing in the source.
    throw error instanceof InputError ? new InputError(error.problems.map(({ line, ...rest }) => rest)) : error;
  }
  return { name, text, imported: { from, notes: imported } };
}

/** A plant file is returned unchecked, so that its faults can be mended in the editor. */
export async function readFile(file: File): Promise<PlantFile> {
  const extension = /\.[^.]*$/.exec(file.name)?.[0].toLowerCase() ?? "";
  const name = file.name.slice(0, file.name.length - extension.length) || "plant";
  checkBytes(file.size, mostBytesOf(extension));
  const content = await file.arrayBuffer().catch(() => {
    const remedy = "Check that it is a file and not a folder, and that no other program has it locked.";
    throw new InputError([{ cause: "The browser cannot read it.", remedy }]);
  });
  const bytes = new Uint8Array(content);
  const format = formatOf(bytes, extension);
  return format ? importText(bytes, format, name, file.name) : { name, text: decodeText(bytes).text };
}
