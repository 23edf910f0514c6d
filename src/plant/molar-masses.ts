/** The components' molar masses, where the file gives some or none. */
import { largest, sum } from "../math/collections.js";
import type { Preference } from "../math/entropy.js";
import { fitted, GIVEN, ROUNDING } from "./fit.js";
import { InputError } from "./problem.js";
import { isFeed, madeIn, type Network } from "./topology.js";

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
    masses[c] < 1e-6 * typical ||
    (unknowns[c].weight === GIVEN && Math.abs(masses[c] / unknowns[c].prior - 1) > ROUNDING);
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

/** For each fresh reactant, the molar mass that would make its feeds match the first reaction that uses it. */
export function massesAsFed({ flows, spec, components, reactions }: Network, totals: number[]): Map<number, number> {
  const fed = (c: number): number =>
    sum(
      flows
        .filter((flow) => isFeed(flow) && flow.components.includes(c))
        .map(
          (flow) =>
            totals[flow.id] * (spec.streams[flow.id].composition?.get(components[c]) ?? 1 / flow.components.length),
        ),
    );
  const used = reactions
    .toReversed()
    .flatMap(({ yields }) => [...yields].filter(([c, moles]) => moles < 0 && fed(c) > 0));
  const scale = largest(used.map(([c]) => fed(c)));
  return new Map(used.map(([c, moles]) => [c, fed(c) / scale / -moles]));
}
