/** A plant file as a tree of values, with the way back from a path to its line. */
import { InputError, type Problem } from "../problem.js";
import { type DecodedText, decodeText } from "./decode.js";
import { LIMITS } from "./limits.js";
import { type Place, placeOfPath } from "./places.js";
import { parseQuickly } from "./quick.js";
import type { Path } from "./reading.js";
import type { Offsets, Tree } from "./tree.js";

/** A plant file's text or bytes, or its data already parsed. Maps by name may be objects or Maps. */
export type PlantSource = string | Uint8Array | object;

export interface ParsedSource {
  tree: unknown;
  placeOf(path: Path): Place;
  /** Faults that leave the rest readable, such as a repeated key. */
  problems?: Problem[];
  /** Set where the encoding had to be guessed. */
  assumption?: string;
}

/** Returns just the text where the fast path gives up, for the general parser to read. */
export function parseIfPlain(source: PlantSource): ParsedSource | DecodedText {
  const content = source instanceof ArrayBuffer ? new Uint8Array(source) : source;
  if (typeof content !== "string" && !(content instanceof Uint8Array)) return { tree: content, placeOf: () => ({}) };
  if (content.length > LIMITS.bytes) {
    const cause = `The file is larger than ${LIMITS.bytes / 2 ** 20} MB.`;
    throw new InputError([{ cause, remedy: "Check that it is a plant file, or split the plant." }]);
  }
  const { text, assumption } = decodeText(content);
  const tree = parseQuickly(text);
  if (!tree) return { text, assumption };
  let placeOf: ParsedSource["placeOf"] | undefined;
  return {
    tree,
    assumption,
    placeOf(path) {
      const offsets: Offsets = new Map();
      placeOf ??= placeOfPath(text, { tree: parseQuickly(text, offsets) as Tree, offsets });
      return placeOf(path);
    },
  };
}
