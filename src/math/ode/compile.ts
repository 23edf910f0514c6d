/** Turns the formulas into JavaScript. The code holds numbers and positions only, and never a name. */
import { variablesIn } from "../expression.js";
import { formula, type Syntax } from "../formula.js";
import { type Definition, evaluationOrder, type Signal, withRole } from "./system.js";

/** `values` holds the parameters and delayed signals, and receives the definitions. */
type Routine = (state: Float64Array, values: Float64Array, rates: Float64Array) => void;

export interface Compiled {
  /** Works out the states' derivatives, and the definitions that those need. */
  rates: Routine;
  /** After `rates`, works out the other definitions. */
  rest: Routine;
}

/** The engine does not optimise long functions, so the code is cut into pieces of about this many characters. */
const PIECE = 3000;

function routine(statements: string[]): Routine {
  const sources = [""];
  for (const statement of statements) {
    if (sources[sources.length - 1].length > PIECE) sources.push("");
    sources[sources.length - 1] += statement;
  }
  const pieces = sources.map((source) => new Function("y", "v", "d", source) as Routine);
  return (state, values, rates) => {
    for (let at = 0; at < pieces.length; at++) pieces[at](state, values, rates);
  };
}

export function compile(signals: Signal[]): Compiled {
  const states = withRole(signals, "state");
  const place = new Map(states.map(({ id }, at) => [id, at]));
  const syntax: Syntax = {
    number: (value) => String(Number(value)),
    variable: (id) => (place.has(id) ? `y[${place.get(id)}]` : `v[${Number(id)}]`),
    library: "Math.",
  };
  const assign = (id: number): string => `v[${id}]=${formula((signals[id] as Definition).expr, syntax)};`;
  const needed = new Set(
    evaluationOrder(
      signals,
      states.flatMap(({ derivative }) => variablesIn(derivative)),
    ),
  );
  return {
    rates: routine([
      ...[...needed].map(assign),
      ...states.map(({ derivative }, at) => `d[${at}]=${formula(derivative, syntax)};`),
    ]),
    rest: routine(
      evaluationOrder(signals, [...signals.keys()])
        .filter((id) => !needed.has(id))
        .map(assign),
    ),
  };
}
