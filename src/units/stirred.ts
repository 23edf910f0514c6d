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
import { byComponent, firstPhaseShare, holdupsOf } from "../model/phases.js";
import type { Flow, Holdup, Unit } from "../model/plant.js";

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
  const holdups = holdupsOf(builder.plant, unit);
  const masses = holdups.map((holdup) => addStirredMasses(builder, holdup));
  return () => {
    const varied = dividing?.(builder, unit);
    holdups.forEach((holdup, at) => {
      masses[at].forEach((mass, component) => {
        mass.changesAt(
          holdups.length > 1 ? gainOfPhase(builder, holdup, component, varied) : netGain(builder, holdups, component),
        );
      });
    });
  };
}

function addStirredMasses(builder: Builder, holdup: Holdup): Map<number, State> {
  const { nominalMass, capacity } = sizeOf(builder, holdup);
  const mix = nominalFractions(builder, holdup);
  const masses = addMasses(builder, holdup, holdup.components, (c) =>
    builder.arithmetic.mul(mix.get(c) as number, nominalMass),
  );
  const massOf = (component: number): State => masses.get(component) as State;
  const mass = define(builder, `${holdup.name}.total`, sumOf(builder, masses.values()));
  const fractionOf = (c: number): Expr =>
    define(builder, labelled(builder, `${holdup.name}.w`, c), builder.over(massOf(c).value, mass));
  const fractions = masses.size === 1 ? mix : byComponent(holdup.components, fractionOf);
  builder.holdups[holdup.id] = { mass, fractions, nominalMass, capacity };
  setOutlets(builder, holdup, massOf, fractions);
  return masses;
}

/** What one of a unit's two holdups gains of a component, with its share of the feeds and of what reacts. */
function gainOfPhase(builder: Builder, holdup: Holdup, component: number, varied?: (nominal: number) => Expr): Expr {
  const { plant, point, arithmetic } = builder;
  const unit = plant.units[holdup.unit];
  const isFirst = holdup.id === unit.holdups[0];
  const isShared = holdupsOf(plant, unit).every(({ components }) => components.includes(component));
  const shareOf = (flow: Flow): Expr => {
    if (flow.to.length < 2) return 1;
    const nominal = point.firstShares[flow.id].get(component) ?? 0;
    const first = varied && isShared ? varied(nominal) : nominal;
    return isFirst ? first : builder.minus(1, first);
  };
  // With no lists, all that reacts does so in the last.
  const first = unit.separation === "split" ? firstPhaseShare(arithmetic, plant, point, unit, component) : 0;
  return netGain(builder, [holdup], component, shareOf, isFirst ? first : arithmetic.sub(1, first));
}
