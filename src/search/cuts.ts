/** Turns the checker's reasons for refusing one structure into cuts that bar every structure with the same fault. */

import { exactModel } from "../balances/linear.js";
import { responseTo } from "../balances/steady-gain.js";
import type { Judgement } from "../check/judge.js";
import { across, acrossFree, type Crossing } from "../check/locality.js";
import type { Witness } from "../check/witness.js";
import { MODULAR } from "../math/arithmetic.js";
import { unique } from "../math/collections.js";
import { dot } from "../math/elimination.js";
import type { Cut } from "../math/ilp/program.js";
import type { Flow, Plant } from "../model/plant.js";
import { endsOf, isExternal } from "../plant/topology.js";
import type { ShortDrop } from "../rank/buffer-time.js";
import type { Task, Variable } from "../rank/tasks.js";
import type { Loop } from "../structure/wiring.js";
import { type Formulation, WITH_LOOP, WITHOUT_LOOP } from "./program.js";

export type Decision = [group: number, key: number];

/** "If all of `given` hold, at least one of `escapes` must." */
function clause(given: Decision[], escapes: Decision[]): Cut {
  const terms = (decisions: Decision[], coefficient: number): Cut["terms"] =>
    [...new Map(decisions.map((decision) => [decision.join(), decision])).values()].map(([group, key]) => [
      group,
      key,
      coefficient,
    ]);
  const held = terms(given, 1);
  return { terms: [...held, ...terms(escapes, -1)], max: held.length - 1 };
}

/** Whether a task lets the valve's flow move with the plant. */
export function frees(task: Task, flow?: Flow): boolean {
  if (task.kind !== "loop") return task.kind === "ratio" || task.kind === "manual";
  const { controlled } = task.variable;
  return controlled.kind !== "objective" && !(controlled.kind === "flow" && controlled.flow === flow);
}

export interface Cutter {
  /** Rule 1: one of the flows around the witness must be freed, or one of its setpoints dropped. */
  witness(witness: Witness, judgement: Judgement, keys: number[]): Cut;
  /** Rule 1 with local loops: something must lead out of the set. */
  trapped(holdups: number[]): Cut;
  crossing(crossing: Crossing, keys: number[]): Cut;
  /** The same valves would answer this TPM in the same way, however they are paired. */
  idleTpm(judgement: Judgement, tpm: Flow, keys: number[]): Cut;
  /** What these flows' equations hold may not all be held again, by whichever valves. */
  held(flows: Flow[], judgement: Judgement, keys: number[]): Cut;
  /** Where these components drift, further loops are of use only if they measure one, or move a valve that feeds or removes one. */
  uselessLoops(components: number[], judgement: Judgement, keys: number[]): Cut;
  /** These loops may not all stay as they are. */
  together(loops: Loop[], keys: number[]): Cut;
  /** Bars the local designs without ratios in which these drops take the same course. */
  sameDrops(drops: ShortDrop[], judgement: Judgement, keys: number[]): Cut;
  /** No design may be this one with further loops. */
  supersets(keys: number[]): Cut;
}

/** Looks up the ILP's decisions by what they mean. */
interface Decisions {
  variableNamed: Map<string, Variable>;
  /** A valve's tasks of some kind. */
  tasksOf(valve: string, wanted: (task: Task, flow?: Flow) => boolean): Decision[];
  /** The task that a valve has in a solution. */
  current(valve: string, keys: number[]): Decision[];
  /** That a variable which may go without a loop has one, or has none. */
  exempt(variable: Variable | undefined, key: number): Decision[];
  /** Every ratio and manual valve. */
  ratios: Decision[];
  loopsOn: Map<Variable, Decision[]>;
}

function decisionsOf({ valves, variables, exemptions }: Formulation): Decisions {
  const groupOf = new Map(valves.map(({ name }, group) => [name, group]));
  const variableNamed = new Map(variables.map((variable) => [variable.name, variable]));
  const tasksOf = (name: string, wanted: (task: Task, flow?: Flow) => boolean): Decision[] => {
    const group = groupOf.get(name);
    if (group === undefined) return [];
    return valves[group].tasks.flatMap((task, key): Decision[] =>
      wanted(task, valves[group].flow) ? [[group, key]] : [],
    );
  };
  const current = (name: string, keys: number[]): Decision[] => {
    const group = groupOf.get(name);
    return group === undefined ? [] : [[group, keys[group]]];
  };
  const exempt = (variable: Variable | undefined, key: number): Decision[] => {
    const group = variable && exemptions.get(variable);
    return group === undefined ? [] : [[group, key]];
  };
  const ratios = valves.flatMap(({ name }) => tasksOf(name, ({ kind }) => kind === "ratio" || kind === "manual"));
  const loopsOn = new Map<Variable, Decision[]>(variables.map((variable) => [variable, []]));
  valves.forEach(({ tasks }, group) => {
    tasks.forEach((task, key) => {
      if (task.kind === "loop") loopsOn.get(task.variable)?.push([group, key]);
    });
  });

  return { variableNamed, tasksOf, current, exempt, ratios, loopsOn };
}

