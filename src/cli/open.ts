/** From a command's FILE argument to a plant. */
import { createReadStream } from "node:fs";
import { parse } from "node:path";
import { formatOf } from "../formats/import/format.js";
import { checkBytes, mostBytesOf } from "../formats/import/limits.js";
import type { Plant } from "../model/plant.js";
import { buildPlant } from "../plant/build.js";
import { decodeText } from "../plant/file/decode.js";
import { type ReadSpec, readSpecOnDemand } from "../plant/file/read.js";
import { fileError, setErrorSource } from "./errors.js";

interface InputFile {
  bytes: Uint8Array;
  /** The file's name without its folder and extension; absent for standard input. */
  name?: string;
  /** In lower case, with its dot; empty for standard input. */
  extension: string;
}

const SITE_WIDE = 3000;

/** The text of a plant's file; for another format, the plant file that `import` would write. */
type Source = () => Promise<string>;

/** Any InputError thrown from here on is reported against this file, at the line of its `path`. */
export async function openPlant(file: string): Promise<{ plant: Plant; source: Source }> {
  const { spec, locate, text } = await specOf(await readInput(file));
  setErrorSource({ file: labelOf(file), locate });
  // Left alone, V8 lets its heap grow to four times what is in use, which on a site-wide network nears a gigabyte.
  if (spec.units.length > SITE_WIDE) (await import("node:v8")).setFlagsFromString("--heap-growing-percent=70");
  return { plant: buildPlant(spec), source: text };
}

/** The one place where a file in another format, told by its extension or content, becomes a plant's spec. */
async function specOf({ bytes, name, extension }: InputFile): Promise<ReadSpec & { text: Source }> {
  const format = formatOf(bytes, extension);
  if (!format) return { ...(await readSpecOnDemand(bytes, { name })), text: async () => decodeText(bytes).text };
  const { importedSpec, readImported } = await import("../commands/import.js");
  const imported = await readImported(bytes, format);
  const text = async () => (await import("../formats/import/plant-file.js")).plantFileText(imported, name);
  return { ...importedSpec(imported, { name }), text };
}

/** Reads FILE, or standard input for `-`, and stops at the size limit even where the input never ends. */
export async function readInput(file: string): Promise<InputFile> {
  const { name, ext } = parse(file);
  const extension = ext.toLowerCase();
  const mostBytes = mostBytesOf(extension);
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of file === "-" ? process.stdin : createReadStream(file, { highWaterMark: 2 ** 20 })) {
      chunks.push(chunk);
      size += chunk.length;
      if (size > mostBytes) break;
    }
  } catch (error) {
    throw fileError(error, "read", labelOf(file));
  }
  setErrorSource({ file: labelOf(file) });
  checkBytes(size, mostBytes);
  return { bytes: Buffer.concat(chunks), name: file === "-" ? undefined : name, extension };
}

function labelOf(file: string): string {
  return file === "-" ? "<stdin>" : file;
}
