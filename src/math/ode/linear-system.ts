/** A system's equations, linearised where it starts, with its responses in time and in frequency. */
import { REALS } from "../arithmetic.js";
import { type Complex, polar } from "../complex.js";
import { addTo, eliminate, type Sparse, solve } from "../elimination.js";
import { algebraOf, differentiate, type Expr, variable } from "../expression.js";
import { reachable } from "../graph.js";
import { Integrator } from "./integrator.js";
import type { Signal } from "./system.js";

const { sum, times } = algebraOf(REALS);
const TOLERANCE = 1e-6;
const MOST_STEPS = 100_000;

/** Signals keep their positions, and stand for deviations from the start. */
export interface LinearSystem {
  signals: Signal[];
  /** For each signal that the outputs depend on: the gradient of its definition or derivative. */
  rows: Map<number, Sparse>;
  outputs: number[];
}

/** Each input is cut loose from whatever defined it. The start must be steady, and away from any limit. */
export function linearSystem(signals: Signal[], inputs: number[], outputs: number[]): LinearSystem {
  const { values } = new Integrator(signals, TOLERANCE);
  const cut = new Set(inputs);
  const rows = new Map<number, Sparse>();
  reachable([...inputs, ...outputs], (id) => {
    const signal = signals[id];
    const isFixed = cut.has(id) || signal.role === "parameter";
    const expr = isFixed
      ? 0
      : signal.role === "delayed"
        ? 0
        : signal.role === "state"
          ? signal.derivative
          : signal.expr;
    const { gradient } = differentiate(REALS, expr, (other) => ({
      value: values[other],
      gradient: new Map(signals[other].role === "parameter" && !cut.has(other) ? [] : [[other, 1]]),
    }));
    rows.set(id, gradient);
    return signal.role === "delayed" ? [signal.source, signal.total] : gradient.keys();
  });
  const linear = signals.map((signal, id): Signal => {
    const row = rows.get(id);
    if (!row || cut.has(id) || signal.role === "parameter") return { role: "parameter", name: signal.name, value: 0 };
    const expr: Expr = sum([...row].map(([other, slope]) => times(slope, variable(other))));
    if (signal.role === "state") return { ...signal, initial: 0, derivative: expr };
    return signal.role === "defined" ? { ...signal, expr } : signal;
  });
  return { signals: linear, rows, outputs };
}

/**
 * Steps an input at time 0. Returns the function that gives the outputs, per unit of the input, at each later time in
 * turn; undefined once they cannot be followed. `size` is a step that is large against the states' errors.
 */
export function stepTest(
  { signals, outputs }: LinearSystem,
  input: number,
  size: number,
): (time: number) => number[] | undefined {
  const integrator = new Integrator(signals, TOLERANCE);
  integrator.change([[input, size]]);
  return (time) => {
    while (integrator.time < time) if (integrator.steps > MOST_STEPS || !integrator.step(time)) return undefined;
    const gains = outputs.map((id) => integrator.values[id] / size);
    return gains.every((gain) => Math.abs(gain * size) < 1e20) ? gains : undefined;
  };
}

/** From an input to the first output. */
export function gainAt({ signals, rows, outputs: [output] }: LinearSystem, input: number, frequency: number): Complex {
  // A complex equation is two real ones, and a complex unknown two real columns.
  const column = new Map([...rows.keys()].map((id, at) => [id, 2 * at]));
  const columnOf = (id: number): number => column.get(id) as number;
  const matrix = [...rows].flatMap(([id, row]) => {
    const signal = signals[id];
    const terms: [number, Complex][] = [...row].map(([other, slope]) => [other, [-slope, 0]]);
    terms.push([id, signal.role === "state" ? [0, frequency] : [1, 0]]);
    if (signal.role === "delayed") terms.push([signal.source, polar(-1, -frequency * signal.delay)]);
    const [real, imaginary]: Sparse[] = [new Map(), new Map()];
    for (const [other, [re, im]] of terms) {
      addTo(REALS, real, columnOf(other), re);
      addTo(REALS, real, columnOf(other) + 1, -im);
      addTo(REALS, imaginary, columnOf(other), im);
      addTo(REALS, imaginary, columnOf(other) + 1, re);
    }
    return [real, imaginary];
  });
  const x = solve(eliminate(REALS, matrix, matrix.length), new Map([[columnOf(input), 1]]));
  return [x[columnOf(output)], x[columnOf(output) + 1]];
}
