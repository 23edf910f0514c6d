/** One solution of the ILP, and the means to name its decisions in a cut. */

import type { Judgement } from "../check/judge.js";
import type { Cut } from "../math/ilp/program.js";
import type { Flow, Plant } from "../model/plant.js";
import type { Structure } from "../model/spec.js";
import type { Task, Variable } from "../rank/tasks.js";
import type { Formulation } from "./program.js";
import type { SearchSpec } from "./spec.js";

export type Decision = [group: number, key: number];

/** Looks up the ILP's decisions by what they mean. */
export interface Decisions {
  variableNamed: Map<string, Variable>;
  /** A valve's tasks of some kind. */
  tasksOf(valve: string, wanted: (task: Task, flow?: Flow) => boolean): Decision[];
  /** The tasks that these valves have in a solution. */
  current(valves: { name: string }[], keys: number[]): Decision[];
  /** That a variable which may go without a loop has one, or has none. */
  exempt(variable: string, key: number): Decision[];
  /** Every ratio and manual valve. */
  ratios: Decision[];
  loopsOn: Map<Variable, Decision[]>;
}

/** What all the proposals of one search share. */
export interface SearchContext extends Formulation, Decisions {
  plant: Plant;
  spec: SearchSpec;
}

export interface Proposal extends SearchContext {
  /** The option taken in each group of the ILP. */
  keys: number[];
  structure: Structure;
  judgement: Judgement;
}

export function decisionsOf({ valves, variables, exemptions }: Formulation): Decisions {
  const groupOf = new Map(valves.map(({ name }, group) => [name, group]));
  const variableNamed = new Map(variables.map((variable) => [variable.name, variable]));
  const inGroup = (group: number | undefined, key: number): Decision[] => (group === undefined ? [] : [[group, key]]);
  const loopsOn = new Map<Variable, Decision[]>(variables.map((variable) => [variable, []]));
  const ratios: Decision[] = [];
  valves.forEach(({ tasks }, group) => {
    tasks.forEach((task, key) => {
      if (task.kind === "loop") loopsOn.get(task.variable)?.push([group, key]);
      else if (task.kind === "ratio" || task.kind === "manual") ratios.push([group, key]);
    });
  });
  return {
    variableNamed,
    tasksOf(name, wanted) {
      const group = groupOf.get(name);
      const valve = valves[group ?? -1];
      return valve?.tasks.flatMap((task, key) => (wanted(task, valve.flow) ? inGroup(group, key) : [])) ?? [];
    },
    current: (named, keys) => named.flatMap(({ name }) => inGroup(groupOf.get(name), keys[groupOf.get(name) ?? -1])),
    exempt: (name, key) => inGroup(exemptions.get(variableNamed.get(name) as Variable), key),
    ratios,
    loopsOn,
  };
}

/** "If all of `given` hold, at least one of `escapes` must." */
export function clause(given: Decision[], escapes: Decision[] = []): Cut {
  const terms = (decisions: Decision[], coefficient: number): Cut["terms"] =>
    Array.from(new Map(decisions.map((each) => [each.join(), each])).values(), (each) => [...each, coefficient]);
  const held = terms(given, 1);
  return { terms: [...held, ...terms(escapes, -1)], max: held.length - 1 };
}

/** Whether a task lets the valve's flow move with the plant. */
export function frees(task: Task, flow?: Flow): boolean {
  if (task.kind !== "loop") return task.kind === "ratio" || task.kind === "manual";
  const { controlled } = task.variable;
  return controlled.kind !== "objective" && !(controlled.kind === "flow" && controlled.flow === flow);
}
