/** Equations as source text, under names that any of the languages takes. */
import { type Expr, variablesIn } from "../../math/expression.js";
import { formula } from "../../math/formula.js";
import { type Definition, evaluationOrder, type Signal } from "../../math/ode/system.js";
import { nameGiver, wrapped } from "../text.js";

/** `name` is an identifier, and `text` a formula in such names. */
export interface Equation {
  name: string;
  text: string;
}

/** How a language spells a number, and what it puts before the name of a parameter. */
export interface Dialect {
  number?: (value: number) => string;
  parameterPrefix?: string;
  /** In continuous time a measured flow may be the command itself, and so cannot say where the command starts. */
  isContinuous?: boolean;
}

/** MATLAB takes 63 characters. */
const LONGEST = 56;

/** Text for a comment. What could end or extend one, in any of the languages or in C made from them, is spelt out. */
export const plainText = (text: string): string =>
  text
    .replaceAll('"', "'")
    .replace(/[^\w .,:;()%/+=&#<>'-]/gu, (odd) => `<U+${odd.codePointAt(0)?.toString(16).toUpperCase()}>`);

export const wordsOf = (text: string): string[] =>
  text
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .match(/[A-Za-z0-9]+/g) ?? [];

/** It has two words or more, and ends in one of ours or a component, so it is no keyword or name of the script's. */
function identifier(name: string): string {
  const words = wordsOf(name);
  const stem = (words.length < 2 || /^\d/.test(words[0]) ? ["x", ...words] : words).join("_");
  return stem.length > LONGEST ? `${stem.slice(0, LONGEST - 25)}_${stem.slice(-24)}` : stem;
}

interface Printer {
  nameOf(id: number): string;
  textOf(expr: Expr): string;
  /** The definitions that the wanted signals need, each after those that it names. */
  equations(wanted: number[], from?: Signal[]): Equation[];
}

/** Names the signals that are used, and prints formulas in those names. `given` are inputs, and no parameters. */
export function printerOf(signals: Signal[], used: Set<number>, dialect: Dialect, given = new Set<unknown>()): Printer {
  const { number = String, parameterPrefix = "" } = dialect;
  const unique = nameGiver("_");
  const names = new Map([...used].map((id) => [id, unique(identifier(signals[id].name))]));
  const nameOf = (id: number): string => names.get(id) as string;
  const prefixOf = (id: number): string => (signals[id].role === "parameter" && !given.has(id) ? parameterPrefix : "");
  const textOf = (expr: Expr): string => formula(expr, { number, variable: (id) => prefixOf(id) + nameOf(id) });
  const equations = (wanted: number[], from = signals): Equation[] =>
    evaluationOrder(from, wanted).map((id) => ({ name: nameOf(id), text: textOf((from[id] as Definition).expr) }));
  return { nameOf, textOf, equations };
}

export function inputsOf(signal: Signal): number[] {
  if (signal.role === "delayed") return [signal.source];
  return signal.role === "parameter" ? [] : variablesIn(signal.role === "state" ? signal.derivative : signal.expr);
}

export const assumptionLines = (assumptions: string[]): string[] => [
  ...(assumptions.length > 0 ? ["", "Assumptions:"] : []),
  ...assumptions.flatMap((text) => wrapped(`- ${plainText(text)}`, "  ")),
];

/** The lines, each after a prefix such as an indent or the mark of a comment. */
export const prefixed = (prefix: string, lines: string[]): string =>
  lines.map((line) => `${prefix}${line}`.trimEnd()).join("\n");

/** Items separated by commas, in lines of a readable length. */
export function filled(items: string[]): string[] {
  const lines = [""];
  for (const item of items) {
    if (lines[lines.length - 1].length + item.length > 100 && lines[lines.length - 1] !== "") lines.push("");
    lines[lines.length - 1] += `${item}, `;
  }
  return lines;
}
