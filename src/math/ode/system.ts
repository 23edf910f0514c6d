/** Differential equations as plain data. A formula's variables are positions in the list of signals. */
import { type Expr, variablesIn } from "../expression.js";

/** Constant between the changes that a run makes to it. */
export interface Parameter {
  role: "parameter";
  name: string;
  value: number;
}

export interface State {
  role: "state";
  name: string;
  initial: number;
  /** The size against which its error is measured. */
  scale: number;
  derivative: Expr;
}

export interface Definition {
  role: "defined";
  name: string;
  expr: Expr;
}

/** The value that `source` had `delay` ago, and its initial value before that. */
export interface Delayed {
  role: "delayed";
  name: string;
  /** May not itself depend on a delayed signal. */
  source: number;
  /** A state that integrates the source, so that what arrives adds up to what was sent. */
  total: number;
  delay: number;
}

export type Signal = Parameter | State | Definition | Delayed;

/** The signals of one role, each with its position. */
export function withRole<Role extends Signal["role"]>(
  signals: Signal[],
  role: Role,
): (Extract<Signal, { role: Role }> & { id: number })[] {
  return signals.flatMap((signal, id) =>
    signal.role === role ? [{ ...(signal as Extract<Signal, { role: Role }>), id }] : [],
  );
}

/** The definitions that the wanted signals need, each after those that it names. */
export function evaluationOrder(signals: Signal[], wanted: number[]): number[] {
  const order: number[] = [];
  const seen = new Map<number, "open" | "done">();
  const pending = [...wanted].reverse();
  while (pending.length > 0) {
    const id = pending[pending.length - 1];
    const signal = signals[id];
    if (signal.role !== "defined" || seen.has(id)) {
      if (seen.get(id) === "open") order.push(id);
      seen.set(id, "done");
      pending.pop();
      continue;
    }
    seen.set(id, "open");
    for (const needed of variablesIn(signal.expr).reverse()) {
      if (seen.get(needed) === "open") throw new Error(`${signal.name} is defined in terms of itself`);
      pending.push(needed);
    }
  }
  return order;
}

/** For each state, the states that its derivative depends on, all counted in the order of the states. */
export function dependencyPattern(signals: Signal[]): number[][] {
  const states = withRole(signals, "state");
  const reads: number[][] = signals.map(() => []);
  states.forEach(({ id }, at) => {
    reads[id] = [at];
  });
  const readBy = (expr: Expr): number[] => [...new Set(variablesIn(expr).flatMap((id) => reads[id]))];
  const wanted = states.flatMap(({ derivative }) => variablesIn(derivative));
  for (const id of evaluationOrder(signals, wanted)) reads[id] = readBy((signals[id] as Definition).expr);
  return states.map(({ derivative }) => readBy(derivative));
}
