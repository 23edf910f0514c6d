/** Bounds on files in other formats, well above real use. docs/limits.md states them. */
import { LIMITS } from "../../plant/file/limits.js";
import { formatOf } from "./format.js";
import { refuse } from "./imported.js";

export const IMPORT_LIMITS = {
  /** A DWSIM file that is not zipped is about twenty times as large as one that is. */
  bytes: 128 * 2 ** 20,
  unpackedBytes: 128 * 2 ** 20,
  entries: 10_000,
  xmlDepth: 100,
  /** Those that are kept for reading. */
  xmlElements: 1_000_000,
  /** Rows times columns, over all the sheets. */
  cells: 1_000_000,
  sfilesCharacters: 1_000_000,
  /** Instruments along one signal. */
  signalChain: 20,
} as const;

/** How large a file may be, which is known before it is read. */
export const mostBytesOf = (extension: string): number =>
  formatOf("", extension) === "dwsim" ? IMPORT_LIMITS.bytes : LIMITS.bytes;

export function checkBytes(size: number, most: number = LIMITS.bytes): void {
  if (size > most)
    refuse(`The file is larger than ${most / 2 ** 20} MB.`, "Check that it is the right file, or split the plant.");
}

export function checkCells(count: number): void {
  const { cells } = IMPORT_LIMITS;
  if (count > cells)
    refuse(`The table spans more than ${cells} cells.`, "Delete the rows and columns that are not in use.");
}
