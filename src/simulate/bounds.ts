/** What happens at the ends of the range: a vessel overflows or runs dry, and a column's profile breaks through. */
import { measurement } from "../balances/measure.js";
import { cached, sum as total } from "../math/collections.js";
import { type Expr, greatest, least, variable } from "../math/expression.js";
import type { State } from "../math/ode/system.js";
import type { ColumnModel, Dynamics } from "../model/balances.js";
import { dynamicValue } from "../model/dynamics.js";
import { bulkOf, holdupAt } from "../model/phases.js";
import type { Holdup, Unit } from "../model/plant.js";
import { BREAKTHROUGH, PROFILE_RANGE } from "../operability/steady-model.js";
import { isFeed } from "../plant/topology.js";
import { addDefinition, addTotal, clamped, type Draft, drive, minus, ofComponent, over, sum, times } from "./draft.js";
import type { Inventory } from "./model.js";

/** In per cent. Outflows fade out between these two levels, so the heel that is left keeps a composition. */
export const DRY = 0.05;
const HEEL = 0.01;
/** The share of the capacity above 100% at which the spill equals the nominal throughput. */
const WEIR = 1e-4;

/** The balances' states, by what they account for. */
interface StateIndex {
  /** By holdup, then component. */
  components: Map<number, Map<number, number>>;
  /** By holdup. */
  totals: Map<number, number>;
  /** By unit. */
  profiles: Map<number, number>;
}

function stateIndexOf({ balances }: Draft): StateIndex {
  const stateIndex: StateIndex = { components: new Map(), totals: new Map(), profiles: new Map() };
  balances.variables.forEach((entry, id) => {
    const account = entry.role === "state" ? entry.account : undefined;
    if (account?.of === "component")
      cached(stateIndex.components, account.holdup, () => new Map()).set(account.component, id);
    else if (account?.of === "holdup") stateIndex.totals.set(account.holdup, id);
    else if (account?.of === "profile") stateIndex.profiles.set(account.unit, id);
  });
  return stateIndex;
}

const statesOf = ({ plant }: Draft, { components }: StateIndex, { id, unit }: Holdup): Map<number, number> =>
  components.get(id) ?? components.get(bulkOf(plant.units[unit])) ?? new Map();

/** Liquid above 100% overflows and gas is relieved, out of the plant and into the accounts. */
function inventoryOf(draft: Draft, stateIndex: StateIndex, sizes: Dynamics, holdup: Holdup): Inventory {
  const { plant, balances, ledgers } = draft;
  const { mass, capacity, fractions } = balances.holdups[holdup.id];
  const amountPerMass = sizes.capacity(holdup) / capacity;
  const level = addDefinition(
    draft,
    holdup.variable,
    least(100, measurement(balances, plant, { kind: "inventory", holdup })),
  );
  const turnover = holdup.throughput / sizes.capacity(holdup) || 1 / holdup.tauC;
  const spill = addDefinition(
    draft,
    `${holdup.name}.spill`,
    times(turnover / WEIR, greatest(0, minus(mass, capacity))),
  );
  const own = stateIndex.totals.get(holdup.id);
  if (own !== undefined) drive(draft, own, 0, variable(spill));
  const spilt = [...fractions].map(([c, fraction]) => {
    const rate = times(variable(spill), fraction);
    drive(draft, statesOf(draft, stateIndex, holdup).get(c) as number, 0, rate);
    const lost = addTotal(draft, ofComponent(plant, `${holdup.name}.spilt`, c), rate);
    ledgers[c].spilt.push([lost, 1]);
    return lost;
  });
  return { holdup, level, spill, spilt, amountPerMass };
}

/**
 * Once the profile reaches an end, the wrong material leaves there. Where the streams beyond do not carry it, it is
 * counted as that end's product, and the exchange is booked. An end that returns to the column needs none of this.
 */
