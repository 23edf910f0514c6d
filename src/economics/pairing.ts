/** For each region, a sound structure that holds its active constraints (Rule 1) and a self-optimizing choice (Rule 2). */
import { isSound, type Judgement, judge } from "../check/judge.js";
import { reachable } from "../math/graph.js";
import type { Flow, Plant } from "../model/plant.js";
import type { Structure } from "../model/spec.js";
import { whyItFails } from "../operability/assess.js";
import { instabilityOf, isTreeOfTanks } from "../operability/stability.js";
import { assumedStreams } from "../plant/assumptions.js";
import { structureProblems } from "../plant/file/structures.js";
import { listOf } from "../plant/wording.js";
import { changedLoops } from "../rank/changes.js";
import { enumerate } from "../search/enumerate.js";
import { operableFirst } from "../search/operable-first.js";
import { withRatios } from "../search/ratios.js";
import type { Constraint } from "./constraints.js";
import { hasPrices } from "./cost.js";
import type { Choice, Losses } from "./losses.js";
import { type Economics, independent, type Optimum } from "./optimum.js";

export interface Paired {
  optimum: Optimum;
  /** The constraints that it holds: one of each set that are at their bounds together. */
  constraints: Constraint[];
  structure: Structure;
  choice?: Choice;
}

const BUDGET = { patience: 200, mostFailures: 30 };
/** So many of the best choices are tried for one that can be paired. */
const MOST_CHOICES = 4;
/** So many pairings of the same variables are tried for one that is stable. */
const MOST_PAIRINGS = 4;
/** The most inventories whose setpoints one pairing moves. */
const MOST_CASCADES = 3;

/** The valve that a constraint leaves fully open or shut. A specification on a flow needs a controller instead. */
export function saturatedBy({ controlled, side, bound }: Constraint): Flow | undefined {
  if (controlled?.kind !== "flow" || controlled.flow.kind !== "valve") return undefined;
  return bound === (side === "min" ? (controlled.flow.min ?? 0) : controlled.flow.max) ? controlled.flow : undefined;
}

/** Of valves in series that saturate together, the first is the one to leave alone, as the others follow it. */
function heldConstraints({ plant, feed }: Economics, { active, chart }: Optimum): Constraint[] {
  const next = ({ to }: Flow): Flow[] => to.flatMap((id) => plant.holdups[id].outflows.map((at) => plant.flows[at]));
  const downstream = [...reachable([feed], next)];
  const place = (each: Constraint): number => downstream.indexOf(saturatedBy(each) as Flow);
  return independent(
    chart,
    active.toSorted((a, b) => place(a) - place(b)),
  );
}

interface PairingRequest {
  /** The variables that need a loop, besides the inventories. */
  hold: string[];
  /** The valves that are set, or in ratio. */
  barred: string[];
  /** Further valves to keep from some variables, where that is possible. */
  avoid: Record<string, string[]>;
  base?: Structure;
  /** No choice says what the valves that are left are to hold, so they are used as in a design. */
  asDesigned: boolean;
}

/** The pairings that meet a request, the best first. The later ones are sought only if they are asked for. */
async function* pairingsFor(
  plant: Plant,
  tpm: Flow,
  { hold, barred, avoid, base, asDesigned }: PairingRequest,
): AsyncGenerator<Structure> {
  const isKept = ([name]: [string, string]): boolean => hold.includes(name) || plant.holdupByVariable.has(name);
  const kept = base && { tpm: tpm.name, loops: Object.fromEntries(Object.entries(base.loops ?? {}).filter(isKept)) };
  const search = asDesigned ? operableFirst : enumerate;
  const completed = (structure: Structure): Structure => {
    if (!asDesigned) return structure;
    const { ratios = {} } = withRatios(plant, structure, judge(plant, structure)).structure;
    return {
      ...structure,
      ratios: Object.fromEntries(Object.entries(ratios).filter(([name]) => !barred.includes(name))),
    };
  };
  for (const longLoops of [0, 1, 2])
    for (const forbid of Object.keys(avoid).length > 0 ? [avoid, {}] : [avoid]) {
      const spec = {
        tpms: [tpm],
        longLoops,
        hold,
        barred,
        opensShut: true,
        forbid,
        base: kept,
        criteria: kept ? ["changes" as const] : [],
      };
      const best = async (count: number): Promise<Structure[]> =>
        (await search(plant, spec, count, BUDGET)).found.map(({ structure }) => completed(structure));
      const [first] = await best(1);
      if (!first) continue;
      yield first;
      yield* (await best(MOST_PAIRINGS)).slice(1);
    }
}

/** Whether the loops run away at the file's flows. Loops that only swing can be tuned more gently. */
function runsAway(plant: Plant, structure: Structure, judgement: Judgement): boolean {
  if (!plant.spec.upsets || isTreeOfTanks(plant, judgement) || assumedStreams(plant).length > 0) return false;
  const found = instabilityOf(plant, structure, judgement);
  return typeof found === "object" && !(found.kind === "growing" && found.period !== undefined);
}

/** The inventories whose setpoints the optimum chooses, and that lie at no limit. */
const movableInventories = ({ optimised }: Economics, { active }: Optimum): string[] =>
  optimised.map(({ variable }) => variable).filter((name) => !active.some(({ variable }) => variable === name));

/**
 * An inventory that is to move still needs a loop, so its setpoint is the degree of freedom. These are the ways to give
 * each such setpoint to one of the variables, as the master of a cascade.
 */
