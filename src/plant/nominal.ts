/** The nominal point: the steady state that is nearest to the flows and compositions in the file. */
import { REALS } from "../math/arithmetic.js";
import { largest, sum } from "../math/collections.js";
import type { Sparse } from "../math/elimination.js";
import { nearestBalanced, type Preference } from "../math/entropy.js";
import type { DeadEnd, Flow, OperatingPoint } from "../model/plant.js";
import { feedMoles } from "./dead-ends.js";
import { fitted, GIVEN, type Guess } from "./fit.js";
import { dividesAsCarrier } from "./pools.js";
import {
  type MolarFlows,
  molarFlowsOf,
  type PointChoices,
  pointOf,
  type Shares,
  type SteadyState,
  steadyState,
} from "./steady-state.js";
import { isFeed, type Network } from "./topology.js";
import type { Totals } from "./totals.js";

/** The fraction of an impurity that returns to its column, where the file gives none. */
const BREAKTHROUGH = 0.02;
/** The weight of a stated fraction: above a guess, below a given flow. */
const STATED = 1e3;
const MOST_ROUNDS = 12;

export interface NominalPoint {
  point: OperatingPoint;
  /** By flow, in the plant's basis. */
  flows: number[];
}

/** How the file's amounts are read. */
export interface AmountBasis {
  molarMass: number[];
  /** The basis amount in a mole of each component: 1 where flows count moles, else the molar mass. */
  amountPerMole: number[];
  deadEnds: DeadEnd[];
}

export function nominalPoint(network: Network, totals: Totals, basis: AmountBasis, guess: Guess): NominalPoint {
  const { amountPerMole, molarMass } = basis;
  const firstPhase = (unit: number): number => totals.firstShares.get(unit) ?? 0.5;
  const shares: Shares = {
    firstPhase,
    feed: (flow) => feedMoles(network, flow, amountPerMole),
    shut: (flow) => totals.flows[flow.id] === 0,
  };
  const moles: MolarFlows =
    network.spec.components.length > 0
      ? fitMoles(network, totals.flows, basis, shares, guess)
      : { of: (flow) => totals.flows[flow], rates: [] };
  const factor = guess();
  const choices: PointChoices = { molarMass, firstPhase, assume: (estimate) => estimate(factor) };
  const point = pointOf(REALS, network, moles, choices);
  const inBasis =
    amountPerMole === molarMass ? point : pointOf(REALS, network, moles, { ...choices, molarMass: amountPerMole });
  return { point, flows: inBasis.massFlows };
}

/** The shares of a vessel's outflows depend on the totals, and the totals on the shares: alternate until they agree. */
function fitMoles(network: Network, totals: number[], basis: AmountBasis, shares: Shares, guess: Guess): MolarFlows {
  const { flows, spec, holdups } = network;
  const { amountPerMole, deadEnds } = basis;
  let state = steadyState(REALS, network, deadEnds, shares);
  let x: number[] = [];
  const amountOf = (id: number, components: number[]): number =>
    sum(components.map((c) => (x[state.moles[id].get(c) ?? -1] ?? 0) * amountPerMole[c]));
  // What a separator's carrier leaves to each outlet is known only once its solids are, so those are settled first.
  for (const byPort of holdups.some(({ id }) => dividesAsCarrier(network, id)) ? [true, false] : [false]) {
    let estimate = totals;
    for (let round = 0; round < MOST_ROUNDS; round++) {
      x = fitComponents(network, state, firstGuess(network, state, totals, basis, guess), amountPerMole);
      const found = flows.map(({ id, components }) => amountOf(id, components));
      const given = flows.map(({ id }) => spec.streams[id]?.flow ?? found[id]);
      if (round > 0 && agreeWithin(1e-9, given, found)) break;
      const next = flows.map((flow, id) => {
        const trace = amountOf(id, byPort ? flow.breakthrough : selective(network, flow));
        return (given[id] || 1e-9 * totals[id]) * (1 - trace / found[id] || 1);
      });
      if (round > 0 && agreeWithin(1e-10, next, estimate)) break;
      estimate = next;
      state = steadyState(REALS, network, deadEnds, { ...shares, byPort, outflow: estimate });
    }
  }
  return molarFlowsOf(state, x);
}

