/** Joins the units' equations into those of the plant. */
import { type Arithmetic, genericValues, MODULAR, REALS } from "../math/arithmetic.js";
import { groupBy, largest, memoised, unique } from "../math/collections.js";
import { algebraOf, type Expr, variable } from "../math/expression.js";
import type { Balances, Dynamics, Fractions } from "../model/balances.js";
import { type Builder, define, logOfRatio, nominalFractions, relativeTo } from "../model/builder.js";
import { dynamicValue, residenceKey } from "../model/dynamics.js";
import type { Flow, Holdup, OperatingPoint, Plant, RunningReaction } from "../model/plant.js";
import { isFeed, sensedBy } from "../plant/topology.js";
import { UNIT_TYPES } from "../units/table.js";
import { genericPoint } from "./generic-point.js";
import { inBasis } from "./measure.js";

/** The time of throughput that a holdup holds at 100%, where the file gives no volume. */
function assumedResidence({ units, spec }: Plant, { kind, unit }: Holdup): number {
  const residence = dynamicValue(spec, units[unit], residenceKey(kind));
  return units[unit].isPipe ? residence / 20 : residence;
}

export function defaultDynamics(plant: Plant): Dynamics {
  const typical = largest(plant.flows.map(({ nominal }) => nominal)) || 1;
  return {
    capacity: (holdup) => holdup.volume ?? assumedResidence(plant, holdup) * (holdup.throughput || typical),
    fill: ({ unit }) => dynamicValue(plant.spec, plant.units[unit], "fill") / 100,
    arrival: (_flow, _component, leaving) => leaving,
    feed: (_flow, nominal) => nominal,
  };
}

/** The equations with the plant's own numbers. */
export function balancesOf(plant: Plant, dynamics: Dynamics = defaultDynamics(plant)): Balances {
  return write(plant, REALS, plant.point, (value) => value, dynamics);
}

/** The same equations at a generic steady state, in exact arithmetic. */
export function genericBalances(plant: Plant, seed = 1): Balances {
  const generic = genericValues(seed);
  return write(plant, MODULAR, genericPoint(plant, generic), generic, defaultDynamics(plant));
}

function write(
  plant: Plant,
  arithmetic: Arithmetic,
  point: OperatingPoint,
  parameter: Builder["parameter"],
  dynamics: Dynamics,
): Balances {
  const { flows } = plant;
  const typical = largest(plant.point.massFlows) || 1;
  const nothing: Fractions = new Map();
  const balances: Balances = {
    arithmetic,
    point,
    variables: flows.map(({ id, name }) => ({ role: "flow", name: `${name}.mass`, nominal: point.massFlows[id] })),
    holdups: [],
    outlets: flows.map(() => nothing),
    massPerAmount: flows.map(({ id, nominal }) =>
      arithmetic.exact || !plant.molar || nominal === 0 ? 1 : point.massFlows[id] / nominal,
    ),
    // Few flows are ever free, so each formula is written when it is first asked for.
    freeFlow: memoised((flow: Flow) => freeFlow(builder, flow, typical)),
    columns: new Map(),
    rates: [],
    reactionsIn: groupBy(plant.reactions.keys(), (at) => plant.holdups[plant.reactions[at].holdup].unit),
  };
  const builder: Builder = {
    ...balances,
    ...algebraOf(arithmetic),
    plant,
    dynamics,
    parameter,
    mixes: new Map(),
    arriving: [],
  };
  for (const feed of flows.filter(isFeed))
    builder.outlets[feed.id] = dynamics.feed(feed, feedFractions(builder, feed), builder.variables);
  const finishers = plant.units.map((unit) => UNIT_TYPES[unit.type].equations(builder, unit));
  for (const flow of flows) {
    const arriving = new Map<number, Expr>();
    builder.outlets[flow.id].forEach((fraction, c) => {
      arriving.set(c, dynamics.arrival(flow, c, builder.times(variable(flow.id), fraction), builder.variables));
    });
    builder.arriving.push(arriving);
  }
  plant.reactions.forEach((reaction, index) => {
    const name = `${plant.units[plant.holdups[reaction.holdup].unit].name}.rate${index + 1}`;
    builder.rates.push(define(builder, name, builder.times(point.rates[index], ...rateFactors(builder, reaction))));
  });
  for (const finish of finishers) finish();
  return balances;
}

function feedFractions(builder: Builder, feed: Flow): Map<number, number> {
  const { plant, point, arithmetic } = builder;
  const stated = plant.spec.streams[feed.id].composition;
  const shut = point.massFlows[feed.id] === 0;
  const amounts = feed.components.map((c) => {
    if (!shut) return point.componentFlows[feed.id].get(c) as number;
    return builder.parameter((stated?.get(plant.components[c]) ?? 1) * (plant.molar ? point.molarMass[c] : 1));
  });
  const whole = amounts.reduce(arithmetic.add, 0);
  return new Map(feed.components.map((c, at) => [c, arithmetic.div(amounts[at], whole)]));
}

const relativeMass = (builder: Builder, holdup: number): Expr =>
  builder.over(builder.holdups[holdup].mass, builder.holdups[holdup].nominalMass);

const raised = (builder: Builder, ratio: Expr, power: number): Expr =>
  power === 1 ? ratio : builder.exp(builder.times(builder.arithmetic.of(power), logOfRatio(builder, ratio)));

/**
 * The rate follows the holdup and each reactant's fraction, raised to its order. That is self-regulation, and holding
 * the composition takes it away (Aske and Skogestad 2009, Fig. 10b). A reactant that is only in the vapour acts by its
 * partial pressure. Where the unit has an uptake, that scales the rate.
 */
function rateFactors(builder: Builder, { holdup: bulk, reactants, text }: RunningReaction): Expr[] {
  const { plant } = builder;
  const unit = plant.units[plant.holdups[bulk].unit];
  const homeOf = (c: number): number =>
    unit.holdups.findLast((id) => plant.holdups[id].components.includes(c)) as number;
  const orders = unit.reactions.find((stated) => stated.text === text)?.orders;
  const fractions = reactants.map((c) => {
    const now = inBasis(builder, plant, builder.holdups[homeOf(c)].fractions, c);
    const nominal = inBasis(builder, plant, nominalFractions(builder, plant.holdups[homeOf(c)]), c);
    return nominal === 0 ? 0 : raised(builder, builder.over(now, nominal), orders?.get(plant.components[c]) ?? 1);
  });
  const uptake = plant.flowByName.get(`${unit.name}.uptake`);
  const activity =
    uptake?.input && uptake.components.length === 0
      ? relativeTo(builder, { value: variable(uptake.id), nominal: builder.point.massFlows[uptake.id] })
      : 1;
  return [activity, ...fractions, ...unique(reactants.map(homeOf)).map((id) => relativeMass(builder, id))];
}

function freeFlow(builder: Builder, flow: Flow, typical: number): Expr {
  const { plant, point } = builder;
  const sensed = flow.input ? [] : sensedBy(plant, flow);
  const drains = sensed.length === 1 && plant.holdups[sensed[0]].kind === "level";
  const unit = plant.units[plant.holdups[sensed[0] ?? 0].unit];
  const gain = drains ? 1 : dynamicValue(plant.spec, unit, "pressureGain");
  const conductance = (plant.point.massFlows[flow.id] || 0.1 * typical) * gain;
  const pushes = sensed.map((id, at) => {
    const rise = builder.minus(relativeMass(builder, id), 1);
    return builder.times(builder.parameter(at === 0 && !isFeed(flow) ? conductance : -conductance), rise);
  });
  return builder.sum([point.massFlows[flow.id], ...pushes]);
}