function cascadesOnto([inventory, ...others]: string[], masters: string[]): Record<string, string>[] {
  if (inventory === undefined) return [{}];
  return masters.flatMap((master, at) =>
    cascadesOnto(others, masters.toSpliced(at, 1)).map((rest) => ({ [master]: `${inventory}.setpoint`, ...rest })),
  );
}

/** The pairing, or why there is none. */
async function pairedWith(
  economics: Economics,
  optimum: Optimum,
  saturating: string[],
  choice?: Choice,
  base?: Structure,
): Promise<Paired | string> {
  const { plant, feed } = economics;
  const constraints = heldConstraints(economics, optimum);
  const measurements = choice?.measurements ?? [];
  const specified = constraints
    .filter((each) => !saturatedBy(each) && each.controlled?.kind !== "inventory")
    .map(({ variable }) => variable);
  const held = [
    ...specified,
    ...measurements.flatMap(({ name, kind, valve }) => (valve || kind === "inventory" ? [] : name)),
  ];
  const barred = [...constraints.map(saturatedBy), ...measurements.map(({ valve }) => valve)].flatMap(
    (flow) => flow?.name ?? [],
  );
  const inRatio = measurements.flatMap(({ valve, to }) => (valve && to ? [[valve.name, { to: to.name }]] : []));
  const moving = movableInventories(economics, optimum).filter((name) => !choice?.variables.includes(name));
  // A holdup acts slowly, so a specification is the last to be given its setpoint.
  const masters = held.filter((name) => !name.endsWith(".profile")).reverse();
  const cascades = moving.length > 0 ? cascadesOnto(moving.slice(0, MOST_CASCADES), masters) : [];
  const asDesigned = !choice && optimum.unconstrained > 0;
  let outcome = "no sound structure was found";
  for (const cascade of [{}, ...cascades.slice(0, MOST_CHOICES)]) {
    const hold = held.filter((name) => !Object.hasOwn(cascade, name));
    // Rule 11: a valve that saturates in another region should not hold what cannot be given up.
    const guarded = saturating.length > 0 ? specified.filter((name) => hold.includes(name)) : [];
    const avoid = Object.fromEntries(guarded.map((name) => [name, saturating]));
    let isStandIn = asDesigned;
    for await (const found of pairingsFor(plant, feed, { hold, barred, avoid, base, asDesigned })) {
      if (Object.keys(cascade).some((name) => Object.hasOwn(found.loops ?? {}, name))) break;
      const ratios = { ...found.ratios, ...Object.fromEntries(inRatio) };
      const loops = { ...found.loops, ...cascade };
      const structure = { tpm: found.tpm, loops, ...(Object.keys(ratios).length > 0 && { ratios }) };
      const judgement = structureProblems(plant.spec, structure).length === 0 && judge(plant, structure);
      if (!judgement || !isSound(judgement.verdict)) break;
      // Where the natural pairing runs away, another works against the plant, and must hold the upsets too.
      const fails = isStandIn ? whyItFails(plant, structure, judgement) : runsAway(plant, structure, judgement);
      if (!fails) return { optimum, constraints, structure, choice };
      isStandIn = true;
      outcome = "the sound structures that were tried are unstable or fail an upset";
    }
  }
  const active = constraints.length > 0 ? ` and ${listOf(constraints.map(({ name }) => name))} held` : "";
  return `with the TPM at ${feed.name}${active}, ${outcome}`;
}

/**
 * The pairing, or why there is none. Beside a region that is already paired, the choice keeps to its variables and
 * changes as few loops as it can.
 */
export async function pairingOf(
  economics: Economics,
  optimum: Optimum,
  losses: Losses | undefined,
  saturating: string[],
  beside?: Paired,
): Promise<Paired | string> {
  if (optimum.held.some(({ source }) => source !== "plant"))
    return "it lies at the edge of the model, which no loop can hold";
  const pair = (choice?: Choice): Promise<Paired | string> =>
    pairedWith(economics, optimum, saturating, choice, beside?.structure);
  if (optimum.unconstrained === 0) return pair();
  const kept: Paired[] = [];
  for (const choice of losses?.rank(MOST_CHOICES, { among: beside?.choice?.variables ?? [] }).choices ?? []) {
    const paired = await pair(choice);
    if (typeof paired !== "string") kept.push(paired);
  }
  const moved = ({ structure }: Paired): number =>
    changedLoops(beside?.structure ?? {}, structure).filter((name) => Object.hasOwn(structure.loops ?? {}, name))
      .length;
  if (kept.length > 0) return kept.sort((a, b) => moved(a) - moved(b))[0];
  // With no prices nothing is gained by moving a holdup. With them, holding it is the last resort.
  const inventories = movableInventories(economics, optimum);
  const orders = inventories.length === 0 ? [[]] : hasPrices(economics.plant) ? [[], inventories] : [inventories, []];
  // Rule 11: of choices with the same loss, one whose own valve saturates is given up by itself, and needs no selector.
  const spent = ({ measurements }: Choice): number =>
    measurements.filter(({ valve }) => valve && saturating.includes(valve.name)).length;
  for (const including of orders) {
    const choices = losses?.rank(beside ? MOST_CHOICES : 2 * MOST_CHOICES, { including }).choices ?? [];
    for (const choice of choices.toSorted((a, b) => a.loss - b.loss || spent(b) - spent(a))) {
      const paired = await pair(choice);
      if (typeof paired !== "string") return paired;
    }
  }
  return pair();
}
