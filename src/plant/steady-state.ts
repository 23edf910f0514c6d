/** The component balances at steady state, as linear equations in moles, and the operating point that solves them. */
import { type Arithmetic, total, totalOf } from "../math/arithmetic.js";
import { cached, groupBy, unique } from "../math/collections.js";
import { addTo, type Sparse } from "../math/elimination.js";
import { byComponent, firstPhaseShare, holdupAt } from "../model/phases.js";
import type { DeadEnd, Flow, OperatingPoint, OwnInputName } from "../model/plant.js";
import type { NominalStreams } from "../units/definition.js";
import { UNIT_TYPES } from "../units/table.js";
import { dividesAsCarrier } from "./pools.js";
import { crossesPools, isFeed, type Network, poolOf } from "./topology.js";

/** The shares that make the balances linear: the plant's own in floating point, generic ones in exact arithmetic. */
export interface Shares {
  /** In proportion to the outflows of one vessel, which have one composition. Left out, each may have its own. */
  outflow?: number[];
  /** Lets each port of a separator have its own composition, even in what divides alike. */
  byPort?: boolean;
  /** By unit without lists: the share of a dividing feed that goes to its first phase. */
  firstPhase(unit: number): number;
  /** A feed's moles by component, in proportion, where they are fixed. */
  feed(flow: Flow): Sparse | undefined;
  /** Whether the flow is shut at the nominal point. */
  shut(flow: Flow): boolean;
}

export interface SteadyState {
  rows: Sparse[];
  /** The unknown for each flow's moles of each component; none for a flow that is shut. */
  moles: Map<number, number>[];
  /** The unknown for each reaction's rate. */
  rates: number[];
  size: number;
}

export function steadyState(
  arithmetic: Arithmetic,
  network: Network,
  deadEnds: DeadEnd[],
  shares: Shares,
): SteadyState {
  const { flows, holdups, units, reactions, components } = network;
  const minusOne = arithmetic.of(-1);
  let size = 0;
  const moles = flows.map((flow) => byComponent(shares.shut(flow) ? [] : flow.components, () => size++));
  const balances = new Map<number, Sparse>();
  const book = (holdup: number, component: number, unknown: number, coefficient: number): void => {
    const row = cached(balances, poolOf(network, holdup) * components.length + component, () => new Map());
    addTo(arithmetic, row, unknown, coefficient);
  };
  const proportions: Sparse[] = [];
  const keepInProportion = (parts: [unknown: number, share: number][]): void => {
    for (const [unknown, share] of parts.slice(1)) {
      const scale = arithmetic.add(share, parts[0][1]);
      const row: Sparse = new Map([[unknown, arithmetic.div(parts[0][1], scale)]]);
      proportions.push(row.set(parts[0][0], arithmetic.sub(0, arithmetic.div(share, scale))));
    }
  };

  for (const flow of flows) {
    const divides = flow.to.length > 1 && units[holdups[flow.to[0]].unit].separation === "none";
    const first = divides ? shares.firstPhase(holdups[flow.to[0]].unit) : 1;
    for (const [component, unknown] of moles[flow.id]) {
      if (!isFeed(flow)) book(flow.from, component, unknown, minusOne);
      if (flow.to.length > 0) book(flow.to[0], component, unknown, first);
      if (divides) book(flow.to[1], component, unknown, arithmetic.sub(1, first));
    }
    const fixed = isFeed(flow) ? shares.feed(flow) : undefined;
    if (fixed) keepInProportion([...moles[flow.id]].map(([c, unknown]) => [unknown, fixed.get(c) as number]));
  }
  const rates = reactions.map(({ holdup, yields }) => {
    for (const [component, made] of yields) book(holdup, component, size, arithmetic.of(made));
    return size++;
  });
  for (const { component, holdups: where, effect } of deadEnds) {
    book(where[0], component, size++, effect === "accumulates" ? minusOne : 1);
  }
  const { outflow, byPort } = shares;
  if (outflow) {
    for (const siblings of outflowsAlike(network, byPort)) {
      for (const c of unique(siblings.flatMap(({ id }) => [...moles[id].keys()]))) {
        const carriers = siblings.filter(({ id }) => moles[id].has(c));
        keepInProportion(carriers.map(({ id }) => [moles[id].get(c) as number, outflow[id]]));
      }
    }
  }
  return { rows: [...balances.values(), ...proportions].filter((row) => row.size > 0), moles, rates, size };
}

/** The groups of two or more outflows that have one composition. */
function outflowsAlike(network: Network, byPort = false): Flow[][] {
  const portOf = ({ from, draw }: Flow): number | string => {
    if (network.units[network.holdups[from].unit].separation === "none") return poolOf(network, from);
    return draw && (byPort || !dividesAsCarrier(network, from)) ? `${from} ${draw}` : from;
  };
  const outlets = network.flows.filter((flow) => !isFeed(flow));
  return [...groupBy(outlets, portOf).values()].filter((siblings) => siblings.length > 1);
}

/** A solution of the balances, in moles. */
export interface MolarFlows {
  of(flow: number, component: number): number;
  /** By reaction. */
  rates: number[];
}

export const molarFlowsOf = ({ moles, rates }: SteadyState, x: number[]): MolarFlows => ({
  of: (flow, component) => (moles[flow].has(component) ? x[moles[flow].get(component) as number] : 0),
  rates: rates.map((unknown) => x[unknown]),
});

/** What the steady state leaves open. */
export interface PointChoices {
  molarMass: number[];
  firstPhase(unit: number): number;
  assume: NominalStreams["assume"];
}

export function pointOf(
  arithmetic: Arithmetic,
  network: Network,
  moles: MolarFlows,
  choices: PointChoices,
): OperatingPoint {
  const { flows, holdups, units } = network;
  const { molarMass } = choices;
  const componentFlows = flows.map(({ id, components }) =>
    byComponent(components, (c) => arithmetic.mul(moles.of(id, c), molarMass[c])),
  );
  const massFlows = componentFlows.map((parts) => total(arithmetic, parts.values()));
  const massOf = (ids: number[]): number => totalOf(arithmetic, ids, (id) => (flows[id].input ? 0 : massFlows[id]));

  const inside = flows.filter((flow) => !crossesPools(network, flow));
  for (const [unit, inputs] of groupBy(inside, ({ from }) => units[holdups[from].unit])) {
    const nominals = UNIT_TYPES[unit.type].nominalInputs?.(unit, {
      arithmetic,
      assume: choices.assume,
      entering: (port) => massOf(holdupAt(network, unit, port).inflows),
      leaving: (port) => massOf(holdupAt(network, unit, port).outflows),
    });
    for (const { id, input } of inputs) massFlows[id] = nominals?.[input as OwnInputName] ?? 0;
  }

  const undivided: Sparse = new Map();
  const firstShares = flows.map((flow): Sparse => {
    if (flow.to.length < 2) return undivided;
    const unit = units[holdups[flow.to[0]].unit];
    return byComponent(flow.components, (c) =>
      unit.separation === "none"
        ? choices.firstPhase(unit.id)
        : firstPhaseShare(arithmetic, network, { componentFlows }, unit, c),
    );
  });
  return { molarMass, componentFlows, massFlows, firstShares, rates: moles.rates };
}
