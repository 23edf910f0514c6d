/** Completes the flows, with the file's amounts read as mass or as moles, whichever fits them best. */
import { genericValues } from "../math/arithmetic.js";
import { largest } from "../math/collections.js";
import type { DeadEnd } from "../model/plant.js";
import type { PlantSpec } from "../model/spec.js";
import { findDeadEnds } from "./dead-ends.js";
import { ROUNDING } from "./fit.js";
import { massesAsFed, molarMasses } from "./molar-masses.js";
import { networkOf } from "./network.js";
import { type NominalPoint, nominalPoint } from "./nominal.js";
import { InputError, type Problem } from "./problem.js";
import { routeComponents } from "./routes.js";
import type { Network } from "./topology.js";
import { changesMoles, completeTotals } from "./totals.js";

export interface SolvedFlows extends NominalPoint {
  network: Network;
  molar: boolean;
  deadEnds: DeadEnd[];
  assumptions: string[];
  /** The flows that come out with other guesses for what the file leaves open. */
  otherFlows(): number[];
  /** The largest relative change of a given flow. */
  misfit: number;
}

/** Amounts are moles, or else are conserved, with the reactants' molar masses equal or in the proportions that are fed. */
type FlowBasis = "moles" | "equal masses" | "masses as fed";

const ASSUMED: Record<FlowBasis, string> = {
  moles: "The flows balance across the reactions only as moles, so they are read as molar flows.",
  "equal masses":
    "Reactions conserve the basis amount, and fresh reactants have equal molar masses; molarMass can say otherwise.",
  "masses as fed":
    "Reactions conserve the basis amount, and the reactants are fed in stoichiometric proportion; molarMass can say otherwise.",
};

function solveFlows(spec: PlantSpec, basis: FlowBasis): SolvedFlows | Problem[] {
  const molar = basis === "moles";
  const network = networkOf(spec);
  const totals = completeTotals(network, molar, () => 1);
  if (totals.problems.length > 0) return totals.problems;
  const assumptions = routeComponents(network, totals.flows);
  const molarMass = molarMasses(network, basis === "masses as fed" ? massesAsFed(network, totals.flows) : new Map());
  const amountPerMole = molar ? molarMass.map(() => 1) : molarMass;
  const deadEnds = findDeadEnds(network, totals.flows, amountPerMole);
  const amounts = { molarMass, amountPerMole, deadEnds };
  const nominal = nominalPoint(network, totals, amounts, () => 1);
  const otherFlows = (): number[] => {
    const next = genericValues(1);
    const guess = (): number => 0.7 + (next() % 1000) / 2000;
    return nominalPoint(network, completeTotals(network, molar, guess), amounts, guess).flows;
  };
  const misfit = largest(spec.streams.map(({ flow }, id) => (flow ? Math.abs(nominal.flows[id] / flow - 1) : 0)));
  const matters = spec.measure !== "moles" && network.units.some(changesMoles) && (molar || spec.molarMass.size === 0);
  return {
    ...nominal,
    network,
    molar,
    deadEnds,
    assumptions: matters ? [...assumptions, ASSUMED[basis]] : assumptions,
    otherFlows,
    misfit,
  };
}

/** Mass and volume pass through a reactor unchanged. Another basis is taken only where it fits the given flows better. */
export function solveOnBestBasis(spec: PlantSpec): SolvedFlows {
  let best = solveFlows(spec, spec.measure === "moles" ? "moles" : "equal masses");
  const consider = (basis: FlowBasis, badness: (solved: SolvedFlows) => number, ofRefusal: number): void => {
    const toBeat = Array.isArray(best) ? ofRefusal : badness(best);
    if (spec.measure === "moles" || toBeat < 1e-6) return;
    const other = solveFlows(spec, basis);
    if (!Array.isArray(other) && badness(other) + 1e-3 < toBeat) best = other;
  };
  if (spec.units.some(changesMoles))
    consider("moles", ({ misfit, deadEnds }) => misfit + deadEnds.length, ROUNDING + 2e-3);
  // Dead ends do not count here: other masses could make any premixed feed stoichiometric, and so hide an excess.
  if (spec.molarMass.size === 0 && spec.units.some(({ reactions }) => reactions.length > 0))
    consider("masses as fed", ({ misfit }) => misfit, 0);
  if (Array.isArray(best)) throw new InputError(best);
  return best;
}
