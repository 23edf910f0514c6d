import { MODULAR } from "../math/arithmetic.js";
import { eliminate, solve } from "../math/elimination.js";
import type { OperatingPoint, Plant } from "../model/plant.js";
import { feedMoles } from "../plant/dead-ends.js";
import { molarFlowsOf, pointOf, type Shares, steadyState } from "../plant/steady-state.js";

/**
 * A steady state that balances exactly, modulo a prime, with generic values for all that the flowsheet leaves open.
 * A verdict reached there depends on the structure of the plant, and on none of the flows or parameters assumed.
 */
export function genericPoint(plant: Plant, generic: () => number): OperatingPoint {
  const { flows, units, components, reactions, spec } = plant;
  const anySolution = (rows: Map<number, number>[], size: number): number[] =>
    solve(eliminate(MODULAR, rows, size), new Map(), generic);
  const exactly = (values: Map<number, number>): Map<number, number> =>
    new Map([...values].map(([at, value]) => [at, MODULAR.of(value)]));
  const conservation = reactions.map(({ yields }) => exactly(yields));
  const molarMass = spec.components.length === 0 ? [1] : anySolution(conservation, components.length);
  const phaseShares = units.map(generic);
  const firstPhase = (unit: number): number => phaseShares[unit];
  const ones = components.map(() => 1);
  const shares: Shares = {
    outflow: flows.map(generic),
    firstPhase,
    // Stated fractions are kept, since two feeds of one composition cannot move a composition between them.
    feed(flow) {
      const moles = feedMoles(plant, flow, ones);
      return moles && exactly(moles);
    },
    shut: (flow) => spec.components.length > 0 && flow.nominal === 0,
  };
  const choices = { molarMass, firstPhase, assume: () => generic() };
  const attempt = (tried: Shares): OperatingPoint => {
    const state = steadyState(MODULAR, plant, plant.deadEnds, tried);
    return pointOf(MODULAR, plant, molarFlowsOf(state, anySolution(state.rows, state.size)), choices);
  };
  const point = attempt(shares);
  const stalled = flows.some(({ id, nominal }) => nominal > 0 && point.massFlows[id] === 0) || point.rates.includes(0);
  // Mass fractions that are stoichiometric only with the true molar masses stall the exact point: free them.
  return stalled ? attempt({ ...shares, feed: () => undefined }) : point;
}
