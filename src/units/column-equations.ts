/** The balances of a distillation column. */
import { REALS, total, totalOf } from "../math/arithmetic.js";
import { ascending } from "../math/collections.js";
import { type Expr, greatest, least, variable } from "../math/expression.js";
import {
  addMasses,
  addState,
  addTotal,
  arrivingMass,
  type Builder,
  define,
  logOfRatio,
  massFlowOf,
  netGain,
  nominalFractions,
  nominalMassOf,
  normalised,
  relativeArrival,
  relativeTo,
  type State,
  setOutlets,
  sizeOf,
  streamsFrom,
  streamsInto,
  sumOf,
  type UnitEquations,
} from "../model/builder.js";
import { type DynamicKey, dynamicValue } from "../model/dynamics.js";
import { componentFlowOf, firstPhaseShare, holdupAt, holdupsOf } from "../model/phases.js";
import type { Flow, Holdup, OwnInputName, Plant, Unit } from "../model/plant.js";
import { hasEconomics, type UnitSpec } from "../model/spec.js";

/** The change of reflux, less that of the feed and as a share of nominal, beyond which the purities follow no further. */
export const REFLUX_RANGE = 1.5;

/**
 * A column has one balance for each component, and totals for the vapour and the drum; the sump is the rest. The log
 * impurities of the ends follow two things: their sum the reflux, and their difference the profile, which is the light
 * material on the trays (Aske and Skogestad 2009, Example 6, Remark 2).
 */
interface ColumnStates {
  unit: Unit;
  /** By component. */
  masses: Map<number, State>;
  /** The vapour's, and the drum's where there is one. */
  totals: State[];
  /** The log purity that both ends have gained from the reflux. */
  separation: State;
  /** Only a column without lists has a state for its profile. With lists, the profile follows from the masses. */
  profile?: State;
  trayMass: number;
}

export const columnEquations: UnitEquations = (builder, unit) => {
  const states = addColumnStates(builder, unit);
  return () => writeColumnBalances(builder, states);
};

/** Whether the file says which components leave at the top or at the bottom. */
export const listsEnds = ({ lists }: UnitSpec): boolean => Boolean(lists.top?.length || lists.bottom?.length);

const setting = ({ plant }: Builder, unit: Unit, key: DynamicKey): number => dynamicValue(plant.spec, unit, key);

const ownInput = ({ plant }: Builder, unit: Unit, name: OwnInputName): Flow | undefined =>
  plant.flowByName.get(`${unit.name}.${name}`);

/** The holdups that the top and bottom products leave. With no condenser the first is the vapour, and not a drum. */
const topAndBottom = ({ plant }: Builder, unit: Unit): Holdup[] => [
  holdupAt(plant, unit, "top"),
  holdupAt(plant, unit, "bottom"),
];

/** The liquid that runs down from the top and the vapour that rises from the bottom: own inputs, or else streams. */
function trafficOf(builder: Builder, unit: Unit): { reflux: Flow[]; boilup: Flow[] } {
  const holdups = holdupsOf(builder.plant, unit);
  const [reflux, boilup] = [ownInput(builder, unit, "reflux"), ownInput(builder, unit, "boilup")];
  const feeds = streamsInto(builder, ...holdups);
  const atTop = feeds.filter(({ id }) => builder.plant.spec.streams[id].to?.port === "top");
  return {
    // What enters at the top is the feed itself where nothing else enters.
    reflux: reflux ? [reflux] : atTop.length < feeds.length ? atTop : [],
    boilup: boilup ? [boilup] : streamsInto(builder, holdups[0]),
  };
}

const trafficFlow = (builder: Builder, flows: Flow[]): Expr =>
  flows[0]?.input ? massFlowOf(builder, flows) : arrivingMass(builder, flows);

