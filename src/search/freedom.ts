/**
 * Degrees of freedom, as cuts. Beyond the balances and the loops that every design has, a structure holds some flows,
 * setpoints and ratios. Leaving the TPM aside, those and the main feed must be independent, and leave nothing open.
 * A witness bars one set that is not. These cuts bar at once all that can be drawn from the same part of the plant:
 * they are the rank inequalities of the matroid (Edmonds 1970).
 */

import { exactModel } from "../balances/linear.js";
import { flowEquation } from "../balances/steady-gain.js";
import { throughputFlows } from "../check/throughput.js";
import { genericValues, MODULAR } from "../math/arithmetic.js";
import { cached } from "../math/collections.js";
import { dependencies, dot, eliminate, nullVectors, type Sparse, solve } from "../math/elimination.js";
import type { Cut } from "../math/ilp/program.js";
import type { Plant } from "../model/plant.js";
import { isTankNetwork } from "../plant/topology.js";
import { wiringOf } from "../structure/wiring.js";
import { type Formulation, WITH_LOOP } from "./program.js";
import { type Decision, frees } from "./proposal.js";
import type { SearchSpec } from "./spec.js";

const MOST_CUTS = 25;

/** Something that a structure may hold, and the decisions that hold it. No two of those can be taken together. */
interface Specification {
  row: Sparse;
  decisions: Decision[];
}

/** Its rows are on the freedom that is left once the equations common to all structures are met. */
interface Freedom {
  holds: Specification[];
  feed: Sparse;
  size: number;
}

function freedomOf(plant: Plant, { valves, variables, exemptions }: Formulation): Freedom {
  const model = exactModel(plant);
  const { roles } = wiringOf(plant, {});
  const movable = new Set(valves.map(({ flow }) => flow));
  const common = [
    ...model.states.map(({ row }, at) => model.conserved.get(at) ?? row),
    ...plant.flows.filter((flow) => !movable.has(flow)).map((flow) => flowEquation(model, flow, roles[flow.id])),
  ];
  const holds: Specification[] = [];
  for (const variable of variables.filter(({ controlled }) => controlled.kind !== "objective")) {
    const row = model.sensor({ name: variable.name, variable: variable.controlled });
    const group = exemptions.get(variable);
    if (group === undefined) common.push(row);
    else holds.push({ row, decisions: [[group, WITH_LOOP]] });
  }
  for (const [group, { name, flow, tasks }] of valves.entries()) {
    if (!flow) continue;
    const given: Specification = { row: flowEquation(model, flow, { kind: "given" }), decisions: [] };
    holds.push(given);
    for (const [key, task] of tasks.entries()) {
      if (task.kind === "ratio") {
        const role = wiringOf(plant, { ratios: { [name]: task.ratio } }).roles[flow.id];
        holds.push({ row: flowEquation(model, flow, role), decisions: [[group, key]] });
      } else if (task.kind !== "tpm" && !frees(task, flow)) given.decisions.push([group, key]);
    }
  }
  const feed = new Map(throughputFlows(plant).map(({ id }) => [id, 1]));
  const matrix = [...common, feed, ...holds.map(({ row }) => row)];
  const { rows } = eliminate(MODULAR, matrix, model.balances.variables.length, {
    rows: common.length,
    hasColumn: () => true,
  });
  const places = new Map<number, number>();
  const [left, ...rest] = rows
    .from(common.length)
    .map((row): Sparse => new Map([...row].map(([at, value]) => [cached(places, at, () => places.size), value])));
  return { feed: left, holds: holds.map((hold, at) => ({ ...hold, row: rest[at] })), size: places.size };
}

const termsOf = (holds: Specification[], coefficient: number): Cut["terms"] =>
  holds.flatMap(({ decisions }) => decisions.map(([group, key]): Cut["terms"][0] => [group, key, coefficient]));

/** Of all that these rows settle, no more can be held than their rank; one fewer if they settle the main feed. */
function noMoreThanRank({ holds, feed, size }: Freedom, rows: Sparse[]): Cut {
  const elimination = eliminate(MODULAR, rows, size);
  const change = solve(elimination, new Map(), genericValues(4));
  const isSettled = (row: Sparse): boolean => dot(MODULAR, row, change) === 0;
  const settled = holds.filter(({ row }) => isSettled(row));
  return { terms: termsOf(settled, 1), max: elimination.pivots.length - Number(isSettled(feed)) };
}

function cutsOn(freedom: Freedom, keys: number[]): Cut[] {
  const { holds, feed, size } = freedom;
  const held = holds.filter(({ decisions }) => decisions.some(([group, key]) => keys[group] === key));
  let rows = [feed, ...held.map(({ row }) => row)];
  const whole = eliminate(MODULAR, rows, size);
  if (whole.pivots.length === rows.length) return [];
  // Two parts that each settle the feed also clash with each other. Sets with the feed come first, being the smaller.
  const cuts: Cut[] = [];
  for (let elimination = whole; cuts.length < MOST_CUTS; elimination = eliminate(MODULAR, rows, size)) {
    const clashes = dependencies(elimination).sort((a, b) => Number(b.has(0)) - Number(a.has(0)) || a.size - b.size);
    if (clashes.length === 0) break;
    const members = [...clashes[0].keys()].sort((a, b) => a - b);
    const clashing = members.map((at) => rows[at]);
    cuts.push(noMoreThanRank(freedom, clashing));
    rows = rows.toSpliced(members.at(-1) as number, 1);
  }
  // What is held twice in one place is missing in another: something that can drift there must be held.
  for (const drift of nullVectors(whole).slice(0, MOST_CUTS)) {
    const moved = holds.filter(({ row }) => dot(MODULAR, row, drift) !== 0);
    cuts.push({ terms: termsOf(moved, -1), max: -1 });
  }
  return cuts;
}

/** The cuts that a solution's keys break. Among plain tanks, the ILP's own rows already do this work. */
export function degreesOfFreedom(plant: Plant, spec: SearchSpec, formulation: Formulation): (keys: number[]) => Cut[] {
  const usual = spec.tpms && !spec.repairing && !spec.reserved && !spec.idleTpm;
  if (isTankNetwork(plant) || !usual || formulation.variables.some(({ controlled }) => controlled.kind === "flow"))
    return () => [];
  const freedom = freedomOf(plant, formulation);
  return (keys) => cutsOn(freedom, keys);
}
