/** Reads a plant file: bytes, text, tree, checked shape, and then the spec with every name and quantity resolved. */
import type { PlantSpec, Structure } from "../../model/spec.js";
import { InputError, type Problem } from "../problem.js";
import { DEFAULT_BASIS, isMeasure, type Measure, symbolsOf, type UnitOfMeasure, unitOfMeasure } from "../quantity.js";
import { LIMITS } from "./limits.js";
import { readComponent } from "./names.js";
import { readBottlenecks, readInputs, readObjectives, readUpsets } from "./operation.js";
import { defined, Reading } from "./reading.js";
import { readScenarios } from "./scenarios.js";
import { type FileData, FORMAT_VERSION, plantFile } from "./schema.js";
import { checkShape } from "./shape.js";
import { type ParsedSource, type PlantSource, parseIfPlain } from "./source.js";
import { readSpecs } from "./specs.js";
import { readMainFeed, readStreams } from "./streams.js";
import { readStructure } from "./structures.js";
import { entriesOf } from "./tree.js";
import { readUnits } from "./units.js";

export interface ReadOptions {
  /** The plant's name where the file gives none. */
  name?: string;
}

export interface ReadSpec {
  spec: PlantSpec;
  /** Fills in each problem's line and column from its path. */
  locate(problems: Problem[]): Problem[];
}

/** As `readSpec`, but the general YAML parser is loaded only where it is needed, since that takes longer than reading. */
export async function readSpecOnDemand(source: PlantSource, options?: ReadOptions): Promise<ReadSpec> {
  const plain = parseIfPlain(source);
  return readParsed("tree" in plain ? plain : (await import("./yaml.js")).parseYamlSource(plain), options);
}

/** Throws an InputError that lists every problem, in the order of the file. */
export function readParsed(source: ParsedSource, options: ReadOptions = {}): ReadSpec {
  const { tree, placeOf, assumption } = source;
  const reading = new Reading();
  reading.problems.push(...(source.problems ?? []));
  if (assumption) reading.assumptions.push(assumption);
  const locate = (problems: Problem[]): Problem[] =>
    problems.map((problem) => (problem.path && !problem.line ? { ...problem, ...placeOf(problem.path) } : problem));
  const file = checkFile(tree, reading);
  const spec = file && toSpec(file, options, reading);
  if (spec && reading.problems.length === 0) return { spec, locate };
  const problems = locate(reading.problems);
  problems.sort((a, b) => (a.line ?? 0) - (b.line ?? 0) || (a.column ?? 0) - (b.column ?? 0));
  if (problems.length >= LIMITS.problems) {
    problems.push({ cause: `The list stops at ${LIMITS.problems} problems.`, remedy: "Correct these, and run again." });
  }
  throw new InputError(problems);
}

function checkFile(tree: unknown, reading: Reading): FileData | undefined {
  if (tree === null || tree === undefined) {
    return reading.report(
      [],
      "The plant file is empty.",
      'Add "units" and "streams"; "plantwide init" writes a start.',
    );
  }
  const sections = new Map(Array.from(entriesOf(tree) ?? [], ([key, value]) => [key.toLowerCase(), value]));
  // A newer format may have keys that are unknown here, and listing those would only mislead.
  const version = sections.get("version");
  if ((typeof version === "string" || typeof version === "number") && Number(version) !== FORMAT_VERSION) {
    const newer = Number(version) > FORMAT_VERSION;
    const cause = `The file is in format version ${version}, but this plantwide reads version ${FORMAT_VERSION}.`;
    reading.report(["version"], cause, newer ? "Upgrade plantwide." : `Write "version: ${FORMAT_VERSION}".`);
    if (newer) return undefined;
  }
  const declared = ["units", "streams", "inputs"].map((key) => entriesOf(sections.get(key)));
  reading.isDeclared = (name) => declared.some((section) => section?.has(name));
  return checkShape(plantFile, tree, [], reading);
}

function toSpec(file: FileData, options: ReadOptions, reading: Reading): PlantSpec | undefined {
  readBasis(file, reading);
  const molarMass = readComponents(file, reading);
  readUnits(file, reading);
  readStreams(file, reading);
  for (const section of ["units", "streams"] as const) {
    if (file[section]?.size === 0) reading.report([section], `The plant has no ${section}.`, "Add at least one.");
  }
  // Without these, every name in the other sections would be unknown.
  if (reading.units.size === 0 || reading.streams.size === 0) return undefined;
  const inputs = readInputs(file, reading);
  const objectives = readObjectives(file, reading);
  const structures = new Map<string, Structure>();
  for (const [name, data] of file.structures ?? []) {
    structures.set(name, readStructure(data ?? {}, ["structures", name], reading));
  }
  const { amount, time } = reading.basis ?? DEFAULT_BASIS;
  return defined({
    name: file.name ?? options.name ?? "plant",
    basis: { amount: amount.symbol, time: time.symbol },
    measure: amount.dimension as Measure,
    minute: 60 / time.size,
    components: [...reading.components],
    molarMass,
    units: [...reading.units.values()],
    streams: [...reading.streams.values()],
    mainFeed: readMainFeed(file.mainFeed, reading),
    goal: file.goal ?? "max-throughput",
    upsets: readUpsets(file, reading),
    bottlenecks: readBottlenecks(file, reading),
    inputs,
    objectives,
    specs: readSpecs(file, reading),
    structures,
    scenarios: readScenarios(file, reading),
    caveats: file.caveats?.map((caveat) => ({
      message: caveat?.message ?? "",
      fix: caveat?.fix ?? "",
      structure: caveat?.structure,
    })),
    assumptions: [...(file.caveats ?? []).flatMap((caveat) => caveat?.message ?? []), ...reading.assumptions],
  });
}

function readBasis({ basis }: FileData, reading: Reading): void {
  const read = (key: "amount" | "time", what: string, known: string[]): UnitOfMeasure | undefined => {
    const text = basis?.[key];
    if (text === undefined) return DEFAULT_BASIS[key];
    const unit = unitOfMeasure(text);
    if (unit && (key === "time" ? unit.dimension === "time" : isMeasure(unit.dimension))) return unit;
    return reading.report(
      ["basis", key],
      `"${text}" is not a known unit of ${what}.`,
      `Use one of ${known.join(", ")}.`,
    );
  };
  const amount = read("amount", "volume, mass or moles", (["volume", "mass", "moles"] as const).flatMap(symbolsOf));
  const time = read("time", "time", symbolsOf("time"));
  reading.basis = amount && time && { amount, time };
}

/** Notes the components' names, and returns their molar masses. */
function readComponents(file: FileData, reading: Reading): Map<string, number> {
  file.components?.forEach((name, i) => {
    if (name === undefined) return;
    if (reading.components.has(name)) reading.report(["components", i], `${name} is listed twice.`, "Remove one.");
    reading.components.add(name);
  });
  const molarMass = new Map<string, number>();
  for (const [name, text] of file.molarMass ?? []) {
    readComponent(name, ["molarMass", name], reading);
    const mass = reading.quantity(
      text?.replace(/(g\/mol|kg\/kmol|lb\/lbmol)$/, ""),
      "number",
      ["molarMass", name],
      "positive",
    );
    if (mass !== undefined) molarMass.set(name, mass);
  }
  return molarMass;
}
