/** The `streams` section and the main feed. */
import { tidy } from "../../math/arithmetic.js";
import { sum } from "../../math/collections.js";
import type { StreamEnd } from "../../model/spec.js";
import { portsOf } from "../../units/table.js";
import { EXACT_DIGITS } from "../quantity.js";
import { readConnections } from "./connections.js";
import { findEnd, findOwnInput, readComponent, splitLast } from "./names.js";
import type { Path, Reading } from "./reading.js";
import type { FileData, StreamData } from "./schema.js";

/** How far rounded fractions may be from adding up to 1. */
const ROUNDING = 0.005 + 1e-12;
const ORDERED_PAIRS = [
  ["min", "max"],
  ["flow", "max"],
  ["min", "flow"],
] as const;

export function readStreams(file: FileData, reading: Reading): void {
  let allEndsKnown = file.streams !== undefined && file.streams.size > 0;
  for (const [name, entry] of file.streams ?? []) {
    const path = ["streams", name];
    const data = entry ?? {};
    const from = readEnd(data.from, [...path, "from"], reading);
    const to = readEnd(data.to, [...path, "to"], reading);
    const lostEnd = (data.from !== undefined && !from) || (data.to !== undefined && !to);
    if (!entry || lostEnd || (reading.flawed.has(entry) && !(from && to))) {
      reading.doubtful.add(name);
      allEndsKnown = false;
    } else if (!from && !to) {
      reading.report(path, `The stream ${name} has neither "from" nor "to".`, "Connect at least one end to a unit.");
    }
    if (findOwnInput(name, reading) === name) {
      reading.report(path, `The stream ${name} has the name of a unit's own input.`, "Rename the stream.");
    }
    const { flow, max, min } = readFlows(data, path, reading);
    reading.streams.set(name, {
      name,
      from,
      to,
      kind: data.kind ?? "valve",
      role: data.role,
      flow,
      max,
      min,
      delay: reading.field(data, "delay", "time", path) ?? 0,
      composition: data.composition && readComposition(data.composition, [...path, "composition"], reading),
      saturates: data.saturates ?? false,
      price: reading.field(data, "price", "number", path, "any"),
    });
  }
  // A stream whose end could not be read may be the one that is meant for the unit.
  if (allEndsKnown) readConnections(file, reading);
}

function readEnd(text: string | undefined, path: Path, reading: Reading): StreamEnd | undefined {
  if (text === undefined || reading.units.size === 0) return undefined;
  const end = findEnd(text, reading);
  const [owner, word] = splitLast(text);
  const unit = reading.units.get(end?.unit ?? owner);
  if (!unit) {
    return reading.unknown(path, `There is no unit "${text}".`, text, () =>
      [...reading.units.values()].flatMap((other) => [
        other.name,
        ...(owner === "" ? [] : portsOf(other).map((port) => `${other.name}.${port}`)),
      ]),
    );
  }
  if (reading.doubtful.has(unit.name)) return { unit: unit.name };
  const ports = portsOf(unit);
  if (!end) {
    const cause = `The ${unit.type} ${owner} has no port "${word}".`;
    if (ports.length === 0) reading.report(path, cause, `Write just "${owner}".`);
    else reading.unknown(path, cause, word, () => ports);
  } else if (path.at(-1) === "from" && ports.length > 0 && !end.port) {
    const choices = ports.map((port) => `${unit.name}.${port}`).join(" or ");
    reading.report(
      path,
      `The stream ${path[1]} does not say by which port it leaves ${unit.name}.`,
      `Write ${choices}.`,
    );
  }
  return end ?? { unit: unit.name };
}

function readFlows(data: StreamData, path: Path, reading: Reading): { flow?: number; max?: number; min?: number } {
  const read = (key: "flow" | "max" | "min"): number | undefined => reading.field(data, key, "flow", path);
  const flows = { flow: read("flow"), max: read("max"), min: read("min") };
  if (flows.min === undefined && flows.max === undefined) return flows;
  for (const [lower, upper] of ORDERED_PAIRS) {
    if (!((flows[lower] ?? 0) > (flows[upper] ?? Infinity) * (1 + 1e-9))) continue;
    const cause = `The ${lower} of ${path[1]} (${data[lower]}) is above its ${upper} (${data[upper]}).`;
    reading.report([...path, lower], cause, "Correct one of them, so that min <= flow <= max.");
    break;
  }
  return flows;
}

/** By component. A fraction that is at fault is NaN. */
export function readFractions(data: StreamData["composition"], path: Path, reading: Reading): Map<string, number> {
  const fractions = new Map<string, number>();
  for (const [component, text] of data ?? []) {
    readComponent(component, [...path, component], reading);
    fractions.set(component, reading.quantity(text, "fraction", [...path, component]) ?? Number.NaN);
  }
  return fractions;
}

function readComposition(
  data: StreamData["composition"],
  path: Path,
  reading: Reading,
): Map<string, number> | undefined {
  if (!data || data.size === 0) return undefined;
  const fractions = readFractions(data, path, reading);
  const whole = sum(fractions.values());
  if (Number.isNaN(whole) || Math.abs(whole - 1) < 1e-12) return fractions;
  const cause = `The fractions of ${path[1]} add up to ${tidy(whole)}`;
  if (Math.abs(whole - 1) > ROUNDING) {
    const inPercent = Math.abs(whole / 100 - 1) <= ROUNDING;
    return reading.report(
      path,
      `${cause}, not 1.`,
      inPercent ? "Write % after each." : "Correct them, or add the rest.",
    );
  }
  reading.assumptions.push(`${cause}, and are scaled to add up to 1.`);
  return new Map(Array.from(fractions, ([component, fraction]) => [component, tidy(fraction / whole, EXACT_DIGITS)]));
}

export function readMainFeed(text: string | undefined, reading: Reading): string | null | undefined {
  if (text === undefined) return undefined;
  const stream = reading.streams.get(text);
  if (stream && !stream.from) return text;
  if (reading.keyword(text, ["none"])) return null;
  const feeds = (): string[] => [
    ...[...reading.streams.values()].filter(({ from }) => !from).map(({ name }) => name),
    "none",
  ];
  if (!stream) return reading.unknown(["mainFeed"], `There is no feed "${text}".`, text, feeds);
  const cause = `The main feed ${text} is not a feed: it comes from ${stream.from?.unit}.`;
  return reading.report(["mainFeed"], cause, 'Name a stream that has no "from", or write none.');
}
