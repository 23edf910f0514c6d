/** The `specs` section, and the values that a controlled variable may be given. */
import type { Specification } from "../../model/spec.js";
import type { QuantityKind } from "../quantity.js";
import { findPlainVariable, readVariable, splitLast } from "./names.js";
import { defined, type Path, type Reading } from "./reading.js";
import type { FileData } from "./schema.js";

function setpointKind(variable: string, reading: Reading): QuantityKind {
  if (reading.objectives.has(variable)) return "number";
  if (findPlainVariable(variable, reading) === undefined) return "fraction";
  const [owner, word] = splitLast(variable);
  return word === "flow" || !reading.units.has(owner) ? "flow" : "percent";
}

/** A value of a controlled variable, in its own terms. `what` names it in a message. */
export function readValueOf(
  variable: string,
  text: string | undefined,
  what: string,
  at: Path,
  reading: Reading,
): number | undefined {
  const kind = setpointKind(variable, reading);
  const value = reading.quantity(text, kind, at, kind === "number" ? "any" : "not negative");
  if (kind === "percent" && (value ?? 0) > 100)
    return reading.report(
      at,
      `The ${what} of ${variable} is ${value}%.`,
      "Give it in per cent of the range, up to 100.",
    );
  if (kind === "fraction" && (value ?? 0) > 1)
    return reading.report(at, `The ${what} of ${variable} is ${value}.`, "Give a fraction, such as 0.05 or 5%.");
  return value;
}

export function readSpecs(file: FileData, reading: Reading): Map<string, Specification> | undefined {
  const specs = new Map<string, Specification>();
  for (const [text, data] of file.specs ?? []) {
    const path = ["specs", text];
    const variable = readVariable(text, path, reading);
    if (variable === undefined || !data) continue;
    const [min, max] = (["min", "max"] as const).map((key) =>
      readValueOf(variable, data[key], key, [...path, key], reading),
    );
    if (data.min === undefined && data.max === undefined)
      reading.missing(data, path, `The specification of ${variable} has no limit.`, 'Add "min" or "max".');
    else if (specs.has(variable)) reading.report(path, `${variable} is specified twice.`, "Remove one of them.");
    else if ((min ?? -Infinity) > (max ?? Infinity))
      reading.report(
        path,
        `The min of ${variable} (${data.min}) is above its max (${data.max}).`,
        "Correct one of them.",
      );
    specs.set(variable, defined({ min, max }));
  }
  return specs.size > 0 ? specs : undefined;
}
