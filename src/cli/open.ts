/** From a command's FILE argument to a plant. */
import { createReadStream } from "node:fs";
import { parse } from "node:path";
import { buildPlant } from "../plant/build.js";
import { LIMITS } from "../plant/file/limits.js";
import { type PlantSource, readSpec } from "../plant/file/read.js";
import type { Plant } from "../plant/model.js";
import { InputError } from "../plant/problem.js";
import { fileError, setErrorSource } from "./errors.js";

export interface InputFile {
  bytes: Uint8Array;
  /** The file's name without its folder and extension; absent for standard input. */
  name?: string;
  /** In lower case, with its dot; empty for standard input. */
  extension: string;
}

/** Any InputError thrown from here on is reported against this file, at the line of its `path`. */
export async function openPlant(file: string): Promise<Plant> {
  const input = await readInput(file);
  const { spec, locate } = readSpec(await toPlantSource(input), { name: input.name });
  setErrorSource({ file: labelOf(file), locate });
  return buildPlant(spec);
}

/** The one place where a file in another format, told by its extension or content, becomes plant file data. */
async function toPlantSource(input: InputFile): Promise<PlantSource> {
  return input.bytes;
}

/** Reads FILE, or standard input for `-`, and stops at the size limit even where the input never ends. */
export async function readInput(file: string, mostBytes: number = LIMITS.bytes): Promise<InputFile> {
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
  if (size > mostBytes) {
    const cause = `The file is larger than ${mostBytes / 2 ** 20} MB.`;
    throw new InputError([{ cause, remedy: "Check that it is the right file, or split the plant." }]);
  }
  const { name, ext } = parse(file);
  return { bytes: Buffer.concat(chunks), name: file === "-" ? undefined : name, extension: ext.toLowerCase() };
}

function labelOf(file: string): string {
  return file === "-" ? "<stdin>" : file;
}