function addColumnStates(builder: Builder, unit: Unit): ColumnStates {
  const { plant, arithmetic, times, minus, sum } = builder;
  const holdups = holdupsOf(plant, unit);
  const [top, sump] = topAndBottom(builder, unit);
  const sizes = holdups.map((holdup) => sizeOf(builder, holdup));
  const boilup = nominalMassOf(builder, trafficOf(builder, unit).boilup);
  const trayMass = builder.parameter(setting(builder, unit, "trayHoldup") * (boilup || 1));

  // Half of the trays hold top product and half bottom product, and half of the vapour is top product too.
  const [halfVapour, halfTrays] = [sizes[0].nominalMass, trayMass].map((mass) => arithmetic.div(mass, 2));
  const massOfMix = holdups.map((holdup, at) =>
    total(arithmetic, [
      at === 0 ? halfVapour : sizes[at].nominalMass,
      holdup === top ? halfVapour : 0,
      holdup === top || holdup === sump ? halfTrays : 0,
    ]),
  );
  const mixes = holdups.map((holdup) => nominalFractions(builder, holdup));
  const masses = addMasses(builder, unit, ascending(holdups.flatMap(({ components }) => components)), (c) =>
    totalOf(arithmetic, mixes, (mix, at) => arithmetic.mul(mix.get(c) ?? 0, massOfMix[at])),
  );
  const totals = holdups.slice(0, -1).map((holdup, at) => addTotal(builder, holdup, sizes[at].nominalMass));
  const aboveSump = sum([...totals.map(({ value }) => value), trayMass]);
  const sumpMass = define(builder, `${sump.name}.total`, minus(sumOf(builder, masses.values()), aboveSump));
  const held = [...totals.map(({ value }) => value), sumpMass];

  const name = `${unit.name}.profile`;
  const listed = listsEnds(unit);
  const state = listed ? undefined : addState(builder, name, 0, { of: "profile", unit: unit.id });
  const gained = held.map((mass, at) => minus(mass, sizes[at].nominalMass));
  const front = (label: string, lightness: (component: number) => number): Expr =>
    define(builder, label, builder.over(lightOnTrays(builder, unit, masses, gained, lightness), trayMass));
  const profile = state?.value ?? front(name, (c) => firstPhaseShare(arithmetic, plant, builder.point, unit, c));
  // A side draw has a second front below it, between its own components and those of the bottoms.
  const hasSide = listed && sump.draws.length > 0;
  const lower = hasSide ? front(`${unit.name}.lowerProfile`, (c) => shareAboveBottom(builder, unit, c)) : profile;
  const separation = addState(builder, `${unit.name}.separation`, 0, { of: "condition", unit: unit.id });
  const steepness = builder.parameter(setting(builder, unit, "steepness"));
  const above = (label: string, front: Expr): Expr =>
    define(builder, label, builder.exp(minus(0, sum([times(steepness, front), separation.value]))));
  const below = (label: string, front: Expr): Expr =>
    define(builder, label, builder.exp(minus(times(steepness, front), separation.value)));
  const impurity = new Map([
    [top.id, above(`${top.name}.impurity`, profile)],
    [sump.id, below(`${sump.name}.impurity`, lower)],
  ]);
  const sideImpurity = hasSide
    ? { light: below(`${unit.name}.side.light`, profile), heavy: above(`${unit.name}.side.heavy`, lower) }
    : undefined;
  const relative = new Map([...masses].map(([c, mass]) => [c, relativeTo(builder, mass)]));
  const fractions = normalised(builder, `${unit.name}.w`, new Map([...masses].map(([c, { value }]) => [c, value])));
  builder.columns.set(unit.id, { profile, boilup, impurity, sideImpurity, relative, fractions });

  holdups.forEach((holdup, at) => {
    setOutlets(builder, holdup, (c) => {
      const { value, nominal } = masses.get(c) as State;
      return { value: holdup.components.includes(c) ? value : times(value, impurity.get(holdup.id) ?? 1), nominal };
    });
    const drawn = streamsFrom(builder, holdup).find(({ draw }) => !draw);
    builder.holdups[holdup.id] = {
      mass: held[at],
      fractions: drawn ? builder.outlets[drawn.id] : fractions,
      ...sizes[at],
    };
  });
  return { unit, masses, totals, separation, profile: state, trayMass };
}

