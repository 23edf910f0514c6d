/** What each controlled variable reads, as a formula in the balances' variables. */

import { totalOf } from "../math/arithmetic.js";
import { algebraOf, type Expr, variable } from "../math/expression.js";
import type { Balances, Fractions } from "../model/balances.js";
import { dynamicValue } from "../model/dynamics.js";
import { flowsOf, holdupAt, holdupsOf } from "../model/phases.js";
import type { Flow, Holdup, Plant } from "../model/plant.js";
import { exitOf, listedAt } from "../plant/pools.js";
import { isFeed } from "../plant/topology.js";
import type { Controlled, Place } from "../structure/variables.js";

/** One of the mass fractions in the plant's own terms: a mole fraction where its flows count moles. */
export function inBasis({ arithmetic, point }: Balances, plant: Plant, fractions: Fractions, component: number): Expr {
  const { times, over, sum } = algebraOf(arithmetic);
  const fraction = fractions.get(component) ?? 0;
  if (!plant.molar || [...fractions.keys()].every((c) => point.molarMass[c] === point.molarMass[component]))
    return fraction;
  const moles = (c: number, of: Expr): Expr => times(arithmetic.div(1, point.molarMass[c]), of);
  return over(moles(component, fraction), sum([...fractions].map(([c, of]) => moles(c, of))));
}

/** A holdup as seen from one port, whose list decides what leaves there. */
const keyOf = ({ id, listKey }: Holdup): string => `${id} ${listKey}`;

/** The streams that mix before they reach a holdup's outlets. */
function streamsTo(plant: Plant, holdup: Holdup): Flow[] {
  const unit = plant.units[holdup.unit];
  return flowsOf(plant, unit.hasSides ? [holdup] : holdupsOf(plant, unit), "inflows").filter(({ input }) => !input);
}

/**
 * The break-through that reaches a holdup's outlets without carrying mass: it can be measured and controlled, but is no
 * way out. The walk upstream keeps a stack of its own, since a line may be thousands of units long.
 */
function tracesAt(balances: Balances, plant: Plant, last: Holdup): Fractions {
  // A holdup has no traces until it is finished, so a recycle ends the walk.
  const known = new Map<string, Fractions>([[keyOf(last), new Map()]]);
  const path = balances.columns.size > 0 ? [last] : [];
  for (let holdup = path.at(-1); holdup; holdup = path.at(-1)) {
    const streams = streamsTo(plant, holdup);
    const running = streams.some(({ id }) => balances.point.massFlows[id] !== 0) ? streams : [];
    const exits = running.flatMap((flow) => (isFeed(flow) ? [] : exitOf(plant, flow)));
    const next = exits.find((exit) => !known.has(keyOf(exit)));
    if (next) {
      known.set(keyOf(next), new Map());
      path.push(next);
    } else {
      const traces = [...tracesFed(balances, plant, holdup, running, known), ...tracesMade(balances, plant, holdup)];
      known.set(keyOf(holdup), new Map(traces));
      path.pop();
    }
  }
  return known.get(keyOf(last)) as Fractions;
}

/** Downstream of a column, its impurities are mixed in the nominal proportions, without lag. */
function tracesFed(
  { arithmetic, point }: Balances,
  plant: Plant,
  holdup: Holdup,
  streams: Flow[],
  known: Map<string, Fractions>,
): Fractions {
  const { times, sum } = algebraOf(arithmetic);
  const phases = holdupsOf(plant, plant.units[holdup.unit]);
  const inflow = totalOf(arithmetic, streams, ({ id }) => point.massFlows[id]);
  const traces: Fractions = new Map();
  for (const stream of streams.filter((flow) => !isFeed(flow))) {
    for (const [c, trace] of known.get(keyOf(exitOf(plant, stream))) ?? []) {
      const passes = listedAt(plant, holdup, c) || !phases.some((phase) => listedAt(plant, phase, c));
      if (passes && !stream.components.includes(c))
        traces.set(c, sum([traces.get(c) ?? 0, times(arithmetic.div(point.massFlows[stream.id], inflow), trace)]));
    }
  }
  return traces;
}

/** The impurity at an end of a column, shared evenly among the components that do not belong there. */
function tracesMade({ arithmetic, columns }: Balances, plant: Plant, holdup: Holdup): Fractions {
  const unit = plant.units[holdup.unit];
  const column = columns.get(unit.id);
  if (!column) return new Map();
  // A vent draws on the vapour that the drum's liquid condenses from.
  const impurity = column.impurity.get(holdup.port === "vent" ? holdupAt(plant, unit, "top").id : holdup.id);
  const side = holdup.listKey === "side" ? column.sideImpurity : undefined;
  const impurityOf = (c: number): Expr =>
    side?.[listedAt(plant, plant.holdups[holdup.id], c) ? "heavy" : "light"] ?? impurity ?? 1;
  const foreign = [...column.relative].filter(
    ([c]) => !holdup.components.includes(c) || (holdup.draws.length > 0 && !listedAt(plant, holdup, c)),
  );
  const nominal = dynamicValue(plant.spec, unit, "impurity") / foreign.length;
  const { times } = algebraOf(arithmetic);
  return new Map(foreign.map(([c, relative]) => [c, times(arithmetic.of(nominal), relative, impurityOf(c))]));
}

function composition(balances: Balances, plant: Plant, place: Place, component: number): Expr {
  const { times, minus, sum } = algebraOf(balances.arithmetic);
  if ("unit" in place) {
    const column = balances.columns.get(place.unit.id);
    if (column) return inBasis(balances, plant, column.fractions, component);
    const phases = holdupsOf(plant, place.unit);
    const holdup = phases.findLast(({ components }) => components.includes(component)) ?? phases[phases.length - 1];
    return composition(balances, plant, { holdup }, component);
  }
  const source = "flow" in place ? (isFeed(place.flow) ? undefined : exitOf(plant, place.flow)) : place.holdup;
  const carried =
    "flow" in place && !place.flow.input
      ? balances.outlets[place.flow.id]
      : balances.holdups[(source as Holdup).id].fractions;
  const traces = new Map([...(source ? tracesAt(balances, plant, source) : [])].filter(([c]) => !carried.has(c)));
  return (
    traces.get(component) ?? times(inBasis(balances, plant, carried, component), minus(1, sum([...traces.values()])))
  );
}

/** Inventories in per cent, the profile in per cent of the trays around 50, fractions as they are, flows in the basis. */
export function measurement(balances: Balances, plant: Plant, measured: Controlled): Expr {
  const { arithmetic } = balances;
  const { times, sum } = algebraOf(arithmetic);
  switch (measured.kind) {
    case "inventory": {
      const { mass, capacity } = balances.holdups[measured.holdup.id];
      return times(arithmetic.div(100, capacity), mass);
    }
    case "profile":
      return sum([50, times(100, balances.columns.get(measured.unit.id)?.profile ?? 0)]);
    case "composition":
      return composition(balances, plant, measured.place, measured.component);
    case "flow":
      return times(arithmetic.div(1, balances.massPerAmount[measured.flow.id]), variable(measured.flow.id));
    case "objective":
      return 0;
  }
}
