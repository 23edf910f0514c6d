/** The ILP: each valve takes one task, each variable one valve unless it is exempt, and there is one TPM. */

import { cached } from "../math/collections.js";
import type { Option, Program, Row } from "../math/ilp/program.js";
import { shortCycles } from "../math/short-cycles.js";
import type { Flow, Plant } from "../model/plant.js";
import type { Ratio, Structure } from "../model/spec.js";
import { endsOf, isFeed, isTankNetwork } from "../plant/topology.js";
import { changes } from "../rank/changes.js";
import type { Prices } from "../rank/criterion.js";
import { columnOf, measuresOf } from "../rank/ranking.js";
import type { Task, Valve, Variable } from "../rank/tasks.js";
import { directEffectsOf, nodeOf, otherPhase, tauCOf } from "../structure/influence.js";
import { type Candidates, candidatesOf } from "./candidates.js";
import { BRANCHING, IDLE, type PathRole, type Response, radiation, type SignalLink } from "./radiation.js";
import type { SearchSpec } from "./spec.js";

/** The keys of an exempt variable's group. A valve's keys are the positions of its tasks. */
export const WITH_LOOP = 0;
export const WITHOUT_LOOP = 1;

/** Rule 1 cuts are stated at the start for the cycles up to this length; the checker finds the longer ones. */
const SHORT_CYCLE = 5;

export interface Formulation extends Candidates {
  /** Its first groups are the valves, in their order. */
  program: Program;
  /** The group of each variable that may go without a loop. */
  exemptions: Map<Variable, number>;
}

/** Writes the rows and options of one ILP. */
interface Builder {
  rows: Row[];
  /** The index of the row with this name, which is added if it is new. */
  row(name: string | number, min: number, max?: number): number;
  /** The term by which a variable gets its one loop, or its exemption. */
  served(variable: Variable): [number, number];
  /** How a flow answers a change at the holdup `end`, or at the variable at `node`. */
  response(flow: Flow, end?: number, node?: number): Response;
  /** One choice, once for each role that it can play in the radiation rule. Without a price it is free. */
  options(
    key: number,
    terms: Option["terms"],
    link?: SignalLink,
    price?: (prices: Prices) => number | undefined,
  ): Option[];
}

function builderFor(plant: Plant, spec: SearchSpec, { valves, variables }: Candidates, radiates: boolean): Builder {
  const prices = measuresOf(spec.criteria).map(({ bound }) => bound(plant, { ...spec, valves }));
  const [free, pathColumn] = [prices.map(() => 0), columnOf(spec.criteria, "longLoopCost")];
  const rows: Row[] = [];
  const rowNames = new Map<string | number, number>();
  const row: Builder["row"] = (name, min, max = min) => cached(rowNames, name, () => rows.push({ min, max }) - 1);
  const measured = new Set(variables.map(({ controlled }) => nodeOf(plant, controlled)));
  // A reaction ahead of a separator can turn the sign of a change round, by way of the compositions.
  const signed =
    spec.longLoops === 0 &&
    (plant.spec.components.length === 0 || plant.units.every(({ separation }) => separation === "none"));
  const rolesOf = radiates ? radiation(plant, signed) : () => [IDLE];
  // A path's terms are shared among the options, of which a large plant has hundreds of thousands.
  const [entering, leaving] = [new Map<number, [number, number]>(), new Map<number, [number, number]>()];
  const pathTerm = ([name, sign]: PathRole["terms"][0]): [number, number] =>
    cached(sign > 0 ? entering : leaving, name, () => [row(name, 0, name === BRANCHING ? Infinity : 0), sign]);
  return {
    rows,
    row,
    served: ({ name }) => [row(`loop ${name}`, 1), 1],
    response: (flow, end, node = end) => ({
      flow,
      sign: end === undefined ? 0 : end === flow.from ? 1 : -1,
      effects: directEffectsOf(plant, flow).filter(
        (effect) => effect.node !== end && effect.node !== node && measured.has(effect.node),
      ),
    }),
    options(key, terms, link, price) {
      const cost = price ? prices.map((each) => price(each) ?? 0) : free;
      return (link ? rolesOf(link) : [IDLE]).map((role) => ({
        key,
        cost: role.cost > 0 && pathColumn >= 0 ? cost.with(pathColumn, cost[pathColumn] + role.cost) : cost,
        terms: role === IDLE ? terms : terms.concat(role.terms.map(pathTerm)),
      }));
    },
  };
}

