/** The shapes that the values of a plant file may have, and the check of parsed data against them. */
import { LIMITS } from "./limits.js";
import { labelOf, type Path, type Reading } from "./reading.js";
import { entriesOf, NullWord } from "./tree.js";

/** `T` is the type of a value that has passed the check. Whatever was at fault in it is absent. */
export type Shape<T = unknown> = { description?: string; checked?: T } & (
  | { kind: "name" | "quantity" | "text" | "flag" | "ignored" }
  | { kind: "keyword"; words: readonly string[] }
  | { kind: "list" | "byName"; item: Shape }
  | { kind: "keys"; shapes: Record<string, Shape>; keys: string[]; required: string[] }
  | { kind: "either"; word: Shape; whole: Shape }
);

export type Checked<S extends Shape> = NonNullable<S["checked"]>;

export const name: Shape<string> = { kind: "name" };
export const quantity: Shape<string> = { kind: "quantity" };
export const text: Shape<string> = { kind: "text" };
export const flag: Shape<boolean> = { kind: "flag" };
export const keyword = <T extends string>(...words: T[]): Shape<T> => ({ kind: "keyword", words });
export const list = <T>(item: Shape<T>): Shape<(T | undefined)[]> => ({ kind: "list", item });
/** A Map keeps the order of names that are numbers, and takes a name such as `__proto__`. */
export const byName = <T>(item: Shape<T>): Shape<Map<string, T | undefined>> => ({ kind: "byName", item });
/** A keyword in place of keys, as in `upsets: none`, or one name in place of a list. */
export const either = <A, B>(word: Shape<A>, whole: Shape<B>): Shape<A | B> => ({ kind: "either", word, whole });
/** A key that may be left out, with the hint that an editor shows. A key without one is required. */
export const optional = <T>(description: string, shape: Shape<T>): Shape<T> => ({ ...shape, description });

export function withKeys<T extends Record<string, Shape>>(shapes: T): Shape<{ [Key in keyof T]?: T[Key]["checked"] }> {
  const keys = Object.keys(shapes);
  return { kind: "keys", shapes, keys, required: keys.filter((key) => !shapes[key].description) };
}

const FLAGS = new Map(Object.entries({ true: true, yes: true, on: true, false: false, no: false, off: false }));

/** Reports every fault, and keeps the rest to be cross-checked. */
export function checkShape<T>(shape: Shape<T>, value: unknown, path: Path, reading: Reading): T | undefined;
export function checkShape(shape: Shape, value: unknown, path: Path, reading: Reading): unknown {
  switch (shape.kind) {
    case "ignored":
      return value;
    case "keys":
      return checkKeys(shape, value, path, reading);
    case "byName":
      return checkNamed(shape.item, value, path, reading);
    case "list":
      if (Array.isArray(value))
        return Array.from(value, (item, i) => checkShape(shape.item, item, [...path, i], reading));
      return misfit(value, "a list", 'Put the items in brackets, as in [a, b], or each after "- ".', path, reading);
    case "either": {
      const isWhole = shape.whole.kind === "list" ? Array.isArray(value) : typeof value === "object";
      return checkShape(isWhole ? shape.whole : shape.word, value, path, reading);
    }
    default:
      return checkScalar(shape, value instanceof NullWord ? value.text : value, path, reading);
  }
}

const isNothing = (value: unknown): boolean => value === undefined || value === null || value instanceof NullWord;

