/** The sections on how the plant is run: inputs, objectives, bottlenecks and upsets. */
import type { BottleneckSpec, InputSpec, ObjectiveSpec, UpsetSizes } from "../../model/spec.js";
import { ownInputsOf } from "../../units/table.js";
import { findOwnInput, findPlainVariable, readFlowName, readManipulated, splitLast } from "./names.js";
import { nearest } from "./nearest.js";
import { defined, type Path, type Reading } from "./reading.js";
import type { FileData } from "./schema.js";

export function readInputs(file: FileData, reading: Reading): InputSpec[] {
  const inputs = new Map<string, InputSpec>();
  for (const [text, data] of file.inputs ?? []) {
    const path = ["inputs", text];
    const own = findOwnInput(text, reading);
    const name = own ?? text;
    if (reading.streams.has(name)) {
      reading.report(path, `${name} is both a stream and an input.`, 'Rename one; a stream takes "saturates" itself.');
    } else if (inputs.has(name)) {
      reading.report(path, `The input ${name} is listed twice.`, "Remove one of them.");
    } else if (own === undefined) {
      reportNearOwnInput(name, path, reading);
      reading.inputs.add(name);
    }
    const max = reading.field(data, "max", "flow", path, "positive");
    const price = reading.field(data, "price", "number", path, "any");
    inputs.set(name, defined({ name, saturates: data?.saturates ?? false, max, price }));
  }
  return [...inputs.values()];
}

/** A misspelt `C1.boilup` would otherwise pass as a further input, and its limit would be lost. */
function reportNearOwnInput(name: string, path: Path, reading: Reading): void {
  const [owner, word] = splitLast(name);
  const unit = reading.units.get(owner);
  const inputs = unit ? ownInputsOf({ ...unit, duty: true }).map((input) => input.name) : [];
  const meant = nearest(word, inputs);
  if (!meant) return;
  const remedy = meant === word ? `Add "duty: true" to ${owner}.` : `Did you mean "${owner}.${meant}"?`;
  reading.report(path, `${owner} has no own input "${word}".`, `${remedy} A further input needs another name.`);
}

export function readObjectives(file: FileData, reading: Reading): ObjectiveSpec[] {
  return Array.from(file.objectives ?? [], ([name, data]) => {
    const path = ["objectives", name];
    if (findPlainVariable(name, reading) === name) {
      reading.report(path, `${name} is already a controlled variable of the plant.`, "Rename the objective.");
    }
    reading.objectives.add(name);
    const pairs: ObjectiveSpec["pairs"] = new Map();
    for (const [text, pair] of data?.pairs ?? []) {
      const at = [...path, "pairs", text];
      const input = readManipulated(text, at, reading);
      const gain = reading.field(pair, "gain", "number", at, "any");
      const delay = reading.field(pair, "delay", "time", at) ?? 0;
      if (input === undefined) continue;
      if (pairs.has(input)) reading.report(at, `${input} is listed twice for ${name}.`, "Remove one of them.");
      pairs.set(input, defined({ gain, delay }));
    }
    return { name, mayGiveUp: data?.mayGiveUp ?? false, pairs };
  });
}

export function readBottlenecks(file: FileData, reading: Reading): BottleneckSpec[] {
  return (file.bottlenecks ?? []).flatMap((data, i) => {
    if (!data) return [];
    const path = ["bottlenecks", i];
    const stream = readFlowName(data.stream, [...path, "stream"], reading);
    const drop = reading.flowOrShare(data, "drop", path, "positive");
    const duration = reading.field(data, "duration", "time", path, "positive");
    const weight = reading.field(data, "weight", "number", path) ?? 1;
    if (drop && "share" in drop && drop.share > 1) {
      reading.report([...path, "drop"], `A drop of ${data.drop} is more than the whole flow.`, "Give 100% or less.");
    }
    if (data.duration !== undefined && data.drop === undefined) {
      const remedy = 'Add the flow lost, such as "drop: 50%", or remove "duration" if it is permanent.';
      reading.missing(data, path, 'The bottleneck has a "duration" but no "drop".', remedy);
    }
    return stream === undefined ? [] : [defined({ stream, drop, duration, weight })];
  });
}

export const STANDARD_UPSETS: UpsetSizes = { meter: 0.02, given: 0.1, composition: 0.03, throughput: 0.1 };

export function readUpsets({ upsets }: FileData, reading: Reading): UpsetSizes | undefined {
  if (upsets === "none") return undefined;
  const sizes = { ...STANDARD_UPSETS };
  for (const key of Object.keys(sizes) as (keyof UpsetSizes)[]) {
    const size = reading.field(upsets, key, "fraction", ["upsets"]) ?? sizes[key];
    if (size < 1) sizes[key] = size;
    else
      reading.report(
        ["upsets", key],
        `An upset of ${upsets?.[key]} is the whole flow or more.`,
        "Give a share, such as 5%.",
      );
  }
  return sizes;
}
