/** Table 1, steps 2 and 3: the variables to control, and the tasks that each valve could take. */

import { cached, unique } from "../math/collections.js";
import { reachable } from "../math/graph.js";
import type { Flow, Holdup, Plant } from "../model/plant.js";
import type { Ratio } from "../model/spec.js";
import { endsOf, isShut, sensedBy } from "../plant/topology.js";
import { entriesOf, sameRatio } from "../rank/changes.js";
import type { Task, Valve, Variable } from "../rank/tasks.js";
import { directEffectsOf, nodeOf, ownEnd, tauCOf } from "../structure/influence.js";
import { type Controlled, controlledVariable, unitsOf } from "../structure/variables.js";
import { leastCosts } from "./long-loops.js";
import { handlesOn, unitsThatSet } from "./purity.js";
import { profileNeedsLoop, qualityCandidates } from "./quality-candidates.js";
import type { SearchSpec } from "./spec.js";

export interface Candidates {
  valves: Valve[];
  variables: Variable[];
  /** The least cost of a long loop that `reach` left out. */
  beyondReach?: number;
}

/** The open valves, and any given stream that carries most of the throughput: a demand sets it as truly as a valve does. */
export function everyTpm(plant: Plant): Flow[] {
  const bulk = 0.5 * (plant.flows[plant.mainFeed ?? -1]?.nominal ?? Infinity);
  return plant.flows.filter((flow) =>
    flow.kind === "valve"
      ? !isShut(plant, flow)
      : flow.kind === "given" && flow.source !== "assumed" && flow.nominal > bulk,
  );
}

/** Nobody sets production by a utility, a purge or a make-up, unless that is what limits it. */
export const isAuxiliary = ({ bottleneck }: Plant, flow: Flow): boolean =>
  flow.role !== "main" && flow.id !== bottleneck;

export const possibleTpms = (plant: Plant): Flow[] => everyTpm(plant).filter((flow) => !isAuxiliary(plant, flow));

const flowsAt = ({ flows }: Plant, { inflows, outflows }: Holdup): Flow[] =>
  unique([...inflows, ...outflows]).map((id) => flows[id]);

/** The candidates while they are being collected. */
interface Collector {
  valves: Map<string, Valve>;
  variables: Map<string, Variable>;
  isFree(flow: Flow): boolean;
  /** The variable of this name, which is added if it is new. */
  variable(name: string, exemption?: Variable["exemption"], drains?: Flow[]): Variable;
  /** Adds a pairing, unless it is barred or already there. */
  offer(variable: Variable, valve: string, leastCost?: number): void;
}

function collectorFor(plant: Plant, spec: SearchSpec): Collector {
  const [pinned, forbidden] = [entriesOf(spec.pin), entriesOf(spec.forbid)];
  const kept = entriesOf(spec.repairing ? spec.base?.loops : undefined);
  const manual = new Set(spec.repairing ? spec.base?.manual : []);
  const isFree = (flow: Flow): boolean => flow.kind === "free" || manual.has(flow.name);
  const [valves, variables, offered] = [new Map<string, Valve>(), new Map<string, Variable>(), new Set<string>()];
  const valveNamed = (name: string, flow?: Flow): Valve =>
    cached(valves, name, (): Valve => ({ name, flow, tasks: [{ kind: "unused" }] }));
  for (const flow of plant.flows) if (flow.kind === "valve") valveNamed(flow.name, flow);
  for (const { name } of plant.spec.inputs) valveNamed(name);
  for (const flow of spec.tpms ?? []) valveNamed(flow.name, flow).tasks.push({ kind: "tpm" });
  for (const name of manual) valves.get(name)?.tasks.push({ kind: "manual" });
  return {
    valves,
    variables,
    isFree,
    variable: (name, exemption, drains = []) =>
      cached(variables, name, () => ({
        name,
        controlled: controlledVariable(plant, name) as Controlled,
        exemption: pinned.has(name) ? undefined : (exemption ?? (spec.lenient === "all" ? "given up" : undefined)),
        drains,
      })),
    offer(variable, name, leastCost) {
      const valve = valves.get(name);
      const { controlled } = variable;
      const key = `${name.length} ${name}${variable.name}`;
      const barred =
        spec.barred?.includes(name) ||
        forbidden.get(variable.name)?.includes(name) ||
        (pinned.get(variable.name) ?? name) !== name;
      const settled = valve?.flow && valve.flow === spec.reserved && controlled.kind !== "flow";
      if (!valve || barred || settled || offered.has(key) || valve.flow?.kind === "given") return;
      if (!valve.flow && controlled.kind !== "objective") return;
      const isChosen = pinned.has(variable.name) || kept.get(variable.name) === name || controlled.kind === "objective";
      if (valve.flow && isShut(plant, valve.flow) && !isChosen && !spec.opensShut) return;
      offered.add(key);
      valve.tasks.push(loopTask(plant, variable, valve, isFree, leastCost));
    },
  };
}