function witnessCut(
  plant: Plant,
  decisions: Decisions,
  { flows }: Witness,
  { wiring }: Judgement,
  keys: number[],
): Cut {
  const { variableNamed, tasksOf, current, exempt } = decisions;
  const [given, escapes]: Decision[][] = [[], []];
  for (const id of flows) {
    const [{ name }, role] = [plant.flows[id], wiring.roles[id]];
    if (role.kind === "given") escapes.push(...tasksOf(name, frees).filter(([group, key]) => keys[group] !== key));
    else if (role.kind === "loop") escapes.push(...exempt(variableNamed.get(role.loop.name), WITHOUT_LOOP));
    else given.push(...current(name, keys));
  }
  return clause(given, escapes);
}

function trappedCut(plant: Plant, { valves }: Formulation, decisions: Decisions, holdups: number[]): Cut {
  const { variableNamed, tasksOf, exempt, ratios, loopsOn } = decisions;
  const inCircuit = new Set(plant.circuits.flat());
  const inside = new Set(holdups);
  const leadsOut = (places: number[]): boolean => places.some((id) => !inside.has(id));
  const escapes = holdups.flatMap((id) => {
    const variable = variableNamed.get(plant.holdups[id].variable) as Variable;
    const loops = (loopsOn.get(variable) ?? []).filter(([group, key]) => {
      const { flow, tasks } = valves[group];
      const task = tasks[key];
      return task.kind === "loop" && (task.end !== id || leadsOut(across(flow as Flow, id)));
    });
    return [
      ...loops,
      ...(inCircuit.has(id) || variable.drains.some((flow) => leadsOut(acrossFree(plant, flow, id)))
        ? exempt(variable, WITHOUT_LOOP)
        : []),
    ];
  });
  const inputs = unique(holdups.flatMap((id) => [...plant.holdups[id].inflows, ...plant.holdups[id].outflows]))
    .map((id) => plant.flows[id])
    .filter((flow) => flow.input && endsOf(flow).some((end) => !inside.has(end)));
  const passes = inputs.flatMap(({ name }) =>
    tasksOf(name, (task) => task.kind === "loop" && task.variable.controlled.kind !== "inventory"),
  );
  return clause([], [...escapes, ...passes, ...ratios]);
}

function idleTpmCut(
  plant: Plant,
  { exemptions }: Formulation,
  decisions: Decisions,
  { system, wiring }: Judgement,
  tpm: Flow,
  keys: number[],
): Cut {
  const { tasksOf, current, exempt, ratios } = decisions;
  const change = responseTo(system, tpm);
  const model = exactModel(plant);
  const moved = plant.flows.filter((flow) => flow !== tpm && change[flow.id] !== 0);
  const drifting = [...exemptions.keys()].filter(
    ({ name, controlled }) => dot(MODULAR, model.sensor({ name, variable: controlled }), change) !== 0,
  );
  const tied = plant.flows
    .filter(({ id }) => wiring.roles[id].kind === "ratio" && change[id] !== 0)
    .flatMap(({ name }) => current(name, keys));
  return clause(
    [...current(tpm.name, keys), ...tied],
    [
      ...moved.flatMap(({ name }) => tasksOf(name, (task, flow) => !frees(task, flow))),
      ...drifting.flatMap((variable) => exempt(variable, WITH_LOOP)),
      ...ratios.filter(([group, key]) => keys[group] !== key),
    ],
  );
}

