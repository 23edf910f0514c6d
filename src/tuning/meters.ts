/** What a loop's transmitter reads, where that is not just the balances' own variable. */
import type { LinearModel } from "../balances/linear.js";
import { measurement } from "../balances/measure.js";
import { REALS } from "../math/arithmetic.js";
import { algebraOf, type Expr, variable } from "../math/expression.js";
import type { Balances } from "../model/balances.js";
import type { Flow, Plant } from "../model/plant.js";
import type { Loop, Wiring } from "../structure/wiring.js";

const { sum, times } = algebraOf(REALS);

/**
 * The gas flow that a loop counts in moles, if it does. The pressures set the mass that passes where no valve acts, and a
 * gas meter reads volume, so the reading rises as the gas gets lighter. Larsson et al. (2001) hold the recycle of Tennessee
 * Eastman by that effect alone.
 */
export function molesMetered(
  { molar, holdups }: Plant,
  { roles }: Pick<Wiring, "roles">,
  { variable: measured }: Pick<Loop, "variable">,
): Flow | undefined {
  if (measured.kind !== "flow") return undefined;
  const { id, from, components } = measured.flow;
  const isMixedGas = holdups[from]?.kind === "pressure" && components.length > 1;
  return molar && isMixedGas && roles[id].kind === "free" ? measured.flow : undefined;
}

/** The moles in one unit of a flow's mass, at its present composition. */
export const molesPerMass = ({ outlets, point }: Balances, { id }: Flow): Expr =>
  sum([...outlets[id]].map(([c, fraction]) => times(1 / point.molarMass[c], fraction)));

export function readingOf(balances: Balances, plant: Plant, wiring: Wiring, loop: Loop): Expr {
  const gas = molesMetered(plant, wiring, loop);
  return gas ? times(variable(gas.id), molesPerMass(balances, gas)) : measurement(balances, plant, loop.variable);
}

/** The loops that count a gas flow in moles. */
export const gasMeters = (plant: Plant, wiring: Wiring): { loop: Loop; gas: Flow }[] =>
  wiring.loops
    .filter(({ variable: { kind } }) => kind === "flow")
    .flatMap((loop) => {
      const gas = molesMetered(plant, wiring, loop);
      return gas ? { loop, gas } : [];
    });

/** The model with the sensors of one structure. */
export function withMeters<Model extends LinearModel>(plant: Plant, model: Model, wiring: Wiring): Model {
  const meters = new Map(
    gasMeters(plant, wiring).map(({ loop }) => [
      loop.name,
      model.tangent(readingOf(model.balances, plant, wiring, loop)).gradient,
    ]),
  );
  return meters.size === 0 ? model : { ...model, sensor: (loop) => meters.get(loop.name) ?? model.sensor(loop) };
}
