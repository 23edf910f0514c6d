/** One structure for all the regions: the nominal pairing, with an override or a backup for each loop that must move. */
import { casesOf } from "../check/cases.js";
import { isSound } from "../check/judge.js";
import { range, unique } from "../math/collections.js";
import type { Plant } from "../model/plant.js";
import type { Override, Structure } from "../model/spec.js";
import { structureProblems } from "../plant/file/structures.js";
import { figure, listOf } from "../plant/wording.js";
import type { Constraint } from "./constraints.js";
import { hasPrices } from "./cost.js";
import type { Economics } from "./optimum.js";
import { type Paired, saturatedBy } from "./pairing.js";
import type { Sweep } from "./regions.js";
import type { Selectors } from "./result.js";

/** A variable goes to another valve, since the constraints have become those listed. */
interface Move {
  variable: string;
  valve: string;
  lost?: string;
  constraints: Constraint[];
}

const loopsOf = ({ loops = {} }: Structure): Map<string, string> => new Map(Object.entries(loops));

function movesBetween(before: Paired, after: Paired): Move[] {
  const had = loopsOf(before.structure);
  return [...loopsOf(after.structure)]
    .filter(([variable, valve]) => had.get(variable) !== valve)
    .map(([variable, valve]) => ({ variable, valve, lost: had.get(variable), constraints: after.constraints }));
}

/** Once the plant is full, the feed holds the last constraint, or the variable that has lost its valve to it. */
function movesWhenFull({ feed }: Economics, last: Paired, bottleneck: Constraint[]): Move[] {
  return bottleneck.flatMap((each) => {
    const lost = saturatedBy(each)?.name;
    const exhausted = lost ?? `${each.variable}.setpoint`;
    const variable = [...loopsOf(last.structure)].find(([, moved]) => moved === exhausted)?.[0] ?? each.variable;
    return lost === feed.name ? [] : [{ variable, valve: feed.name, lost, constraints: bottleneck }];
  });
}

/** An inventory rises when its outlet cannot open further, or its inlet cannot close further. */
function overrideFor(
  plant: Plant,
  nominal: Structure,
  { variable, valve, lost, constraints }: Move,
): Override | undefined {
  const holdup = plant.holdupByVariable.get(variable);
  if (holdup && lost !== undefined) {
    const isShut = constraints.some((each) => saturatedBy(each)?.name === lost && each.side === "min");
    const isInlet = plant.flowByName.get(lost)?.to.includes(holdup.id);
    const limit = isInlet === isShut ? "high" : "low";
    // An inventory that is run at its limit has no room for a second setpoint.
    return constraints.some((each) => each.variable === variable) || plant.units[holdup.unit].reactions.length > 0
      ? undefined
      : { variable, limit, valve };
  }
  const own = constraints.find((each) => each.variable === variable);
  if (!own || loopsOf(nominal).has(variable)) return undefined;
  return { variable, limit: own.side === "max" ? "high" : "low", valve, setpoint: own.bound };
}

function withMoves(plant: Plant, nominal: Structure, moves: Move[]): Structure {
  const [own, overrides, backups] = [loopsOf(nominal), new Map<string, Override>(), new Map<string, string[]>()];
  for (const move of moves.filter(({ variable, valve }) => own.get(variable) !== valve)) {
    const override = overrideFor(plant, nominal, move);
    if (override) overrides.set(JSON.stringify(override), override);
    else backups.set(move.variable, unique([...(backups.get(move.variable) ?? []), move.valve]));
  }
  return {
    ...nominal,
    ...(backups.size > 0 && { backups: Object.fromEntries(backups) }),
    ...(overrides.size > 0 && { overrides: withStaggeredSetpoints(plant, [...overrides.values()]) }),
  };
}

/** Several overrides on one side of an inventory act in turn, so their setpoints stand in steps towards its limit. */
function withStaggeredSetpoints(plant: Plant, overrides: Override[]): Override[] {
  return overrides.map((override) => {
    const levels = plant.holdupByVariable.get(override.variable)?.levels;
    const alike = overrides.filter(({ variable, limit }) => variable === override.variable && limit === override.limit);
    if (!levels || alike.length === 1) return override;
    const [first, last] = override.limit === "high" ? [levels.high, levels.max] : [levels.low, levels.min];
    return {
      ...override,
      setpoint: Number(figure(first + ((last - first) * (alike.indexOf(override) + 1)) / (alike.length + 1))),
    };
  });
}