const tpmLink = ({ response }: Builder, tpm: Flow): SignalLink => ({
  lag: 0,
  responses: [{ ...response(tpm), sign: 1 }],
});

/** Passes a change on to another node, with no flow. */
const passedTo = (node: number): Response[] => [{ sign: 0, effects: [{ node, delay: 0, sign: 0 }] }];

/**
 * A long loop is split in two halves, one at its variable and one at its valve, which meet in this extra node. All rows
 * but a few then stay local, and the program stays narrow.
 */
const signalLine = ({ holdups, units }: Plant): number => holdups.length + units.length;

/** One group for each valve, with an option for each task. `remote` has the variables that are offered a long loop. */
function valveGroups(
  plant: Plant,
  spec: SearchSpec,
  builder: Builder,
  valves: Valve[],
): { groups: Option[][]; remote: Set<Variable> } {
  const { row, served, response, options } = builder;
  const cyclesOf = spec.repairing && plant.spec.components.length > 0 ? undefined : cyclesByFlow(plant);
  const changed = changes.bound(plant, { ...spec, valves });
  const remote = new Set<Variable>();
  const taskOptions = (valve: Valve, task: Task, key: number): Option[] => {
    const { flow } = valve;
    const price = ({ ofTask }: Prices): number | undefined => ofTask?.(valve, task);
    if (task.kind === "tpm" && flow) return options(key, [[row("tpm", 1), 1]], tpmLink(builder, flow), price);
    if (task.kind !== "loop") return options(key, [], undefined, price);
    const { name, controlled } = task.variable;
    const isNew = task.long && !(spec.repairing && price(changed) === 0);
    const terms: Option["terms"] = isNew
      ? [
          [row(`remote ${name}`, 0), -1],
          [row("long valves", 0, spec.longLoops), 1],
        ]
      : [served(task.variable)];
    if (isNew) remote.add(task.variable);
    const cycles = controlled.kind === "inventory" ? (cyclesOf?.get(flow?.id ?? -1) ?? []) : [];
    for (const cycle of cycles) terms.push([row(`cycle ${cycle.join()}`, 0, cycle.length - 1), 1]);
    const node = nodeOf(plant, controlled);
    if (!flow || node === undefined) return options(key, terms, undefined, price);
    const responses = [response(flow, task.end, node)];
    const link: SignalLink = isNew
      ? { node: signalLine(plant), lag: 0, responses }
      : { node, lag: tauCOf(plant, controlled), responses, isComposition: controlled.kind === "composition" };
    return options(key, terms, link, price);
  };
  return { groups: valves.map((valve) => valve.tasks.flatMap((task, key) => taskOptions(valve, task, key))), remote };
}

/** The half of a long loop that lies at its variable. */
function remoteHalf(plant: Plant, spec: SearchSpec, { row, served, options }: Builder, variable: Variable): Option[] {
  const node = nodeOf(plant, variable.controlled);
  const terms: Option["terms"] = [
    served(variable),
    [row(`remote ${variable.name}`, 0), 1],
    [row("long variables", 0, spec.longLoops), 1],
  ];
  const lag = tauCOf(plant, variable.controlled);
  return options(
    WITH_LOOP,
    terms,
    node === undefined ? undefined : { node, lag, responses: passedTo(signalLine(plant)) },
  );
}

/** A variable left without a loop. A closed circuit needs one such inventory, and only one of them may float. */
function withoutLoop(
  { row, served, response, options }: Builder,
  variable: Variable,
  circuitOf: Map<number, number>,
): Option[] {
  const { controlled, exemption, drains } = variable;
  const terms = [served(variable)];
  const node = controlled.kind === "inventory" ? controlled.holdup.id : undefined;
  const circuit = circuitOf.get(node ?? -1);
  if (circuit !== undefined) terms.push([row(`uncontrolled ${circuit}`, 1, Infinity), 1]);
  if (circuit !== undefined && exemption === "floats") terms.push([row(`floating ${circuit}`, 0, 1), 1]);
  const link = node === undefined ? undefined : { node, lag: 0, responses: drains.map((flow) => response(flow, node)) };
  return options(WITHOUT_LOOP, terms, link, ({ ofExemption }) => ofExemption?.(variable));
}

