/** What gives out under an upset, as data and in words. */
import { fractionRange } from "../balances/trapped-components.js";
import { largest, unique } from "../math/collections.js";
import type { Branch, Crossing } from "../math/continuation.js";
import type { Flow, Holdup, Plant, RunningReaction, Unit } from "../model/plant.js";
import { figure, percent } from "../plant/wording.js";
import { entryOf, type SteadyModel } from "./steady-model.js";

type Side = Crossing["side"];

export type Limit =
  | { kind: "valve"; flow: Flow; side: Side }
  /** A flow rises without end, or no steady state lies beyond. */
  | { kind: "runaway" | "fold"; flow: Flow }
  /** An override takes this valve, and leaves a structure that is not sound. */
  | { kind: "override"; flow: Flow; variable: string }
  | { kind: "inventory"; holdup: Holdup; side: Side }
  | { kind: "profile"; unit: Unit; side: Side }
  /** The profile's valve is too small to hold it on the way to the steady state. */
  | { kind: "overrun"; flow: Flow; unit: Unit; side: Side }
  | { kind: "fraction"; holdup: Holdup; component: number; from: number; to: number }
  | { kind: "exhausted"; unit: Unit; component: number }
  /** A stream would have to carry less than none of a component. */
  | { kind: "absent"; flow: Flow; component: number }
  | { kind: "reaction"; reaction: RunningReaction };

/** The variable that ends a branch. At a fold, that is the flow that changes fastest. */
export function endingEntry({ flows }: Plant, { scales }: SteadyModel, branch: Branch): number {
  if (typeof branch.end === "object") return branch.end.entry;
  const change = (id: number): number => Math.abs(branch.slope?.[id] ?? 0) / scales[id];
  return flows.reduce((most, { id }) => (change(id) > change(most) ? id : most), 0);
}

export function limitOf(plant: Plant, model: SteadyModel, branch: Branch): Limit | undefined {
  const { end } = branch;
  if (!end) return undefined;
  const entry = endingEntry(plant, model, branch);
  const flow: Flow | undefined = plant.flows[entry];
  if (end === "fold") return { kind: "fold", flow };
  const { side } = end;
  if (flow)
    return side === "high" && flow.max === undefined ? { kind: "runaway", flow } : { kind: "valve", flow, side };
  const trapped = model.trapped.get(entry);
  if (trapped) {
    const from = model.nominal[entry];
    return {
      kind: "fraction",
      holdup: trapped.holdup,
      component: trapped.component,
      from,
      to: fractionRange(from)[Number(side === "high")],
    };
  }
  const { holdups, columns, variables } = model.balances;
  const holdup = holdups.findIndex(({ mass }) => entryOf(mass) === entry);
  if (holdup >= 0) return { kind: "inventory", holdup: plant.holdups[holdup], side };
  for (const [unit, { profile }] of columns)
    if (entryOf(profile) === entry) return { kind: "profile", unit: plant.units[unit], side };
  const { account } = variables[entry] as { account: { holdup: number; component: number } };
  return { kind: "exhausted", unit: plant.units[plant.holdups[account.holdup].unit], component: account.component };
}

/** The gain of a component, as a share of its unit's content, from which it counts as building up. */
const BUILD_UP = 0.03;

/** The component that has gained most at the end of a branch. A reactant or an inert counts, but no product of theirs. */
export function buildUpOf(
  plant: Plant,
  { states, nominal, balances }: SteadyModel,
  branch: Branch,
  limit: Limit,
): number | undefined {
  if (limit.kind === "fraction" && limit.to > limit.from) return limit.component;
  if (plant.components.length < 2) return undefined;
  const sign = (c: number, of: number): boolean => plant.reactions.some(({ yields }) => of * (yields.get(c) ?? 0) > 0);
  let [found, most]: [number | undefined, number] = [undefined, BUILD_UP];
  for (const { column, account } of states) {
    if (account.of !== "component" || (sign(account.component, 1) && !sign(account.component, -1))) continue;
    const parts = plant.units[plant.holdups[account.holdup].unit].holdups;
    const gain =
      (branch.x[column] - nominal[column]) / parts.reduce((all, id) => all + balances.holdups[id].nominalMass, 0);
    if (gain > most) [found, most] = [account.component, gain];
  }
  return found;
}

/** The trapped components that have used up a fair share of their range, where one has used much of it. */
export function driftingAt({ trapped, nominal }: SteadyModel, branch: Branch): number[] {
  const used = [...trapped].map(([entry, { component }]) => ({
    component,
    share: Math.abs(branch.x[entry] - nominal[entry]) / (fractionRange(nominal[entry])[1] - nominal[entry]),
  }));
  const most = largest(used.map(({ share }) => share));
  return most < 0.25 ? [] : unique(used.filter(({ share }) => share > most / 3).map(({ component }) => component));
}

export const flowText = ({ spec: { basis } }: Plant, value: number): string =>
  `${figure(value)} ${basis.amount}/${basis.time}`;

/** A clause, such as "recycle reaches its max of 200 kmol/h". */
export function limitText(plant: Plant, limit: Limit): string {
  const { components, units, holdups } = plant;
  switch (limit.kind) {
    case "valve": {
      const { name, min, max, nominal, kind } = limit.flow;
      if (limit.side === "high") return `${name} reaches its max of ${flowText(plant, max as number)}`;
      if (min) return `${name} reaches its min of ${flowText(plant, min)}`;
      return nominal === 0
        ? `${name} is shut already, and cannot close further`
        : `${name} ${kind === "free" ? "stops" : "shuts"}`;
    }
    case "override":
      return `the override of ${limit.variable} takes ${limit.flow.name}, and the balances can then no longer be held`;
    case "runaway":
      return `${limit.flow.name} rises without end`;
    case "fold":
      return `the steady state ceases to exist, as ${limit.flow.name} runs away`;
    case "inventory": {
      const [up, down] =
        limit.holdup.kind === "level" ? ["overflows", "runs dry"] : ["is overpressured", "loses its pressure"];
      return `${limit.holdup.name} ${limit.side === "high" ? up : down}`;
    }
    case "profile":
      return `${limit.side === "high" ? "light material breaks through at the bottom" : "heavy material breaks through at the top"} of ${limit.unit.name}`;
    case "overrun":
      return `${limit.flow.name} is too small to keep up, and ${limitText(plant, { ...limit, kind: "profile" })} on the way to the new steady state`;
    case "fraction": {
      const { component, holdup, from, to } = limit;
      return `${components[component]} ${to > from ? "builds up" : "is depleted"} in ${holdup.name}, from ${percent(from)} to ${to > from ? "over" : "under"} ${percent(to)}`;
    }
    case "exhausted":
      return `${limit.unit.name} runs out of ${components[limit.component]}`;
    case "absent":
      return `${limit.flow.name} has no ${components[limit.component]} left to give up`;
    case "reaction":
      return `the reaction ${limit.reaction.text} in ${units[holdups[limit.reaction.holdup].unit].name} would have to run backward`;
  }
}