const heldIn = ({ choice }: Paired): string[] => choice?.variables ?? [];

/**
 * The structure that carries the pairing of region `home` from `first` to `last`, where the feed gives way to `limits`.
 * If there is none, the reason.
 */
function structureFor(
  economics: Economics,
  regions: (Paired | undefined)[],
  [first, home, last]: number[],
  limits: Constraint[],
): Structure | string {
  const { plant } = economics;
  const covered = range(last + 1).slice(first);
  // A note of its own says why a region has no pairing.
  if (covered.some((at) => !regions[at])) return "";
  const paired = regions as Paired[];
  const moves: Move[] = [];
  for (const at of covered.sort((a, b) => Math.abs(a - home) - Math.abs(b - home)).slice(1)) {
    const [before, after] = [paired[at - Math.sign(at - home)], paired[at]];
    const added = heldIn(after).filter((name) => !heldIn(before).includes(name));
    if (added.length > 0)
      return `region ${at + 1} must hold ${listOf(added)}, and no limit marks where a selector should take that up`;
    moves.push(...movesBetween(before, after));
  }
  moves.push(...movesWhenFull(economics, paired[last], limits));
  const structure = withMoves(plant, paired[home].structure, moves);
  if (structureProblems(plant.spec, structure).length > 0)
    return "their loops differ by more than selectors can switch";
  const failed = casesOf(plant, structure).find(({ verdict }) => !isSound(verdict));
  return failed
    ? `with the loops of region ${home + 1} closed, ${failed.valve} cannot hold ${failed.variable}`
    : structure;
}

/** The limits at which the structure of a region ends: the bottleneck, or the maxima that begin a region with no pairing. */
function limitsAbove({ ranges, bottleneck }: Sweep, regions: (Paired | undefined)[], at: number): Constraint[] {
  if (at === regions.length - 1) return bottleneck;
  if (regions[at + 1]) return [];
  const isNew = (each: Constraint): boolean => !ranges[at].typical.active.includes(each);
  return ranges[at + 1].typical.active.filter((each) => isNew(each) && each.side === "max" && saturatedBy(each));
}

/**
 * `regions` are in the order of throughput, and `home` is the place of the nominal one. Where no structure carries them
 * all, they are shared among several, each reaching as far down as it can.
 */
export function selectorsOf(
  economics: Economics,
  sweep: Sweep,
  regions: (Paired | undefined)[],
  home: number,
): { selectors: Selectors[]; notes: string[] } {
  const { plant, feed } = economics;
  const [selectors, notes, drifting]: [Selectors[], string[], string[]] = [[], [], []];
  let obstacle: string | undefined;
  for (let last = regions.length - 1; last >= 0; last--) {
    const isTop = last === regions.length - 1;
    const limits = limitsAbove(sweep, regions, last);
    // Of constraints that become active together, the feed can hold only one.
    const limit = limits.find(
      (each) => typeof structureFor(economics, regions, [last, last, last], [each]) !== "string",
    );
    if (isTop && regions[last] && limits.length > 0 && !limit)
      notes.push(
        `No selector on ${feed.name} was found to hold the bottleneck, so the throughput must be kept below it.`,
      );
    if (!isTop && limit)
      notes.push(`${feed.name} gives way at ${limit.name}, which keeps the plant out of region ${last + 2}.`);
    for (let first = 0; first <= last; first++) {
      const base = Math.min(last, Math.max(first, home));
      const structure = structureFor(economics, regions, [first, base, last], limit ? [limit] : []);
      if (typeof structure === "string") {
        obstacle ||= structure;
        continue;
      }
      selectors.unshift({ regions: range(last + 2).slice(first + 1), structure, cases: casesOf(plant, structure) });
      if (first < last && hasPrices(plant)) drifting.unshift(...heldIn(regions[base] as Paired));
      last = first;
    }
  }
  if (obstacle) notes.unshift(`No single structure was found for all the regions: ${obstacle}.`);
  if (drifting.length > 0)
    notes.push(
      `The best setpoints of ${listOf(unique(drifting))} may differ by region and with the prices, so no fixed ones need be optimal.`,
    );
  return { selectors, notes };
}
