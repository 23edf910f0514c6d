/** The sections on how the plant is run: inputs, objectives, bottlenecks and scenarios. */
import { sum } from "../../math/collections.js";
import type {
  BottleneckSpec,
  InputSpec,
  ObjectiveSpec,
  Scenario,
  ScenarioChange,
  ScenarioEvent,
  UpsetSizes,
} from "../../model/spec.js";
import { ownInputsOf } from "../../units/table.js";
import { findOwnInput, findPlainVariable, readFlowName, readManipulated, splitLast } from "./names.js";
import { nearest } from "./nearest.js";
import { defined, type Path, type Reading } from "./reading.js";
import type { EventData, FileData } from "./schema.js";
import { readFractions } from "./streams.js";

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

export function readScenarios(file: FileData, reading: Reading): Map<string, Scenario> {
  const scenarios = new Map<string, Scenario>();
  for (const [name, data] of file.scenarios ?? []) {
    const until = reading.field(data, "until", "time", ["scenarios", name], "positive");
    const events = (data?.events ?? []).flatMap((event, i): ScenarioEvent[] => {
      if (!event) return [];
      const path = ["scenarios", name, "events", i];
      const at = reading.field(event, "at", "time", path);
      const lasts = reading.field(event, "for", "time", path, "positive");
      const change = readChange(event, path, reading);
      if (at !== undefined && until !== undefined && at > until) {
        reading.assumptions.push(`The scenario ${name} ends at ${until}, so its event at ${at} never happens.`);
      }
      return at === undefined || !change ? [] : [defined({ at, for: lasts, ...change })];
    });
    if (until !== undefined) scenarios.set(name, { until, events });
  }
  return scenarios;
}

function readChange(event: EventData, path: Path, reading: Reading): ScenarioChange | undefined {
  const stream = readFlowName(event.stream, [...path, "stream"], reading);
  const keys = (["max", "flow", "throughput", "disturbance", "composition"] as const).filter(
    (key) => event[key] !== undefined,
  );
  const [value] = keys.map((key) =>
    key === "composition"
      ? undefined
      : reading.flowOrShare(event, key, path, key === "disturbance" ? "any" : undefined),
  );
  const [key] = keys;
  if (keys.length > 1) {
    return reading.report(path, `The event changes ${keys.join(" and ")} at once.`, "Write one event for each change.");
  }
  if (key === undefined) {
    return reading.missing(
      event,
      path,
      "The event changes nothing.",
      'Add "max", "flow", "throughput", "disturbance" or "composition".',
    );
  }
  if (key === "throughput") {
    if (event.stream === undefined) return value && { throughput: value };
    return reading.report(
      [...path, "stream"],
      '"throughput" moves the TPM, so it takes no stream.',
      'Remove "stream".',
    );
  }
  if (event.stream === undefined) {
    return reading.missing(event, path, `The event does not say whose ${key} changes.`, 'Add "stream".');
  }
  if (stream !== undefined && key === "composition") return readNewComposition(event, stream, path, reading);
  if (stream === undefined || !value) return undefined;
  if (key === "max") return { stream, max: value };
  if (key === "disturbance") return { stream, disturbance: value };
  if (reading.streams.get(stream)?.kind !== "free") return { stream, flow: value };
  const cause = `The stream ${stream} has no valve (kind: free), so its flow cannot be set.`;
  return reading.report([...path, "flow"], cause, 'Limit it with "max", or change its kind.');
}

function readNewComposition(
  event: EventData,
  stream: string,
  path: Path,
  reading: Reading,
): ScenarioChange | undefined {
  const at = [...path, "composition"];
  if (!reading.streams.has(stream) || reading.streams.get(stream)?.from)
    return reading.report(
      at,
      `${stream} is not a feed, so its composition cannot be set.`,
      'Name a stream that has no "from".',
    );
  const fractions = readFractions(event.composition, at, reading);
  if (fractions.size === 0) return reading.report(at, "The event names no component.", "Give one, such as { A: 0.4 }.");
  if (sum([...fractions.values()].filter(Number.isFinite)) > 1 + 1e-9) {
    const cause = `The new fractions of ${stream} add up to more than 1.`;
    return reading.report(at, cause, "Correct them, or write % after each.");
  }
  return { stream, composition: Object.fromEntries(fractions) };
}