function checkKeys(shape: Shape & { kind: "keys" }, value: unknown, path: Path, reading: Reading): object | undefined {
  const { shapes, keys, required } = shape;
  const entries = isNothing(value) ? new Map() : entriesOf(value);
  if (!entries) {
    const sample = keys[0] === "$schema" ? '"units:" and "streams:"' : `{ ${keys[0]}: ... }`;
    return misfit(value, "keys with values", `Write it with keys, such as ${sample}.`, path, reading);
  }
  const result: Record<string, unknown> = {};
  const seen = new Map<string, string>();
  entries.forEach((item, spelt) => {
    if (isTooLong(spelt, path, reading)) return;
    const key = reading.keyword(spelt, keys);
    if (key === undefined) {
      reportUnknownKey(spelt, keys, path, reading);
      reading.flawed.add(result);
    } else if (seen.has(key)) {
      reading.report([...path, spelt], `"${seen.get(key)}" and "${spelt}" are the same key.`, "Remove one of them.");
    } else {
      seen.set(key, spelt);
      const isName = item instanceof NullWord && reading.isDeclared(item.text);
      if (isNothing(item) && !(isName && shapes[key].kind === "name")) return;
      result[key] = checkShape(shapes[key], item, [...path, key], reading);
      if (result[key] === undefined) reading.flawed.add(result);
    }
  });
  for (const key of required) {
    if (result[key] === undefined)
      reading.missing(result, path, `${labelOf(path)} has no "${key}".`, `Add "${key}" and its value.`);
  }
  return result;
}

function reportUnknownKey(spelt: string, keys: string[], path: Path, reading: Reading): void {
  const cause = `Unknown key "${spelt}"${path.length > 0 ? ` in ${labelOf(path)}` : ""}.`;
  const joined = /^([A-Za-z]+)\s?[:=]\s?(.+)$/.exec(spelt);
  if (joined)
    reading.report([...path, spelt], cause, `Write "${joined[1]}: ${joined[2]}", with a colon and an ordinary space.`);
  else reading.unknown([...path, spelt], cause, spelt, () => keys);
}

function checkNamed(shape: Shape, value: unknown, path: Path, reading: Reading): Map<string, unknown> | undefined {
  const entries = entriesOf(value);
  if (!entries)
    return misfit(value, "a map by name", 'Write each entry as "name: value", with no dash.', path, reading);
  const result = new Map<string, unknown>();
  entries.forEach((item, key) => {
    if (isTooLong(key, path, reading)) return;
    if (key.trim() === "") reading.report([...path, key], `A name in ${labelOf(path)} is empty.`, "Give it one.");
    else result.set(key, checkShape(shape, item, [...path, key], reading));
  });
  return result;
}

function checkScalar(shape: Shape, value: unknown, path: Path, reading: Reading): unknown {
  const isScalar = typeof value === "string" || typeof value === "number" || typeof value === "boolean";
  const word = isScalar && !reading.exact ? String(value) : value;
  if (typeof word === "string" && path[0] !== "description" && isTooLong(word, path, reading)) return undefined;
  if (shape.kind === "keyword") {
    if (!isScalar) return misfit(value, "one word", `Write one of ${shape.words.join(", ")}.`, path, reading);
    const found = reading.keyword(String(word), shape.words);
    return found ?? reading.unknown(path, `${labelOf(path)} cannot be "${word}".`, String(word), () => shape.words);
  }
  if (shape.kind === "flag") {
    const found = isScalar && !reading.exact ? FLAGS.get(String(word).trim().toLowerCase()) : value;
    return typeof found === "boolean" ? found : misfit(value, "true or false", "Write true or false.", path, reading);
  }
  if (typeof word === "string" ? word !== "" || shape.kind === "text" : Number.isFinite(word)) return String(word);
  if (shape.kind === "quantity")
    return misfit(value, "a number", "Write one number, with a unit if you like.", path, reading);
  const wanted = shape.kind === "name" ? "a name" : "text";
  return misfit(value, wanted, "Write one; quote it if it holds : , [ or {.", path, reading);
}

function isTooLong(word: string, path: Path, reading: Reading): boolean {
  if (word.length <= LIMITS.text) return false;
  const cause = `${describe(word)} is longer than ${LIMITS.text} characters.`;
  reading.report(path, cause, "Shorten it, or look for a quote that is not closed.");
  return true;
}

function misfit(value: unknown, wanted: string, remedy: string, path: Path, reading: Reading): undefined {
  return reading.report(path, `${labelOf(path)} must be ${wanted}, but is ${describe(value)}.`, remedy);
}

function describe(value: unknown): string {
  if (isNothing(value) || value === "") return "empty";
  if (typeof value === "object") return Array.isArray(value) ? "a list" : "a map";
  const word = String(value);
  return `"${word.length > 40 ? `${word.slice(0, 40)}...` : word}"`;
}
