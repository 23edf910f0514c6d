/** The `units` section, and the settings that a unit takes over from the plant. */
import { tidy } from "../../math/arithmetic.js";
import { unique } from "../../math/collections.js";
import type { Levels, Reaction, UnitSpec, UnitType } from "../../model/spec.js";
import { LIST_KEYS } from "../../units/definition.js";
import { UNIT_TYPE_NAMES, UNIT_TYPES } from "../../units/table.js";
import { EXACT_DIGITS } from "../quantity.js";
import { parseReaction } from "../reaction.js";
import { counted, listOf } from "../wording.js";
import { readDynamics, readTuning } from "./dynamics.js";
import { readComponent } from "./names.js";
import { labelOf, type Path, type Reading } from "./reading.js";
import type { FileData, UnitData } from "./schema.js";

/** The keys that a type takes, beside `type`. */
const keysOf = (type: UnitType): string[] => [...UNIT_TYPES[type].keys, "levels", "tuning", "dynamics"];

const DEFAULT_LEVELS: Levels = { min: 0, low: 10, high: 90, max: 100 };
const LEVEL_ORDER = ["min", "low", "high", "max"] as const;

export function readUnits(file: FileData, reading: Reading): void {
  const levels = readLevels(file.levels, DEFAULT_LEVELS, ["levels"], reading);
  const tuning = readTuning(file.tuning, {}, ["tuning"], reading);
  const dynamics = readDynamics(file.dynamics, undefined, ["dynamics"], reading);
  const untyped: string[] = [];
  for (const [name, entry] of file.units ?? []) {
    const path = ["units", name];
    if (entry?.type === undefined) {
      if (!entry || reading.flawed.has(entry)) reading.doubtful.add(name);
      else untyped.push(name);
    }
    const type = entry?.type ?? "tank";
    const data = withoutForeignKeys(entry ?? {}, type, path, reading.doubtful.has(name) ? undefined : reading);
    const { volume, area, height } = readSize(data, path, reading);
    reading.units.set(name, {
      name,
      type,
      phase: data.phase ?? "liquid",
      volume,
      area,
      height,
      drum: reading.field(data, "drum", "amount", path, "positive"),
      sump: reading.field(data, "sump", "amount", path, "positive"),
      refluxRatio: reading.field(data, "refluxRatio", "number", path, "positive"),
      volatility: readVolatility(data, path, reading),
      condenser: data.condenser,
      reboiler: data.reboiler,
      duty: data.duty ?? false,
      reactions: readReactions(data, path, reading),
      lists: readLists(data, path, reading),
      levels: readLevels(data.levels, levels, [...path, "levels"], reading),
      tuning: readTuning(data.tuning, tuning, [...path, "tuning"], reading),
      dynamics: readDynamics(data.dynamics, dynamics, [...path, "dynamics"], reading),
    });
  }
  if (untyped.length > 0) reading.assumptions.push(`A unit with no type is a tank: ${listOf(untyped)}.`);
}

function readLists(data: UnitData, path: Path, reading: Reading): UnitSpec["lists"] {
  const lists: UnitSpec["lists"] = {};
  for (const port of LIST_KEYS) {
    const listed = data[port]?.flatMap((text, i) => (text && readComponent(text, [...path, port, i], reading)) ?? []);
    if (listed) lists[port] = unique(listed);
  }
  return lists;
}

const withArticle = (type: UnitType): string => `${/^[aeiou]/.test(type) ? "an" : "a"} ${type}`;

/** Removes and reports the keys that do not belong to the type. */
function withoutForeignKeys(data: UnitData, type: UnitType, path: Path, reading: Reading | undefined): UnitData {
  for (const key of Object.keys(data) as (keyof UnitData)[]) {
    if (key === "type" || keysOf(type).includes(key)) continue;
    delete data[key];
    const owners = UNIT_TYPE_NAMES.filter((other) => keysOf(other).includes(key));
    reading?.report(
      [...path, key],
      `"${key}" does not apply to ${path[1]}, which is ${withArticle(type)}.`,
      `Remove it, or change the type to ${owners.join(" or ")}. ${withArticle(type).replace("a", "A")} takes ${keysOf(type).join(", ")}.`,
    );
  }
  return data;
}

