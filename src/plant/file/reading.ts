/** What one pass over a plant file gathers, and the checks that every section shares. */
import type { FlowOrShare, StreamSpec, UnitSpec } from "../../model/spec.js";
import type { Problem } from "../problem.js";
import { assumptionOn, type Basis, DEFAULT_BASIS, parseQuantity, type QuantityKind } from "../quantity.js";
import { LIMITS } from "./limits.js";
import { nearest } from "./nearest.js";

export type Path = (string | number)[];
/** An entry of the file that may have a quantity under this key. */
type Entry<Key extends string> = { [Each in Key]?: string } | undefined;
type Sign = "positive" | "not negative" | "any";

/** Each suggestion scans all the names, so a file with thousands of faults gets them for the first only. */
const MOST_SUGGESTIONS = 50;
const MOST_LISTED = 20;

export class Reading {
  readonly problems: Problem[] = [];
  readonly assumptions: string[] = [];
  /** Entries that lost a key to a fault already reported, so that its absence is no second fault. */
  readonly flawed = new Set<object>();
  /** The names that have been read so far. */
  readonly components = new Set<string>();
  readonly units = new Map<string, UnitSpec>();
  readonly streams = new Map<string, StreamSpec>();
  /** The further inputs, without the units' own. */
  readonly inputs = new Set<string>();
  readonly objectives = new Set<string>();
  /** Units and streams whose own entry is at fault, so that what refers to them cannot be judged. */
  readonly doubtful = new Set<string>();
  /** Whether the file has a unit, stream or input of this name, which tells `to: null` from a unit called null. */
  isDeclared = (_name: string): boolean => false;
  /** Undefined where the file's basis is at fault. */
  basis: Basis | undefined = DEFAULT_BASIS;

  /** `exact` is for data that is used as it stands, where keys and keywords cannot be respelt. */
  constructor(readonly exact = false) {}

  report(path: Path, cause: string, remedy: string): undefined {
    if (this.problems.length < LIMITS.problems) this.problems.push({ path, cause, remedy });
    return undefined;
  }

  missing(entry: object, path: Path, cause: string, remedy: string): undefined {
    return this.flawed.has(entry) ? undefined : this.report(path, cause, remedy);
  }

  /** Reports a word that is not among the known ones, with the nearest, or else the choices. */
  unknown(path: Path, cause: string, word: string, known: () => Iterable<string>, otherwise?: string): undefined {
    const fallback = otherwise ?? "Check the spelling.";
    if (this.problems.length >= MOST_SUGGESTIONS) return this.report(path, cause, fallback);
    const choices = [...known()];
    const guess = nearest(word, choices);
    if (guess !== undefined) return this.report(path, cause, `Did you mean "${guess}"?`);
    const listed = choices.length > 0 && choices.length <= MOST_LISTED;
    const list = `${choices.length === 1 ? "The only choice is" : "The choices are"} ${choices.join(", ")}.`;
    return this.report(path, cause, listed ? `${list} ${otherwise ?? ""}`.trim() : fallback);
  }

  /** The keyword that a word spells, in any letter case. */
  keyword<T extends string>(word: string, keywords: readonly T[]): T | undefined {
    if (keywords.includes(word as T)) return word as T;
    const lower = word.trim().toLowerCase();
    return this.exact ? undefined : keywords.find((keyword) => keyword.toLowerCase() === lower);
  }

  quantity(value: string | undefined, kind: QuantityKind, path: Path, sign: Sign = "not negative"): number | undefined {
    if (value === undefined) return undefined;
    const number = parseQuantity(value, kind, this.basis ?? DEFAULT_BASIS);
    if (typeof number !== "number") {
      const basisAtFault = !this.basis && number.cause.includes("basis");
      return basisAtFault ? undefined : this.report(path, `${labelOf(path)}: ${number.cause}`, number.remedy);
    }
    const assumption = assumptionOn(value.trim());
    if (assumption && !this.assumptions.includes(assumption)) this.assumptions.push(assumption);
    if (sign === "any" || number > 0 || (number === 0 && sign === "not negative")) return number;
    const remedy = sign === "positive" ? "Give a value above zero." : "Give zero or more.";
    return this.report(path, `${labelOf(path)} is ${number === 0 ? "zero" : `negative (${value})`}.`, remedy);
  }

  /** The quantity under a key of the entry at `path`. */
  field<Key extends string>(
    entry: Entry<Key>,
    key: Key,
    kind: QuantityKind,
    path: Path,
    sign?: Sign,
  ): number | undefined {
    return entry?.[key] === undefined ? undefined : this.quantity(entry[key], kind, [...path, key], sign);
  }

  flowOrShare<Key extends string>(entry: Entry<Key>, key: Key, path: Path, sign?: Sign): FlowOrShare | undefined {
    const isShare = /[%％]\s*$/.test(entry?.[key] ?? "");
    const number = this.field(entry, key, isShare ? "fraction" : "flow", path, sign);
    if (number === undefined) return undefined;
    return isShare ? { share: number } : { flow: number };
  }
}

/** `streams.F1.flow` or `bottlenecks[0].drop`. */
export function labelOf(path: Path): string {
  const steps = path.map((step, i) => (typeof step === "number" ? `[${step}]` : i === 0 ? step : `.${step}`));
  return steps.join("") || "The plant file";
}

/** Leaves out the keys whose value is undefined. */
export function defined<T extends object>(entry: T): T {
  const result: Partial<T> = {};
  for (const key in entry) if (entry[key] !== undefined) result[key] = entry[key];
  return result as T;
}
