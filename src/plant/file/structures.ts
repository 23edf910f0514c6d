/** Control structures, from a plant file or from a caller. Whether they work is for the checker to say. */

import type { Override, PlantSpec, Ratio, Structure } from "../../model/spec.js";
import { variablesOf } from "../../units/table.js";
import type { Problem } from "../problem.js";
import { schemeProblems } from "../schemes.js";
import { checkCascades, checkFurtherValves } from "./combinations.js";
import { readFlowName, readingOf, readManipulated, readMoved, readVariable, splitLast } from "./names.js";
import { defined, type Path, type Reading } from "./reading.js";
import { type OverrideData, type StructureData, structure as structureSchema } from "./schema.js";
import { checkShape } from "./shape.js";
import { readValueOf } from "./specs.js";

/** What is wrong with a structure that did not come through the plant file. A design's further fields are ignored. */
export function structureProblems(spec: PlantSpec, structure: Structure, path: Path = []): Problem[] {
  const reading = readingOf(spec);
  const data = checkShape(structureSchema, structure, path.length > 0 ? path : ["structure"], reading);
  if (data) readStructure(data, path, reading);
  return reading.problems;
}

export function readStructure(data: StructureData, path: Path, reading: Reading): Structure {
  const structure: Structure = {};
  const known = reading.problems.length;
  const tpm = readFlowName(data.tpm, [...path, "tpm"], reading, true);
  if (tpm !== undefined) structure.tpm = tpm;
  if (tpm !== undefined && reading.streams.get(tpm)?.kind === "free") {
    const cause = `The stream ${tpm} has no valve (kind: free), so it cannot set the throughput.`;
    reading.report([...path, "tpm"], cause, `Use another stream, or make ${tpm} "kind: valve".`);
  }
  readLoops(data, path, reading, structure);
  if (data.ratios) {
    structure.ratios = readByName(data.ratios, [...path, "ratios"], reading, (text, ratio, at) => {
      const flow = readManipulated(text, at, reading, false);
      return [flow, ratio && readRatio(flow, ratio, at, reading)];
    });
  }
  if (data.manual) {
    const valves = data.manual.flatMap((text, i) => readManual(text, [...path, "manual", i], reading) ?? []);
    structure.manual = [...new Set(valves)];
  }
  if (data.overrides) {
    structure.overrides = data.overrides.flatMap(
      (entry, i) => (entry && readOverride(entry, [...path, "overrides", i], reading)) ?? [],
    );
  }
  if (data.bidirectional !== undefined) structure.bidirectional = data.bidirectional;
  if (data.splitRange) structure.splitRange = data.splitRange;
  if (data.feedforward) {
    structure.feedforward = readByName(data.feedforward, [...path, "feedforward"], reading, (valve, leader, at) => [
      readManipulated(valve, at, reading, false),
      readFlowName(leader, at, reading),
    ]);
  }
  if (data.mpc) {
    const setpoints = (data.mpc.setpoints ?? []).flatMap(
      (text, i) => (text && readVariable(text, [...path, "mpc", "setpoints", i], reading)) ?? [],
    );
    structure.mpc = { setpoints: [...new Set(setpoints)] };
  }
  // A loop lost to a fault of its own would be missed a second time.
  if (reading.problems.length > known || reading.doubtful.size > 0) return structure;
  checkCascades(structure, path, reading);
  checkFurtherValves(structure, path, reading);
  for (const problem of schemeProblems(structure, (variable) => isInventory(variable, reading)))
    reading.report([...path, ...problem.path], problem.cause, problem.remedy);
  return structure;
}

