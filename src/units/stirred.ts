import type { Expr } from "../math/expression.js";
import {
  addMasses,
  type Builder,
  define,
  labelled,
  netGain,
  nominalFractions,
  type State,
  setOutlets,
  sizeOf,
  sumOf,
} from "../model/builder.js";
import { bulkOf, firstPhaseShare, holdupsOf } from "../model/phases.js";
import type { Flow, Unit } from "../model/plant.js";

/**
 * Stirred holdups: a tank, junction or reactor, and each phase of a decanter or of a flash that has no component in
 * both. A feed divides between two phases in its nominal shares, component by component. `dividing` can make the share
 * of the first phase vary, for the components that are in both.
 */
export function stirredHoldups(
  builder: Builder,
  unit: Unit,
  dividing?: (builder: Builder, unit: Unit) => (nominal: number) => Expr,
): () => void {
  const { plant, point, arithmetic } = builder;
  const isShared = (c: number): boolean => holdupsOf(plant, unit).every(({ components }) => components.includes(c));
  const steps = holdupsOf(plant, unit).map((holdup, place) => {
    const size = sizeOf(builder, holdup);
    const mix = nominalFractions(builder, holdup);
    const masses = addMasses(builder, holdup, holdup.components, (c) =>
      arithmetic.mul(mix.get(c) as number, size.nominalMass),
    );
    const mass = define(builder, `${holdup.name}.total`, sumOf(builder, masses.values()));
    const fractionOf = (c: number, { value }: State): Expr =>
      masses.size === 1 ? 1 : define(builder, labelled(builder, `${holdup.name}.w`, c), builder.over(value, mass));
    const fractions = new Map([...masses].map(([c, state]) => [c, fractionOf(c, state)]));
    builder.holdups[holdup.id] = { mass, fractions, ...size };
    setOutlets(builder, holdup, (component) => masses.get(component) as State, fractions);

    const ownShare = (first: number): number => (place === 0 ? first : arithmetic.sub(1, first));
    return (varied?: (nominal: number) => Expr) => {
      for (const [component, state] of masses) {
        const byLists =
          unit.separation === "split"
            ? ownShare(firstPhaseShare(arithmetic, plant, point, unit, component))
            : undefined;
        const shareOf = (flow: Flow): Expr => {
          if (flow.to.length < 2) return 1;
          const first = point.firstShares[flow.id].get(component) ?? 0;
          if (!varied || !isShared(component)) return ownShare(first);
          return place === 0 ? varied(first) : builder.minus(1, varied(first));
        };
        state.changesAt(netGain(builder, [holdup], component, shareOf, byLists ?? Number(holdup.id === bulkOf(unit))));
      }
    };
  });
  return () => {
    const varied = dividing?.(builder, unit);
    for (const step of steps) step(varied);
  };
}
