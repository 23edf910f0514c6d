/** The `scenarios` section. */
import { sum } from "../../math/collections.js";
import type { Scenario, ScenarioChange, ScenarioEvent } from "../../model/spec.js";
import { listOf } from "../wording.js";
import { readFlowName } from "./names.js";
import { defined, type Path, type Reading } from "./reading.js";
import type { EventData, FileData } from "./schema.js";
import { readFractions } from "./streams.js";

const CHANGES = ["max", "flow", "throughput", "disturbance", "composition"] as const;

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
  const keys = CHANGES.filter((key) => event[key] !== undefined);
  const [key] = keys;
  if (keys.length > 1)
    return reading.report(path, `The event changes ${keys.join(" and ")} at once.`, "Write one event for each change.");
  if (key === undefined) {
    const choices = CHANGES.map((each) => `"${each}"`);
    return reading.missing(event, path, "The event changes nothing.", `Add ${listOf(choices, "or")}.`);
  }
  if (key !== "throughput" && event.stream === undefined)
    reading.missing(event, path, `The event does not say whose ${key} changes.`, 'Add "stream".');
  if (key === "composition") return stream === undefined ? undefined : readNewFeed(event, stream, path, reading);
  const value = reading.flowOrShare(event, key, path, key === "disturbance" ? "any" : "not negative");
  if (key === "throughput") {
    if (event.stream === undefined) return value && { throughput: value };
    const cause = '"throughput" moves the TPM, so it takes no stream.';
    return reading.report([...path, "stream"], cause, 'Remove "stream".');
  }
  if (stream === undefined || !value) return undefined;
  if (key === "max") return { stream, max: value };
  if (key === "disturbance") return { stream, disturbance: value };
  if (reading.streams.get(stream)?.kind !== "free") return { stream, flow: value };
  const cause = `The stream ${stream} has no valve (kind: free), so its flow cannot be set.`;
  return reading.report([...path, "flow"], cause, 'Limit it with "max", or change its kind.');
}

function readNewFeed(event: EventData, stream: string, path: Path, reading: Reading): ScenarioChange | undefined {
  const at = [...path, "composition"];
  if (!reading.streams.has(stream) || reading.streams.get(stream)?.from) {
    const cause = `${stream} is not a feed, so its composition cannot be set.`;
    return reading.report(at, cause, 'Name a stream that has no "from".');
  }
  const fractions = readFractions(event.composition, at, reading);
  if (fractions.size === 0) return reading.report(at, "The event names no component.", "Give one, such as { A: 0.4 }.");
  if (sum([...fractions.values()].filter(Number.isFinite)) > 1 + 1e-9) {
    const cause = `The new fractions of ${stream} add up to more than 1.`;
    return reading.report(at, cause, "Correct them, or write % after each.");
  }
  return { stream, composition: Object.fromEntries(fractions) };
}