/** Adds the loops and their further valves. Of a list under `loops`, all but the first are controllers in parallel. */
function readLoops(data: StructureData, path: Path, reading: Reading, structure: Structure): void {
  const valvesOf = (texts: (string | undefined)[], at: Path): string[] =>
    texts.flatMap((text) => readManipulated(text, at, reading) ?? []);
  for (const key of ["backups", "parallel"] as const) {
    const entries = data[key];
    if (!entries) continue;
    structure[key] = readByName(entries, [...path, key], reading, (text, valves, at) => [
      readVariable(text, at, reading),
      valvesOf([valves].flat(), at),
    ]);
  }
  if (!data.loops) return;
  structure.loops = readByName(data.loops, [...path, "loops"], reading, (text, moved, at) => {
    const [variable, [first, ...others]] = [readVariable(text, at, reading), [moved].flat()];
    if (Array.isArray(moved) && moved.length === 0) reading.report(at, `${text} has no valve.`, "Name one.");
    // The type of a structure that a program passes has strings here, and nothing respells it.
    if (Array.isArray(moved) && reading.exact)
      reading.report(at, `${text} is paired with a list.`, 'Name one valve, and put the others under "parallel".');
    if (variable !== undefined && others.length > 0) {
      structure.parallel ??= Object.create(null) as Record<string, string[]>;
      structure.parallel[variable] = [...valvesOf(others, at), ...(structure.parallel[variable] ?? [])];
    }
    return [variable, readMoved(first, at, reading)];
  });
}

function readOverride(data: OverrideData, path: Path, reading: Reading): Override | undefined {
  const variable = data.variable && readVariable(data.variable, [...path, "variable"], reading);
  const valve = readManipulated(data.valve, [...path, "valve"], reading);
  if (!variable || valve === undefined || !data.limit) return undefined;
  const setpoint = readValueOf(variable, data.setpoint, "setpoint", [...path, "setpoint"], reading);
  return defined({ variable, limit: data.limit, valve, setpoint });
}

function isInventory(variable: string, reading: Reading): boolean {
  const [owner, word] = splitLast(variable);
  const unit = reading.units.get(owner);
  return unit !== undefined && word !== "profile" && variablesOf(unit).includes(word);
}

function readByName<Data, Value>(
  entries: Map<string, Data>,
  path: Path,
  reading: Reading,
  read: (text: string, data: Data, path: Path) => [string | undefined, Value | undefined],
): Record<string, Value> {
  // With no prototype, `__proto__` and `constructor` are names like any other.
  const record: Record<string, Value> = Object.create(null);
  for (const [text, data] of entries) {
    const [name, value] = read(text, data, [...path, text]);
    if (name === undefined || value === undefined) continue;
    if (name in record) reading.report([...path, text], `${name} is listed twice.`, "Remove one of them.");
    record[name] = value;
  }
  return record;
}

function readRatio(
  flow: string | undefined,
  data: { to?: string; plus?: (string | undefined)[] },
  path: Path,
  reading: Reading,
): Ratio | undefined {
  const to = readFlowName(data.to, [...path, "to"], reading);
  if (to !== undefined && to === flow) {
    reading.report([...path, "to"], `${flow} is in ratio to itself.`, "Name the flow that it should follow.");
  }
  const plus = new Set<string>();
  data.plus?.forEach((text, i) => {
    const added = readFlowName(text, [...path, "plus", i], reading);
    if (added === undefined) return;
    if (added === flow || plus.has(added)) {
      reading.report([...path, "plus", i], `${added} is counted twice in the ratio.`, 'Remove it from "plus".');
    }
    plus.add(added);
  });
  if (to === undefined) return undefined;
  return data.plus ? { to, plus: [...plus] } : { to };
}

function readManual(text: string | undefined, path: Path, reading: Reading): string | undefined {
  const name = readFlowName(text, path, reading, true);
  if (name === undefined) return undefined;
  const kind = reading.streams.get(name)?.kind;
  if (kind === undefined) {
    return reading.report(
      path,
      `"manual" takes streams, and ${name} is an input.`,
      "Remove it: unused, it is constant.",
    );
  }
  if (kind !== "given") return name;
  const cause = `The stream ${name} is set elsewhere (kind: given), so it has no valve to leave in manual.`;
  return reading.report(path, cause, `Remove it from "manual", or make ${name} "kind: valve".`);
}
