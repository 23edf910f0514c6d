/** Instrument tags by ISA 5.1: a first letter with its modifier for the variable, and then the functions. */

import type { Measured } from "../import/flowsheet/variables.js";
import { keyMatching } from "../text.js";

/** `IL` is an interface level, `RC` a ratio controller and `PH` acidity by custom. A weight is an inventory. */
const VARIABLES: [RegExp, Measured][] = [
  [/^(FF|R)/, "ratio"],
  [/^F/, "flow"],
  [/^(I?L|W)/, "level"],
  [/^(PH|[AQCD](?!P).)/, "composition"],
  [/^P(?!D)/, "pressure"],
  [/^T/, "temperature"],
];

/** The letters of `LICA`, `LIC-101` or `12-LIC-101A`. */
export const lettersOf = (tag: string): string => (/[a-z]+/i.exec(tag)?.[0] ?? tag).toUpperCase();

export const measuredBy = (code = ""): Measured => VARIABLES.find(([letters]) => letters.test(code))?.[1] ?? "other";

/** A `C` among the functions, or no tag at all. A hand station and a limit switch (`HIC`, `ZSC`) hold nothing. */
export const isControllerTag = (code = "C"): boolean => /^(C$|(?!H|ZS).+C)/.test(code);

/** `LCH` and `PICL` are overrides. The H of `LICAH` belongs to its alarm. */
export const limitOf = (code = ""): "high" | "low" | undefined => keyMatching({ high: /.CH$/, low: /.CL$/ }, code);

export const holdsLevel = (code?: string): boolean => measuredBy(code) === "level" && isControllerTag(code);
