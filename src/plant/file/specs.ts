/** The `specs` section. */
import type { Specification } from "../../model/spec.js";
import { readVariable } from "./names.js";
import { readValueOf } from "./overrides.js";
import { defined, type Reading } from "./reading.js";
import type { FileData } from "./schema.js";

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