/** The share of a component that leaves by the top, the vent or the side draw. */
function shareAboveBottom(builder: Builder, unit: Unit, component: number): number {
  const { arithmetic, plant, point } = builder;
  const carriers = streamsFrom(builder, ...holdupsOf(plant, unit)).filter(
    ({ components, breakthrough }) => components.includes(component) && !breakthrough.includes(component),
  );
  const upper = carriers.filter(({ from, draw }) => draw || plant.holdups[from].port !== "bottom");
  const leaving = (flows: Flow[]): number => componentFlowOf(arithmetic, point, flows, component);
  return leaving(carriers) === 0 ? Number(upper.length > 0) : arithmetic.div(leaving(upper), leaving(carriers));
}

/** The light material that the column has gained, less the part that the vapour, drum and sump have taken up. */
function lightOnTrays(
  builder: Builder,
  unit: Unit,
  masses: Map<number, State>,
  gained: Expr[],
  lightness: (component: number) => number,
): Expr {
  const { arithmetic, times, minus, sum } = builder;
  const [top, sump] = topAndBottom(builder, unit);
  const inColumn = [...masses].map(([c, { value, nominal }]) => times(lightness(c), minus(value, nominal)));
  // The vapour counts as top product.
  const inEnds = gained.map((gain, at) => {
    const mix = nominalFractions(builder, at < gained.length - 1 ? top : sump);
    return times(
      totalOf(arithmetic, [...mix], ([c, fraction]) => arithmetic.mul(fraction, lightness(c))),
      gain,
    );
  });
  return minus(sum(inColumn), sum(inEnds));
}

function writeColumnBalances(builder: Builder, states: ColumnStates): void {
  const { plant, times, minus, sum } = builder;
  const { unit, masses, totals, separation } = states;
  const holdups = holdupsOf(plant, unit);
  for (const [component, mass] of masses) mass.changesAt(netGain(builder, holdups, component));

  const cooling = ownInput(builder, unit, "cooling");
  const condensing = cooling ? define(builder, `${unit.name}.condensing`, condensation(builder, states, cooling)) : 0;
  const inside = (ids: number[]): Expr[] =>
    ids.flatMap((id) => (plant.flows[id].input ? [id === cooling?.id ? condensing : variable(id)] : []));
  totals.forEach((mass, at) => {
    const holdup = holdups[at];
    const gain = sum([...inside(holdup.inflows), arrivingMass(builder, streamsInto(builder, holdup))]);
    mass.changesAt(minus(gain, sum([...inside(holdup.outflows), massFlowOf(builder, streamsFrom(builder, holdup))])));
  });

  const target = purityGained(builder, unit);
  separation.changesAt(
    times(builder.parameter(1 / setting(builder, unit, "refluxLag")), minus(target, separation.value)),
  );
  states.profile?.changesAt(builder.over(netLight(builder, unit), states.trayMass));
}

/** The log purity that each end gains at steady state, as the reflux and the feed leave their nominal values. */
function purityGained(builder: Builder, unit: Unit): Expr {
  const { plant, arithmetic, times, minus } = builder;
  // A stripper has no reflux, and owes its separation to the boilup.
  const { reflux, boilup } = trafficOf(builder, unit);
  const washing = reflux.length > 0 ? reflux : boilup;
  const feeds = streamsInto(builder, ...holdupsOf(plant, unit)).filter((flow) => !reflux.includes(flow));
  if (followsStages(plant, unit)) return purityByStages(builder, unit, reflux, feeds);
  const extraReflux = minus(
    relativeTo(builder, { value: trafficFlow(builder, washing), nominal: nominalMassOf(builder, washing) }),
    relativeArrival(builder, feeds),
  );
  // Far from nominal the purities level off. Exact arithmetic stays at the nominal point, and has no order.
  const effective = arithmetic.exact ? extraReflux : least(REFLUX_RANGE, greatest(-REFLUX_RANGE, extraReflux));
  return times(builder.parameter(setting(builder, unit, "refluxGain")), effective);
}

/** An optimum may lie far from the nominal flows, where a straight line would let a column separate with no reflux. */
export const followsStages = ({ spec, flowByName }: Plant, { name, volatility }: Unit): boolean =>
  (volatility !== undefined || hasEconomics(spec)) && (flowByName.get(`${name}.reflux`)?.nominal ?? 0) > 0;