const agreeWithin = (share: number, these: number[], those: number[]): boolean =>
  these.every((value, at) => Math.abs(value - those[at]) <= share * value);

/** Break-through, and what a separator holds back, take only some of the outlets, so the shares are those of the rest. */
function selective(network: Network, { from, draw, components, breakthrough }: Flow): number[] {
  if (!draw || !dividesAsCarrier(network, from)) return breakthrough;
  const outlets = network.holdups[from].outflows.map((id) => network.flows[id]);
  const own = components.filter((c) => !outlets.every((outlet) => outlet.components.includes(c)));
  return own.length < components.length ? own : breakthrough;
}

function firstGuess(
  network: Network,
  state: SteadyState,
  totals: number[],
  basis: AmountBasis,
  guess: Guess,
): Preference[] {
  const { flows, spec, components, reactions, holdups } = network;
  const scale = largest(totals) / largest(basis.amountPerMole);
  const unknowns: Preference[] = Array.from({ length: state.size }, () => ({
    prior: 0.01 * scale * guess(),
    weight: 1,
  }));
  const fractionOf = (flow: Flow, c: number): Preference => {
    const stated = spec.streams[flow.id]?.composition?.get(components[c]);
    if (stated) return { prior: stated, weight: isFeed(flow) ? 1 : STATED };
    if (flow.breakthrough.includes(c))
      return { prior: (BREAKTHROUGH * guess()) / flow.breakthrough.length, weight: 30 };
    const absent = spec.streams[flow.id]?.composition !== undefined;
    return { prior: (absent ? 1e-3 : guess()) / (flow.components.length - flow.breakthrough.length), weight: 1 };
  };
  for (const flow of flows) {
    for (const [c, unknown] of state.moles[flow.id]) {
      const { prior, weight } = fractionOf(flow, c);
      // Where the stream's total is a guess, its stated fractions hold through `fitComponents`, not through a prior.
      const firm = weight !== STATED || spec.streams[flow.id].flow !== undefined;
      unknowns[unknown] = { prior: (prior * totals[flow.id]) / basis.amountPerMole[c], weight: firm ? weight : 1 };
    }
  }
  reactions.forEach(({ holdup, yields }, index) => {
    const through = sum(holdups[holdup].inflows.map((id) => totals[id])) || scale;
    const used = sum([...yields].map(([c, moles]) => Math.max(0, -moles) * basis.amountPerMole[c])) || 1;
    unknowns[state.rates[index]] = { prior: (0.25 * through * guess()) / used, weight: 1 };
  });
  return unknowns;
}

/** Adds each given total as an unknown that holds on hard, and the stated fractions where all of them can hold. */
function fitComponents(network: Network, state: SteadyState, guesses: Preference[], amountPerMole: number[]): number[] {
  const { spec, components, flows } = network;
  const unknowns = [...guesses];
  const rows = [...state.rows];
  const fractions: Sparse[] = [];
  spec.streams.forEach(({ flow, composition }, id) => {
    const parts = [...state.moles[id]];
    if (flow && parts.length > 0) {
      const row: Sparse = new Map(parts.map(([c, unknown]) => [unknown, amountPerMole[c]]));
      rows.push(row.set(unknowns.push({ prior: flow, weight: GIVEN }) - 1, -1));
    }
    const stated = parts.filter(([c]) => composition?.get(components[c]));
    for (const [c, unknown] of isFeed(flows[id]) ? [] : stated.slice(1)) {
      const perFraction = (of: number): number => amountPerMole[of] / (composition?.get(components[of]) as number);
      fractions.push(new Map([[unknown, perFraction(c)]]).set(stated[0][1], -perFraction(stated[0][0])));
    }
  });
  if (fractions.length > 0) {
    const { x, converged } = nearestBalanced([...rows, ...fractions], unknowns);
    const sound = unknowns.every(({ prior, weight }, at) =>
      weight === GIVEN ? Math.abs(x[at] / prior - 1) < 1e-4 : x[at] > 1e-6 * prior,
    );
    if (converged && sound) rows.push(...fractions);
  }
  return fitted(rows, unknowns).slice(0, state.size);
}