/** A repair that keeps its TPM must radiate from it, or it would try every small change that leaves the TPM idle. */
function keptTpmOf(plant: Plant, { idleTpm, reserved }: SearchSpec, valves: Valve[]): Flow | undefined {
  const isPlain = (task: Task): boolean =>
    task.kind === "unused" || (task.kind === "loop" && !task.long && task.variable.controlled.kind === "inventory");
  return !idleTpm && isTankNetwork(plant) && valves.every(({ tasks }) => tasks.every(isPlain)) ? reserved : undefined;
}

export function formulate(plant: Plant, spec: SearchSpec): Formulation {
  const candidates = candidatesOf(plant, spec);
  const keptTpm = keptTpmOf(plant, spec, candidates.valves);
  const builder = builderFor(plant, spec, candidates, Boolean(spec.tpms || keptTpm));
  const { rows, row, served, options } = builder;
  const { groups, remote } = valveGroups(plant, spec, builder, candidates.valves);
  if (spec.tpms) row("tpm", 1);
  if (keptTpm) groups.push(options(0, [], tpmLink(builder, keptTpm)));

  const circuits = spec.repairing || spec.lenient === "all" ? [] : plant.circuits;
  const circuitOf = new Map(circuits.flatMap((members, circuit) => members.map((id) => [id, circuit])));
  const exemptions = new Map<Variable, number>();
  for (const variable of candidates.variables) {
    // The row must exist even where no valve can serve the variable, for then there is no solution.
    served(variable);
    const withLoop = [
      ...options(WITH_LOOP, []),
      ...(remote.has(variable) ? remoteHalf(plant, spec, builder, variable) : []),
    ];
    if (variable.exemption)
      exemptions.set(variable, groups.push([...withLoop, ...withoutLoop(builder, variable, circuitOf)]) - 1);
    else if (withLoop.length > 1) groups.push(withLoop);
  }
  for (const { id } of plant.holdups) {
    const phase = otherPhase(plant, id);
    if (phase !== undefined) groups.push(options(0, [], { node: id, lag: 0, responses: passedTo(phase) }));
  }
  return { ...candidates, program: { groups, rows }, exemptions };
}

/** Inventory loops on all the valves of a cycle would leave its circulation unset, unless a composition depends on it. */
function cyclesByFlow({ flows, holdups, units }: Plant): Map<number, number[][]> {
  const isPassive = (id: number): boolean => {
    const { hasProfile, separation, reactions } = units[holdups[id].unit];
    return !hasProfile && separation === "none" && reactions.length === 0;
  };
  const plain = flows.filter(
    (flow) =>
      flow.kind === "valve" && !flow.input && !isFeed(flow) && flow.to.length === 1 && endsOf(flow).every(isPassive),
  );
  const cycles = shortCycles(
    holdups.length,
    plain.map(({ from, to }) => [from, to[0]]),
    SHORT_CYCLE,
  );
  const byFlow = new Map<number, number[][]>();
  for (const cycle of cycles.map((edges) => edges.map((edge) => plain[edge].id)))
    for (const id of cycle) cached(byFlow, id, () => []).push(cycle);
  return byFlow;
}

/** The structure that a solution stands for, with its loops in the plant's order. */
export function structureOf({ valves, variables }: Formulation, keys: number[]): Structure {
  const paired = new Map<Variable, string>();
  const ratios: [string, Ratio][] = [];
  const structure: Structure = {};
  valves.forEach(({ name, tasks }, group) => {
    const task = tasks[keys[group]];
    if (task.kind === "loop") paired.set(task.variable, name);
    else if (task.kind === "ratio") ratios.push([name, task.ratio]);
    else if (task.kind === "tpm") structure.tpm = name;
    else if (task.kind === "manual") structure.manual = [...(structure.manual ?? []), name];
  });
  const loops = variables.flatMap((variable) =>
    paired.has(variable) ? [[variable.name, paired.get(variable) as string]] : [],
  );
  return { ...structure, loops: Object.fromEntries(loops), ratios: Object.fromEntries(ratios) };
}