function addBreakthrough(draft: Draft, stateIndex: StateIndex, unit: Unit, profile: Expr): void {
  const { plant, balances, ledgers } = draft;
  const [drum, sump] = [holdupAt(plant, unit, "top"), holdupAt(plant, unit, "bottom")];
  const states = statesOf(draft, stateIndex, sump);
  const front = stateIndex.profiles.get(unit.id);
  const { boilup } = balances.columns.get(unit.id) as ColumnModel;
  for (const [end, other, sign] of [
    [sump, drum, 1],
    [drum, sump, -1],
  ] as const) {
    const beyond = times(1 / BREAKTHROUGH, greatest(0, minus(times(sign, profile), PROFILE_RANGE)));
    if (front !== undefined) {
      if (!end.isRecycled) drive(draft, front, times(-sign / dynamicValue(plant.spec, unit, "trayHoldup"), beyond));
      continue;
    }
    const carried = new Set(end.outflows.flatMap((id) => plant.flows[id].components));
    const present = (c: number): boolean => (draft.signals[states.get(c) as number] as State).initial > 0;
    const foreign = other.components.filter((c) => present(c) && !carried.has(c) && !end.components.includes(c));
    const proper = end.components.filter(present);
    if (foreign.length === 0 || proper.length === 0) continue;
    const wrong = other.components.filter((c) => !end.components.includes(c));
    const amountOf = (list: number[]): Expr => sum(list.map((c) => variable(states.get(c) as number)));
    const rate = variable(
      addDefinition(draft, `${end.name}.breakthrough`, times(boilup, beyond, over(amountOf(foreign), amountOf(wrong)))),
    );
    for (const [list, direction] of [
      [foreign, -1],
      [proper, 1],
    ] as const) {
      for (const c of list) {
        const part = times(direction, rate, list.length === 1 ? 1 : over(amountOf([c]), amountOf(list)));
        drive(draft, states.get(c) as number, part);
        ledgers[c].brokenThrough.push([addTotal(draft, ofComponent(plant, `${end.name}.exchanged`, c), part), 1]);
      }
    }
  }
}

/** A flash cannot evaporate liquid that it does not have, or condense such vapour: the phase change stops at the heel. */
function addPhaseLimits(draft: Draft, stateIndex: StateIndex, [vapour, liquid]: Inventory[]): void {
  const flow = (vapour.holdup.throughput + liquid.holdup.throughput) / vapour.amountPerMass;
  const [toVapour, toLiquid] = [vapour, liquid].map(({ level }) =>
    times((100 * flow) / HEEL, greatest(0, minus(HEEL, variable(level)))),
  );
  drive(draft, stateIndex.totals.get(vapour.holdup.id) as number, toVapour, toLiquid);
}

const fade = (perCent: Expr): Expr => clamped(over(minus(perCent, HEEL), DRY - HEEL), 0, 1);

export interface Bounds {
  inventories: Inventory[];
  /** By flow: the share of it, 0 to 1, that its source can supply. */
  supplies: Expr[];
}

export function addBounds(draft: Draft, sizes: Dynamics): Bounds {
  const { plant, balances, signals } = draft;
  const stateIndex = stateIndexOf(draft);
  const inventories = plant.holdups.map((holdup) => inventoryOf(draft, stateIndex, sizes, holdup));
  for (const [unit, { profile }] of balances.columns) addBreakthrough(draft, stateIndex, plant.units[unit], profile);
  for (const { holdups } of plant.units.filter(({ separation }) => separation === "equilibrium"))
    addPhaseLimits(
      draft,
      stateIndex,
      holdups.map((id) => inventories[id]),
    );

  const wet = inventories.map(({ holdup, level }) =>
    variable(addDefinition(draft, `${holdup.name}.wet`, fade(variable(level)))),
  );
  const supplies = plant.flows.map((flow): Expr => {
    if (isFeed(flow)) return 1;
    const source = plant.holdups[flow.from];
    const states = statesOf(draft, stateIndex, source);
    // An outlet that takes only some of the components, as a column's vent does, stops when those are gone.
    const taken = flow.components.flatMap((c) => states.get(c) ?? []);
    const nominal = total(taken.map((id) => (signals[id] as State).initial));
    if (taken.length === states.size || nominal === 0 || plant.units[source.unit].separation === "equilibrium")
      return wet[flow.from];
    return least(wet[flow.from], fade(times(100 / nominal, sum(taken.map(variable)))));
  });
  return { inventories, supplies };
}
