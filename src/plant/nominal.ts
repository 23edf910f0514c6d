/** The nominal point: the steady state that is nearest to the flows and compositions in the file. */
import { REALS } from "../math/arithmetic.js";
import { largest, sum } from "../math/collections.js";
import type { Sparse } from "../math/elimination.js";
import { nearestBalanced, type Preference } from "../math/entropy.js";
import type { DeadEnd, Flow, OperatingPoint } from "../model/plant.js";
import { feedMoles } from "./dead-ends.js";
import { fitted, GIVEN, type Guess } from "./fit.js";
import { dividesAsCarrier } from "./pools.js";
import { InputError } from "./problem.js";
import { type PointChoices, pointOf, type Shares, type SteadyState, steadyState } from "./steady-state.js";
import { isFeed, madeIn, type Network } from "./topology.js";
import type { Totals } from "./totals.js";

/** The fraction of an impurity that returns to its column, where the file gives none. */
const BREAKTHROUGH = 0.02;
/** The weight of a stated fraction: above a guess, below a given flow. */
const STATED = 1e3;

/** Positive molar masses that every reaction conserves: the file's, and for the rest the simplest that fit. */
export function molarMasses(network: Network, hints: Map<number, number>): number[] {
  const { spec, components, reactions, holdups, units } = network;
  const made = madeIn(network);
  const typical = sum(spec.molarMass.values()) / spec.molarMass.size || 1;
  const unknowns = components.map((name, c): Preference => {
    const given = spec.molarMass.get(name);
    return given
      ? { prior: given, weight: GIVEN }
      : { prior: hints.get(c) ?? typical, weight: made.has(c) && !hints.has(c) ? 1e-6 : 1e2 };
  });
  const rows = reactions.map(({ yields }) => yields);
  const masses = fitted(rows, unknowns);
  const impossible = (c: number): boolean =>
    masses[c] < 1e-6 * typical || (unknowns[c].weight === GIVEN && Math.abs(masses[c] / unknowns[c].prior - 1) > 0.02);
  const culprit = reactions.findLast(({ yields }) => [...yields.keys()].some(impossible));
  if (!culprit) return masses;
  throw new InputError([
    {
      path: ["units", units[holdups[culprit.holdup].unit].name, "reactions"],
      cause: `The reaction "${culprit.text}" cannot conserve mass, given the other reactions${spec.molarMass.size > 0 ? " and the molar masses" : ""}.`,
      remedy: "Correct its coefficients, or add the reactant or by-product that is missing.",
    },
  ]);
}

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
  const { flows, spec } = network;
  const { amountPerMole, molarMass } = basis;
  const firstPhase = (unit: number): number => totals.firstShares.get(unit) ?? 0.5;
  const shares: Shares = {
    firstPhase,
    feed: (flow) => feedMoles(network, flow, amountPerMole),
    shut: (flow) => totals.flows[flow.id] === 0,
  };
  const amounts = (state: SteadyState, x: number[]): number[] =>
    state.moles.map((parts) => sum([...parts].map(([c, unknown]) => x[unknown] * amountPerMole[c])));

  let state = steadyState(REALS, network, basis.deadEnds, shares);
  let x = firstGuess(network, state, totals.flows, basis, () => 1).map(({ prior }) => prior);
  // What a separator's carrier leaves to each outlet is known only once its solids are, so those are settled first.
  const passes = network.holdups.some(({ id }) => dividesAsCarrier(network, id)) ? [true, false] : [false];
  for (const byPort of spec.components.length > 0 ? passes : []) {
    // The shares of a vessel's outflows depend on the totals, and the totals on the shares: alternate until they agree.
    let estimate = totals.flows;
    for (let round = 0; round < 12; round++) {
      x = fitComponents(network, state, firstGuess(network, state, totals.flows, basis, guess), amountPerMole);
      const found = amounts(state, x);
      const given = (id: number): number => spec.streams[id]?.flow ?? found[id];
      if (round > 0 && flows.every(({ id }) => Math.abs(found[id] - given(id)) <= 1e-9 * given(id))) break;
      const next = flows.map(({ id }) => {
        const trace = sum(
          (byPort ? flows[id].breakthrough : selective(network, flows[id])).map(
            (c) => (x[state.moles[id].get(c) ?? -1] ?? 0) * amountPerMole[c],
          ),
        );
        return (given(id) || 1e-9 * totals.flows[id]) * (1 - trace / found[id] || 1);
      });
      if (round > 0 && next.every((amount, id) => Math.abs(amount - estimate[id]) <= 1e-10 * amount)) break;
      estimate = next;
      state = steadyState(REALS, network, basis.deadEnds, { ...shares, byPort, outflow: estimate });
    }
  }

  const factor = guess();
  const choices: PointChoices = { molarMass, firstPhase, assume: (estimate) => estimate(factor) };
  const point = pointOf(REALS, network, state, x, choices);
  const inBasis =
    amountPerMole === molarMass ? point : pointOf(REALS, network, state, x, { ...choices, molarMass: amountPerMole });
  return { point, flows: inBasis.massFlows };
}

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