export const separationPerStage = (volatility: number, reflux: number, feed: number): number =>
  Math.log(volatility) - 0.5 * Math.log(1 + feed / reflux);

/**
 * Each of N stages multiplies the ratio of the key components by the volatility α and by its section's L/V above the
 * feed, or V/L below it. With a liquid feed F at the middle, ln S = N (ln α + ½ ln(L / (L + F))), and each end has half
 * of ln S. N is the number that gives the nominal impurities or, with no volatility, the nominal effect of the reflux.
 */
function purityByStages(builder: Builder, unit: Unit, reflux: Flow[], feeds: Flow[]): Expr {
  const { plant, arithmetic, times, over, sum } = builder;
  const real = (flows: Flow[]): number => totalOf(REALS, flows, ({ id }) => plant.point.massFlows[id]);
  const purity = Math.log(1 / setting(builder, unit, "impurity") - 1);
  const [liquidAbove, fed] = [real(reflux), real(feeds)];
  const slope = unit.volatility
    ? purity / (2 * separationPerStage(unit.volatility, liquidAbove, fed))
    : setting(builder, unit, "refluxGain") * (1 + liquidAbove / (fed || liquidAbove));
  const [now, nominal] = [trafficFlow(builder, reflux), nominalMassOf(builder, reflux)];
  const liquid = sum([now, arrivingMass(builder, feeds)]);
  const share = over(now, arithmetic.exact ? liquid : greatest(1e-9 * nominal, liquid));
  const relative = over(share, arithmetic.div(nominal, arithmetic.add(nominal, nominalMassOf(builder, feeds))));
  const gained = times(builder.parameter(slope), logOfRatio(builder, relative));
  return arithmetic.exact ? gained : greatest(-purity, gained);
}

/** The cooling condenses less as non-condensables build up and blanket the condenser. */
function condensation(builder: Builder, { unit, masses }: ColumnStates, cooling: Flow): Expr {
  const { arithmetic, times, minus } = builder;
  const [drum, sump] = topAndBottom(builder, unit);
  const condenses = (c: number): boolean => drum.components.includes(c) || sump.components.includes(c);
  const gases = [...masses].flatMap(([c, mass]) => (mass.nominal === 0 || condenses(c) ? [] : [mass]));
  const nominal = totalOf(arithmetic, gases, (gas) => gas.nominal);
  const vented = gases.length === 0 ? 0 : minus(1, builder.over(sumOf(builder, gases), nominal));
  return times(
    variable(cooling.id),
    builder.exp(times(builder.parameter(setting(builder, unit, "blanketing")), vented)),
  );
}

/** What the trays of a column without lists gain of light material. An impurity counts only where a recycle returns it. */
function netLight(builder: Builder, unit: Unit): Expr {
  const { arithmetic, times, minus, sum } = builder;
  const [drum, sump] = topAndBottom(builder, unit);
  const { reflux, boilup } = trafficOf(builder, unit);
  // A side draw is taken from the middle, where half of the liquid is light.
  const [half, side] = [arithmetic.of(0.5), streamsFrom(builder, sump).filter(({ draw }) => draw)];
  const rising = arithmetic.sub(nominalMassOf(builder, boilup), nominalMassOf(builder, reflux));
  const light = arithmetic.add(rising, arithmetic.mul(half, nominalMassOf(builder, side)));
  const feeds = streamsInto(builder, sump).filter((flow) => !reflux.includes(flow));
  const fed = times(light, relativeArrival(builder, feeds.length > 0 || unit.reboiler !== false ? feeds : boilup));
  const [heavyUp, lightDown] = [drum, sump].map((end) => {
    if (!end.isRecycled) return 0;
    const excess = minus(builder.columns.get(unit.id)?.impurity.get(end.id) as Expr, 1);
    return times(
      builder.parameter(setting(builder, unit, "impurity")),
      massFlowOf(builder, streamsFrom(builder, end)),
      excess,
    );
  });
  return minus(
    sum([fed, trafficFlow(builder, reflux), heavyUp]),
    sum([trafficFlow(builder, boilup), lightDown, times(half, massFlowOf(builder, side))]),
  );
}
