/** A structure's steady-state equations away from the nominal point, where the balances and compositions are not linear. */
import { conservedUnder } from "../balances/linear.js";
import { byText, cached, memoised } from "../math/collections.js";
import { type Expr, evaluate } from "../math/expression.js";
import { jacobianFiller } from "../math/ode/jacobian.js";
import type { Row } from "../math/substitution.js";
import type { Plant } from "../model/plant.js";
import { isQualityLoop, type Loop, type Wiring } from "../structure/wiring.js";
import { molesMetered, readingOf } from "../tuning/meters.js";
import type { SteadyModel } from "./steady-model.js";

export interface CurvedEquations {
  /** Writes the equations' values, less those at the nominal point. */
  residual(x: Float64Array, into: Float64Array): void;
  /** The rows hold until the next call. */
  jacobian(x: Float64Array): Row[];
}

/** The states' balances and then some readings. All structures that hold those readings share them. */
function curvesOf(model: SteadyModel, sensors: Expr[]): CurvedEquations {
  const { balances, states, nominal } = model;
  const exprs = [
    ...states.map(({ column }) => (balances.variables[column] as { derivative: Expr }).derivative),
    ...sensors,
  ];
  const residual: CurvedEquations["residual"] = (x, into) => {
    model.rates(x, into);
    for (let at = 0; at < sensors.length; at++) into[states.length + at] = evaluate(sensors[at], x);
  };
  const pattern = Array.from(nominal, (_, row) => (row < exprs.length ? model.reads(exprs[row]) : []));
  const starts = [0];
  for (const { length } of pattern) starts.push((starts.at(-1) as number) + length);
  const entries = new Float64Array(starts.at(-1) as number);
  const slot = (row: number, column: number): number => starts[row] + pattern[row].indexOf(column);
  const fill = jacobianFiller(pattern, model.scales, { entries, slot }, (_, x, into) => residual(x, into));
  const rows = exprs.map(
    (_, row): Row => ({ columns: pattern[row], values: entries.subarray(starts[row], starts[row + 1]) }),
  );
  const values = new Float64Array(nominal.length);
  return {
    residual,
    jacobian(x) {
      residual(x, values);
      fill(0, x, values);
      return rows;
    },
  };
}

const knownCurves = memoised((_: SteadyModel) => new Map<string, CurvedEquations>());

/** `rows` are the equations linearised at the nominal point. Those that are linear anyway are used as they are. */
export function curvedEquations(plant: Plant, model: SteadyModel, wiring: Wiring, rows: Row[]): CurvedEquations {
  const { roles } = wiring;
  const isCurved = (loop: Loop): boolean => isQualityLoop(loop) || molesMetered(plant, wiring, loop) !== undefined;
  const held = roles
    .flatMap((role, row) => (role.kind === "loop" && isCurved(role.loop) ? [{ row, loop: role.loop }] : []))
    .sort((a, b) => byText(a.loop.name, b.loop.name));
  const loops = held.map(({ loop }) => loop);
  const curves = cached(knownCurves(model), JSON.stringify(loops.map(({ name }) => name)), () =>
    curvesOf(
      model,
      loops.map((loop) => readingOf(model.balances, plant, wiring, loop)),
    ),
  );
  const conserved = conservedUnder(model, { roles });
  // By row: its place among the curves, or -1.
  const places = rows.map((_, row) =>
    row < roles.length || conserved.has(row - roles.length) ? -1 : row - roles.length,
  );
  for (const [at, { row }] of held.entries()) places[row] = model.states.length + at;
  const [values, atNominal] = [new Float64Array(model.nominal.length), new Float64Array(model.nominal.length)];
  const residual: CurvedEquations["residual"] = (x, into) => {
    curves.residual(x, values);
    for (let row = 0; row < rows.length; row++) {
      let value = places[row] < 0 ? 0 : values[places[row]];
      const { columns, values: factors } = rows[row];
      if (places[row] < 0) for (let at = 0; at < columns.length; at++) value += factors[at] * x[columns[at]];
      into[row] = value - atNominal[row];
    }
  };
  residual(model.nominal.slice(), atNominal);
  return {
    residual,
    jacobian(x) {
      const curved = curves.jacobian(x);
      return rows.map((row, at) => curved[places[at]] ?? row);
    },
  };
}
