/** Turns the checker's reasons for refusing one structure into cuts that bar every structure with the same fault. */

import { exactModel } from "../balances/linear.js";
import { responseTo } from "../balances/steady-gain.js";
import { across, acrossFree, type Crossing } from "../check/locality.js";
import type { Witness } from "../check/witness.js";
import { MODULAR } from "../math/arithmetic.js";
import { unique } from "../math/collections.js";
import { dot } from "../math/elimination.js";
import type { Cut } from "../math/ilp/program.js";
import type { Flow, Plant } from "../model/plant.js";
import { endsOf, isExternal } from "../plant/topology.js";
import type { ShortDrop } from "../rank/buffer-time.js";
import type { Variable } from "../rank/tasks.js";
import { WITH_LOOP, WITHOUT_LOOP } from "./program.js";
import { clause, type Decision, frees, type Proposal } from "./proposal.js";

/** Rule 1: one of the flows around the witness must be freed, or one of its setpoints dropped. */
export function witnessCut(proposal: Proposal, { flows }: Witness): Cut {
  const { plant, tasksOf, current, exempt, keys, judgement } = proposal;
  const [given, escapes]: Decision[][] = [[], []];
  for (const id of flows) {
    const [{ name }, role] = [plant.flows[id], judgement.wiring.roles[id]];
    if (role.kind === "given") escapes.push(...tasksOf(name, frees).filter(([group, key]) => keys[group] !== key));
    else if (role.kind === "loop") escapes.push(...exempt(role.loop.name, WITHOUT_LOOP));
    else given.push(...current([{ name }], keys));
  }
  return clause(given, escapes);
}

/** Rule 1 with local loops: something must lead out of the set. */
export function trappedCut(proposal: Proposal, holdups: number[]): Cut {
  const { plant, valves, variableNamed, tasksOf, exempt, ratios, loopsOn } = proposal;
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
        ? exempt(variable.name, WITHOUT_LOOP)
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

export const crossingCut = ({ plant, tasksOf, current, keys }: Proposal, { loop, given }: Crossing): Cut =>
  clause(
    current([{ name: loop.valve }], keys),
    given.flatMap((id) => tasksOf(plant.flows[id].name, frees)),
  );

/** The same valves would answer this TPM in the same way, however they are paired. */
export function idleTpmCut(proposal: Proposal, tpm: Flow): Cut {
  const { plant, exemptions, tasksOf, current, exempt, ratios, keys } = proposal;
  const { system, wiring } = proposal.judgement;
  const change = responseTo(system, tpm);
  const model = exactModel(plant);
  const moved = plant.flows.filter((flow) => flow !== tpm && change[flow.id] !== 0);
  const drifting = [...exemptions.keys()].filter(
    ({ name, controlled }) => dot(MODULAR, model.sensor({ name, variable: controlled }), change) !== 0,
  );
  const tied = plant.flows.filter(({ id }) => wiring.roles[id].kind === "ratio" && change[id] !== 0);
  return clause(current([tpm, ...tied], keys), [
    ...moved.flatMap(({ name }) => tasksOf(name, (task, flow) => !frees(task, flow))),
    ...drifting.flatMap(({ name }) => exempt(name, WITH_LOOP)),
    ...ratios.filter(([group, key]) => keys[group] !== key),
  ]);
}

/** What these flows' equations hold may not all be held again, by whichever valves. */
export const heldCut = ({ exempt, current, keys, judgement }: Proposal, flows: Flow[]): Cut =>
  clause(
    flows.flatMap((flow) => {
      const role = judgement.wiring.roles[flow.id];
      const isPaired = role.kind === "loop" && role.loop.variable.kind !== "flow";
      return isPaired ? exempt(role.loop.name, WITH_LOOP) : current([flow], keys);
    }),
  );

/** Bars the local designs without ratios in which these drops take the same course. */
export function sameDropsCut({ plant, exemptions, current, keys, judgement }: Proposal, drops: ShortDrop[]): Cut {
  const { wiring } = judgement;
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
  return clause([...current(valves, keys), ...loose]);
}

/** No design may be this one with further loops. */
export function supersetsCut({ valves, exemptions, keys }: Proposal): Cut {
  const busy = valves.flatMap(({ tasks }, group): Decision[] =>
    tasks[keys[group]].kind === "unused" ? [] : [[group, keys[group]]],
  );
  const loose = [...exemptions].filter(
    ([{ controlled }, group]) => controlled.kind === "inventory" && keys[group] === WITHOUT_LOOP,
  );
  return clause([...busy, ...loose.map(([, group]): Decision => [group, WITHOUT_LOOP])]);
}

const carries = ({ point }: Plant, { id }: Flow, component: number): boolean =>
  (point.componentFlows[id].get(component) ?? 0) > 0.01 * point.massFlows[id];

/**
 * Where these components drift, further loops are of use only if they measure one, or move a valve that feeds or removes
 * one, or what a reaction turns it into. The ratios must stay as they are, since the drift may be their doing.
 */
export function uselessLoopsCut(proposal: Proposal, components: number[]): Cut {
  const { plant, exemptions, tasksOf, current, ratios, keys } = proposal;
  const { tpm, loops, roles } = proposal.judgement.wiring;
  const isUseful = ({ controlled }: Variable): boolean =>
    controlled.kind === "composition"
      ? components.includes(controlled.component)
      : controlled.kind !== "inventory" || controlled.holdup.kind !== "pressure";
  const optional = [...exemptions].map(([variable, group]) => ({ variable, group, isHeld: keys[group] === WITH_LOOP }));
  const reacting = plant.reactions.filter(({ yields }) => components.some((c) => yields.has(c)));
  const linked = [...components, ...reacting.flatMap(({ yields }) => [...yields.keys()])];
  const ways = plant.flows.filter(
    (flow) => isExternal(flow) && roles[flow.id].kind === "given" && linked.some((c) => carries(plant, flow, c)),
  );
  const isTaken = ([group, key]: Decision): boolean => keys[group] === key;
  const moving = loops.filter(({ flow }) => flow && roles[flow.id].kind === "loop");
  const kept = [
    ...current(tpm ? [tpm] : [], keys),
    ...ratios.filter(isTaken),
    ...optional.filter(({ isHeld }) => isHeld).map(({ group }): Decision => [group, WITH_LOOP]),
  ];
  const { terms } = clause(
    [...kept, ...moving.flatMap(({ valve }) => tasksOf(valve, frees))],
    [
      ...optional
        .filter(({ variable, isHeld }) => !isHeld && isUseful(variable))
        .map(({ group }): Decision => [group, WITH_LOOP]),
      ...ways.flatMap(({ name }) => tasksOf(name, frees)),
      ...ratios.filter((ratio) => !isTaken(ratio)),
    ],
  );
  // A valve takes one task, so each of those that move counts once.
  return { terms, max: kept.length + moving.length - 1 };
}
