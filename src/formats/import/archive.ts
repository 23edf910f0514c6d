import { Unzip, UnzipInflate, unzipSync } from "fflate";
import { InputError } from "../../plant/problem.js";
import { refuse } from "./imported.js";
import { IMPORT_LIMITS } from "./limits.js";

/** Deflate expands about a thousandfold at most, so a small step bounds what is unpacked past the limit. */
const STEP = 2 ** 13;
const DAMAGED = "Save it again from the program that made it.";

/** The wanted entries of a zip archive. Their sizes are checked as declared, and again while they are unpacked. */
export function unpack(bytes: Uint8Array, wanted: (name: string) => boolean): Map<string, Uint8Array> {
  const { entries: mostEntries, unpackedBytes } = IMPORT_LIMITS;
  const contents = new Map<string, Uint8Array>();
  const filled = new Map<string, number>();
  let [count, total] = [0, 0];
  const reserve = ({ name, originalSize }: { name: string; originalSize: number }): false => {
    if (++count > mostEntries)
      refuse(`The archive holds more than ${mostEntries} files.`, "Check that it is the right file.");
    if (!wanted(name)) return false;
    total += originalSize;
    if (total > unpackedBytes) {
      refuse(`The archive unpacks to more than ${unpackedBytes / 2 ** 20} MB.`, "Remove stored results, or split it.");
    }
    contents.set(name, new Uint8Array(originalSize));
    return false;
  };
  try {
    unzipSync(bytes, { filter: reserve });
    const stream = new Unzip((file) => {
      const content = contents.get(file.name);
      if (!content) return;
      file.ondata = (error, chunk) => {
        if (error) throw error;
        const at = filled.get(file.name) ?? 0;
        if (at + chunk.length > content.length) {
          refuse(`The archive is damaged: ${file.name} is larger than it declares.`, DAMAGED);
        }
        content.set(chunk, at);
        filled.set(file.name, at + chunk.length);
      };
      file.start();
    });
    stream.register(UnzipInflate);
    for (let at = 0; at < bytes.length; at += STEP)
      stream.push(bytes.subarray(at, at + STEP), at + STEP >= bytes.length);
  } catch (error) {
    if (error instanceof InputError) throw error;
    refuse(`The archive is damaged, cut short or encrypted (${(error as Error).message}).`, DAMAGED);
  }
  for (const [name, { length }] of contents) {
    if ((filled.get(name) ?? 0) < length) refuse(`The archive is damaged: ${name} is cut short.`, DAMAGED);
  }
  return contents;
}