function readSize(data: UnitData, path: Path, reading: Reading): Pick<UnitSpec, "volume" | "area" | "height"> {
  const volume = reading.field(data, "volume", "amount", path, "positive");
  const area = reading.field(data, "area", "area", path, "positive");
  const height = reading.field(data, "height", "length", path, "positive");
  const amount = reading.basis?.amount;
  if (!amount || (area === undefined && height === undefined)) return { volume };
  if (data.volume === undefined && (data.area === undefined || data.height === undefined)) {
    const [has, lacks] = area === undefined ? ["a height", "area"] : ["an area", "height"];
    reading.missing(data, path, `${path[1]} has ${has} but no ${lacks}.`, `Add "${lacks}" or "volume".`);
    return {};
  }
  if (amount.dimension !== "volume") {
    if (data.volume !== undefined) return { volume, area, height };
    const cause = `The area and height of ${path[1]} give m3, which cannot be converted to the basis, ${amount.symbol}.`;
    reading.report([...path, "area"], cause, `Give its capacity in ${amount.symbol} as "volume".`);
    return {};
  }
  if (area === undefined || height === undefined) {
    if (volume === undefined) return {};
    const other = tidy((volume * amount.size) / (area ?? height ?? 1), EXACT_DIGITS);
    return { volume, area: area ?? other, height: height ?? other };
  }
  const product = tidy((area * height) / amount.size, EXACT_DIGITS);
  if (!(product > 0 && Number.isFinite(product))) {
    reading.report(path, `The area times the height of ${path[1]} is out of range.`, "Check both values.");
  } else if (volume !== undefined && Math.abs(volume / product - 1) > 0.01) {
    const cause = `The volume of ${path[1]} is ${volume}, but its area times its height is ${product} ${amount.symbol}.`;
    reading.report([...path, "volume"], cause, "Correct or remove one of the three.");
  }
  return { volume: volume ?? product, area, height };
}

function readVolatility(data: UnitData, unit: Path, reading: Reading): number | undefined {
  const value = reading.field(data, "volatility", "number", unit, "positive");
  if (value === undefined || value > 1) return value;
  const path = [...unit, "volatility"];
  return reading.report(
    path,
    `${labelOf(path)} is ${value}.`,
    "Give the light key's over the heavy key's, which is above 1.",
  );
}

/** The reactions are those of one equation: two where it runs both ways. */
function withOrders(
  reactions: Reaction[],
  data: Map<string, string | undefined> | undefined,
  path: Path,
  reading: Reading,
): Reaction[] {
  if (!data) return reactions;
  const reactants = reactions.flatMap((reaction) => [...reaction.reactants.keys()]);
  const orders = new Map<string, number>();
  for (const [name, text] of data) {
    const at = [...path, name];
    if (reactants.includes(name)) orders.set(name, reading.quantity(text, "number", at, "positive") ?? 1);
    else reading.unknown(at, `${name} is not a reactant of "${reactions[0]?.text}".`, name, () => reactants);
  }
  return reactions.map((reaction) => ({ ...reaction, orders }));
}

function readReactions({ reactions: texts = [], orders }: UnitData, unit: Path, reading: Reading): Reaction[] {
  const path = [...unit, "reactions"];
  if (orders && orders.length !== texts.length) {
    const cause = `${unit[1]} has ${counted(texts.length, "reaction")}, but orders for ${orders.length}.`;
    reading.report([...unit, "orders"], cause, "Give one entry for each reaction, and {} where all orders are 1.");
  }
  return texts.flatMap((text, i) => {
    const parsed = text === undefined ? [] : parseReaction(text, reading.components);
    if (Array.isArray(parsed)) return withOrders(parsed, orders?.[i], [...unit, "orders", i], reading);
    const { cause, remedy, unknown } = parsed;
    if (unknown === undefined) reading.report([...path, i], cause, remedy);
    else reading.unknown([...path, i], cause, unknown, () => reading.components, remedy);
    return [];
  });
}

function readLevels(data: FileData["levels"], inherited: Levels, path: Path, reading: Reading): Levels {
  if (!data) return inherited;
  const levels = { ...inherited };
  const before = reading.problems.length;
  for (const key of LEVEL_ORDER) {
    levels[key] = reading.field(data, key, "percent", path) ?? levels[key];
    if (levels[key] <= 100) continue;
    reading.report([...path, key], `${labelOf([...path, key])} is above 100%.`, "Give it in per cent of the volume.");
  }
  if (reading.problems.length > before) return inherited;
  const { min, low, high, max } = levels;
  if (!(min <= low && low <= high && high <= max && min < max)) {
    const values = LEVEL_ORDER.map((key) => `${key} ${levels[key]}${data[key] === undefined ? " (by default)" : ""}`);
    reading.report(path, `The levels are out of order: ${values.join(", ")}.`, "Make them rise from min to max.");
    return inherited;
  }
  if (high <= 1 && data.high !== undefined) {
    reading.assumptions.push(`${labelOf([...path, "high"])} is read as ${high}% of the volume, not as a fraction.`);
  }
  return levels;
}