/** Offers each inventory its own valves, and returns the variables by holdup. */
function offerInventoryLoops(plant: Plant, spec: SearchSpec, { isFree, variable, offer }: Collector): Variable[] {
  const { holdups } = plant;
  const [inCircuit, existing] = [new Set(plant.circuits.flat()), entriesOf(spec.base?.loops)];
  const piped = (id: number): number[] =>
    flowsAt(plant, holdups[id])
      .filter(isFree)
      .flatMap(endsOf)
      .filter((end) => plant.units[holdups[end].unit].isPipe);
  return holdups.map((holdup) => {
    const drains = flowsAt(plant, holdup).filter((flow) => isFree(flow) && sensedBy(plant, flow).includes(holdup.id));
    const tolerated = spec.repairing && plant.spec.components.length > 0 && !existing.has(holdup.variable);
    const exemption =
      drains.length > 0 ? "free" : inCircuit.has(holdup.id) ? "floats" : tolerated ? "unneeded" : undefined;
    const inventory = variable(holdup.variable, exemption, drains);
    // An exchanger's side is a stretch of line, whose pressure nobody controls while a free flow evens it out.
    if (drains.length > 0 && plant.units[holdup.unit].hasSides) return inventory;
    for (const id of reachable([holdup.id], piped)) {
      for (const flow of flowsAt(plant, holdups[id]))
        if (new Set(endsOf(flow)).size > 1 || endsOf(flow).length === 1) offer(inventory, flow.name);
    }
    return inventory;
  });
}

/** The loops of the base structure and the pinned ones. */
const chosenLoops = (
  plant: Plant,
  { base, pin }: SearchSpec,
): { name: string; valve: string; controlled: Controlled }[] =>
  [...entriesOf(base?.loops), ...entriesOf(pin)].map(([name, valve]) => ({
    name,
    valve,
    controlled: controlledVariable(plant, name) as Controlled,
  }));

function offerHeldLoops(
  plant: Plant,
  { hold = [], lenient, longLoops }: SearchSpec,
  { variable, offer }: Collector,
): void {
  for (const name of hold) {
    const held = variable(name, lenient ? "given up" : undefined);
    const { controlled } = held;
    const handles = controlled.kind === "flow" ? plant.flows : handlesOn(plant, controlled, longLoops > 1);
    for (const flow of handles) offer(held, flow.name);
  }
}

function offerProfileLoops(plant: Plant, spec: SearchSpec, { variable, offer }: Collector): void {
  const compositions = chosenLoops(plant, spec).filter(({ controlled }) => controlled.kind === "composition");
  const held = (spec.hold ?? []).flatMap((name) => unitsThatSet(plant, controlledVariable(plant, name) as Controlled));
  const measured = new Set([
    ...compositions.flatMap(({ controlled }) => unitsOf(plant, controlled)),
    ...held.map(({ id }) => id),
  ]);
  for (const unit of plant.units.filter(({ hasProfile }) => hasProfile)) {
    const optional = measured.has(unit.id) || spec.repairing || !profileNeedsLoop(plant, unit);
    const profile = variable(`${unit.name}.profile`, optional ? "unneeded" : undefined);
    for (const flow of unit.holdups.flatMap((id) => flowsAt(plant, plant.holdups[id]))) offer(profile, flow.name);
  }
}

function offerObjectiveLoops(
  plant: Plant,
  { base, repairing, lenient }: SearchSpec,
  { variable, offer }: Collector,
): void {
  const existing = entriesOf(base?.loops);
  for (const { name, mayGiveUp, pairs } of plant.spec.objectives) {
    const objective = variable(name, repairing ? "unneeded" : mayGiveUp && lenient ? "given up" : undefined);
    for (const [valve, { gain }] of pairs)
      if (gain !== 0 && (!repairing || existing.has(name))) offer(objective, valve);
  }
}