function sameDropsCut(
  plant: Plant,
  { exemptions }: Formulation,
  { current }: Decisions,
  drops: ShortDrop[],
  { wiring }: Judgement,
  keys: number[],
): Cut {
  const { flows, units } = plant;
  const holdups = drops.flatMap((drop) => drop.holdups);
  // A quality loop on a column's outlet, or a TPM inside a unit, would make the time unknown.
  const columnOutlets = holdups
    .map((id) => plant.holdups[id])
    .flatMap(({ unit, outflows }) => (units[unit].hasProfile ? outflows : []));
  const valves = [
    ...holdups.flatMap((id) => wiring.inventoryLoops[id]?.flow ?? []),
    ...drops.map(({ flow }) => flow),
    ...columnOutlets.map((id) => flows[id]),
    ...(wiring.tpm && flows.some(({ input }) => input) ? [wiring.tpm] : []),
  ];
  // Which inventories go without a loop decides how the free flows answer.
  const loose = [...exemptions.values()].map((group): Decision => [group, keys[group]]);
  return clause([...valves.flatMap(({ name }) => current(name, keys)), ...loose], []);
}

function supersetsCut({ valves, exemptions }: Formulation, keys: number[]): Cut {
  const busy = valves.flatMap(({ tasks }, group): Decision[] =>
    tasks[keys[group]].kind === "unused" ? [] : [[group, keys[group]]],
  );
  const loose = [...exemptions].filter(
    ([{ controlled }, group]) => controlled.kind === "inventory" && keys[group] === WITHOUT_LOOP,
  );
  return clause([...busy, ...loose.map(([, group]): Decision => [group, WITHOUT_LOOP])], []);
}

const carries = ({ point }: Plant, { id }: Flow, component: number): boolean =>
  (point.componentFlows[id].get(component) ?? 0) > 0.01 * point.massFlows[id];

function uselessLoopsCut(
  plant: Plant,
  { exemptions }: Formulation,
  { tasksOf, current, ratios }: Decisions,
  components: number[],
  { wiring: { tpm, loops, roles } }: Judgement,
  keys: number[],
): Cut {
  const isUseful = ({ controlled }: Variable): boolean =>
    controlled.kind === "composition"
      ? components.includes(controlled.component)
      : controlled.kind !== "inventory" || controlled.holdup.kind !== "pressure";
  const optional = [...exemptions].map(([variable, group]) => ({ variable, group, isHeld: keys[group] === WITH_LOOP }));
  const ways = plant.flows.filter(
    (flow) => isExternal(flow) && roles[flow.id].kind === "given" && components.some((c) => carries(plant, flow, c)),
  );
  const moving = loops.filter(({ flow }) => flow && roles[flow.id].kind === "loop");
  const kept = [
    ...current(tpm?.name ?? "", keys),
    ...optional.filter(({ isHeld }) => isHeld).map(({ group }): Decision => [group, WITH_LOOP]),
  ];
  const { terms } = clause(
    [...kept, ...moving.flatMap(({ valve }) => tasksOf(valve, frees))],
    [
      ...optional
        .filter(({ variable, isHeld }) => !isHeld && isUseful(variable))
        .map(({ group }): Decision => [group, WITH_LOOP]),
      ...ways.flatMap(({ name }) => tasksOf(name, frees)),
      ...ratios,
    ],
  );
  // A valve takes one task, so each of those that move counts once.
  return { terms, max: kept.length + moving.length - 1 };
}

export function cutterFor(plant: Plant, formulation: Formulation): Cutter {
  const decisions = decisionsOf(formulation);
  const { tasksOf, current } = decisions;
  return {
    witness: (witness, judgement, keys) => witnessCut(plant, decisions, witness, judgement, keys),
    trapped: (holdups) => trappedCut(plant, formulation, decisions, holdups),
    crossing: ({ loop, given }, keys) =>
      clause(
        current(loop.valve, keys),
        given.flatMap((id) => tasksOf(plant.flows[id].name, frees)),
      ),
    idleTpm: (judgement, tpm, keys) => idleTpmCut(plant, formulation, decisions, judgement, tpm, keys),
    held: (flows, { wiring }, keys) =>
      clause(
        flows.flatMap(({ id, name }) => {
          const role = wiring.roles[id];
          const isPaired = role.kind === "loop" && role.loop.variable.kind !== "flow";
          return isPaired
            ? decisions.exempt(decisions.variableNamed.get(role.loop.name), WITH_LOOP)
            : decisions.current(name, keys);
        }),
        [],
      ),
    uselessLoops: (components, judgement, keys) =>
      uselessLoopsCut(plant, formulation, decisions, components, judgement, keys),
    together: (loops, keys) =>
      clause(
        loops.flatMap(({ valve }) => current(valve, keys)),
        [],
      ),
    sameDrops: (drops, judgement, keys) => sameDropsCut(plant, formulation, decisions, drops, judgement, keys),
    supersets: (keys) => supersetsCut(formulation, keys),
  };
}
