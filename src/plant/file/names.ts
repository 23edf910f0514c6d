/** Resolves the names in a plant file. Names may hold dots, so a whole name is always tried before it is split. */
import type { PlantSpec, StreamEnd, UnitSpec } from "../../model/spec.js";
import { ownInputsOf, portsOf, UNIT_TYPES, variablesOf } from "../../units/table.js";
import { type Path, Reading } from "./reading.js";

/** A reading that knows the names of a plant that has been read, for data that is used as it stands. */
export function readingOf(spec: PlantSpec): Reading {
  const reading = new Reading(true);
  const own = new Set(spec.units.flatMap(ownInputNames));
  for (const name of spec.components) reading.components.add(name);
  for (const unit of spec.units) reading.units.set(unit.name, unit);
  for (const stream of spec.streams) reading.streams.set(stream.name, stream);
  for (const { name } of spec.inputs) if (!own.has(name)) reading.inputs.add(name);
  for (const { name } of spec.objectives) reading.objectives.add(name);
  return reading;
}

function ownInputNames(unit: UnitSpec): string[] {
  return ownInputsOf(unit).map(({ name }) => `${unit.name}.${name}`);
}

/** What stands before and after the last dot. */
export function splitLast(text: string): [string, string] {
  const dot = text.lastIndexOf(".");
  return dot < 0 ? ["", text] : [text.slice(0, dot), text.slice(dot + 1)];
}

export function findEnd(text: string, reading: Reading): StreamEnd | undefined {
  if (reading.units.has(text)) return { unit: text };
  const [owner, word] = splitLast(text);
  const unit = reading.units.get(owner);
  const port = unit && reading.keyword(word, portsOf(unit));
  return port && { unit: owner, port };
}

export function findOwnInput(text: string, reading: Reading): string | undefined {
  const [owner, word] = splitLast(text);
  const unit = reading.units.get(owner);
  if (!unit) return undefined;
  const inputs = ownInputsOf(unit).map(({ name }) => name);
  const input = reading.keyword(word, inputs);
  return input && `${owner}.${input}`;
}

export const isValve = (name: string, reading: Reading): boolean =>
  reading.streams.has(name) || reading.inputs.has(name) || findOwnInput(name, reading) !== undefined;

export function readComponent(text: string, path: Path, reading: Reading): string | undefined {
  if (reading.components.has(text)) return text;
  const cause = `"${text}" is not a component.`;
  return reading.unknown(path, cause, text, () => reading.components, 'Add it to "components".');
}

/** A stream or a unit's own input; with `further`, also an entry of `inputs`. */
export function readFlowName(
  text: string | undefined,
  path: Path,
  reading: Reading,
  further = false,
): string | undefined {
  if (text === undefined || reading.streams.has(text) || (further && reading.inputs.has(text))) return text;
  const own = findOwnInput(text, reading);
  const [owner, word] = splitLast(text);
  if (own !== undefined || reading.doubtful.has(owner)) return own;
  if (reading.inputs.has(text)) {
    return reading.report(path, `The input "${text}" is not a flow.`, "Name a stream or a unit's own input here.");
  }
  const type = reading.units.get(owner)?.type;
  if (word === "duty" && type && UNIT_TYPES[type].keys.includes("duty")) {
    return reading.report(path, `The ${type} ${owner} has no duty.`, `Add "duty: true" to ${owner}.`);
  }
  return reading.unknown(path, `There is no stream or input "${text}".`, text, () => [
    ...reading.streams.keys(),
    ...[...reading.units.values()].flatMap(ownInputNames),
    ...(further ? reading.inputs : []),
  ]);
}

/** Something that a controller can move. */
export function readManipulated(
  text: string | undefined,
  path: Path,
  reading: Reading,
  further = true,
): string | undefined {
  const name = readFlowName(text, path, reading, further);
  const kind = name === undefined ? undefined : reading.streams.get(name)?.kind;
  if (kind !== "given" && kind !== "free") return name;
  const why = kind === "given" ? "is set elsewhere" : "has no valve";
  return reading.report(
    path,
    `The stream ${name} ${why} (kind: ${kind}), so no controller can move it.`,
    `Use another stream, or make ${name} "kind: valve".`,
  );
}

/** What may follow the name of a unit or a stream, and a dot. */
function variablesAt(owner: string, { units, streams }: Reading): string[] {
  const [unit, stream] = [units.get(owner), streams.get(owner)];
  const ofStream = stream?.from && stream.to ? ["flow"] : ["flow", "pressure"];
  return [...(unit ? variablesOf(unit) : []), ...(stream ? ofStream : [])];
}

/** An inventory, a profile, or a stream's flow or outside pressure, in its standard spelling. */
export function findPlainVariable(text: string, reading: Reading): string | undefined {
  const [owner, word] = splitLast(text);
  const input = !reading.streams.has(owner) && reading.keyword(word, ["flow"]) && findOwnInput(owner, reading);
  if (input) return `${input}.flow`;
  const found = reading.keyword(word, variablesAt(owner, reading));
  return found && `${owner}.${found}`;
}

export function readVariable(text: string, path: Path, reading: Reading): string | undefined {
  const plain = reading.objectives.has(text) ? text : findPlainVariable(text, reading);
  if (plain !== undefined) return plain;
  let unknownComponent: string | undefined;
  for (const { index } of text.matchAll(reading.exact ? /\.x(?=\.)/g : /\.x(?=\.)/gi)) {
    const place = text.slice(0, index);
    const component = text.slice(index + 3);
    const end = findEnd(place, reading);
    if (!end && !reading.streams.has(place)) continue;
    if (!reading.components.has(component)) unknownComponent ??= component;
    else if (!end || !reading.streams.has(place))
      return `${end?.port ? `${end.unit}.${end.port}` : place}.x.${component}`;
    else return reading.report(path, `"${place}" in ${text} is both a unit and a stream.`, "Rename one of them.");
  }
  if (unknownComponent !== undefined) return readComponent(unknownComponent, path, reading);
  const [owner] = splitLast(text);
  if (reading.doubtful.has(owner)) return undefined;
  const isOwner = (name: string): boolean => reading.units.has(name) || reading.streams.has(name);
  const owners = (): string[] => {
    const known = [owner, text].find(isOwner);
    return known === undefined ? [...new Set([...reading.units.keys(), ...reading.streams.keys()])] : [known];
  };
  const component = /\.x\.(.+)$/.exec(text)?.[1];
  return reading.unknown(path, `There is no controlled variable "${text}".`, text, () => [
    ...owners().flatMap((name) =>
      (component ? [`x.${component}`] : variablesAt(name, reading)).map((word) => `${name}.${word}`),
    ),
    ...reading.objectives,
  ]);
}

/** A valve, the ratio of one, or the setpoint of a controlled variable. */
export function readMoved(text: string | undefined, path: Path, reading: Reading): string | undefined {
  const [owner, last] = splitLast(text ?? "");
  const word = owner && !isValve(text ?? "", reading) && reading.keyword(last, ["ratio", "setpoint"]);
  if (!word) return readManipulated(text, path, reading);
  if (word === "setpoint" && isValve(owner, reading) && !reading.objectives.has(owner)) {
    const cause = `${owner} is a valve, and "setpoint" follows a controlled variable.`;
    return reading.report(path, cause, `Write ${owner}: a loop on a valve already moves the setpoint of its flow.`);
  }
  const name = word === "ratio" ? readManipulated(owner, path, reading, false) : readVariable(owner, path, reading);
  return name && `${name}.${word}`;
}