function offerCompositionControl(plant: Plant, spec: SearchSpec, { valves, variable, offer }: Collector): void {
  const { loops, ratios } = qualityCandidates(plant);
  for (const loop of loops) offer(variable(loop.variable, "unneeded"), loop.flow.name);
  const kept = [...entriesOf(spec.base?.ratios)].filter(([, { plus }]) => spec.repairing || plus?.length);
  for (const [name, ratio] of [...kept, ...ratios.map(({ flow, ratio }): [string, Ratio] => [flow.name, ratio])]) {
    const valve = valves.get(name);
    const known = valve?.tasks.some((task) => task.kind === "ratio" && sameRatio(task.ratio, ratio));
    if (valve && !known && (!valve.flow || valve.flow !== spec.reserved)) valve.tasks.push({ kind: "ratio", ratio });
  }
}

function offerChosenLoops(plant: Plant, spec: SearchSpec, { variable, offer }: Collector): void {
  for (const { name, valve, controlled } of chosenLoops(plant, spec))
    if (controlled.kind !== "flow" || spec.repairing || Object.hasOwn(spec.pin ?? {}, name))
      offer(variable(name, "unneeded"), valve);
}

/** Returns the least cost of a long loop that was out of reach. */
function offerLongLoops(
  plant: Plant,
  spec: SearchSpec,
  { offer }: Collector,
  inventories: Variable[],
): number | undefined {
  let beyondReach: number | undefined;
  for (const flow of plant.flows.filter(({ kind }) => kind === "valve")) {
    const { costs, beyond } = leastCosts(plant, flow, inventories, spec);
    for (const [holdup, cost] of costs) offer(inventories[holdup], flow.name, cost);
    if (beyond !== undefined) beyondReach = Math.min(beyond, beyondReach ?? beyond);
  }
  return beyondReach;
}

export function candidatesOf(plant: Plant, spec: SearchSpec): Candidates {
  const collector = collectorFor(plant, spec);
  const inventories = offerInventoryLoops(plant, spec, collector);
  offerHeldLoops(plant, spec, collector);
  offerProfileLoops(plant, spec, collector);
  offerObjectiveLoops(plant, spec, collector);
  offerCompositionControl(plant, spec, collector);
  offerChosenLoops(plant, spec, collector);
  const beyondReach = spec.longLoops > 0 ? offerLongLoops(plant, spec, collector, inventories) : undefined;
  return { valves: [...collector.valves.values()], variables: [...collector.variables.values()], beyondReach };
}

function loopTask(
  plant: Plant,
  variable: Variable,
  { name, flow }: Valve,
  isFree: (flow: Flow) => boolean,
  leastCost = 0,
): Task {
  const { controlled } = variable;
  if (controlled.kind === "objective" || !flow) {
    return {
      kind: "loop",
      variable,
      long: false,
      leastCost: controlled.kind === "objective" ? (controlled.objective.pairs.get(name)?.delay ?? 0) : 0,
    };
  }
  const node = nodeOf(plant, controlled);
  const effect = directEffectsOf(plant, flow).findLast((candidate) => candidate.node === node);
  const endAt = (holdup: number): number | undefined => ownEnd(plant, holdup, flow, () => true, isFree);
  if (controlled.kind === "inventory") {
    const end = endAt(controlled.holdup.id);
    const piped = end !== undefined && end !== flow.from ? flow.delay : 0;
    return {
      kind: "loop",
      variable,
      end,
      long: end === undefined,
      leastCost: effect?.delay ?? Math.max(leastCost, piped),
    };
  }
  if (controlled.kind === "flow") return { kind: "loop", variable, long: controlled.flow !== flow, leastCost };
  const own = unitsOf(plant, controlled).some((unit) =>
    plant.units[unit].holdups.some((id) => endAt(id) !== undefined),
  );
  // A product or the cooling reaches the profile only through a level or pressure loop.
  const indirect = controlled.kind === "profile" ? tauCOf(plant, controlled) : 0;
  return { kind: "loop", variable, long: !own, leastCost: effect?.delay ?? indirect };
}
