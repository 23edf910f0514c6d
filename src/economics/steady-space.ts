/** Every steady state that the valves can bring about: the balances, with nothing held but what has no economic effect. */
import { exactModel, type LinearModel } from "../balances/linear.js";
import { measurement } from "../balances/measure.js";
import { flowEquation } from "../balances/steady-gain.js";
import { throughputFlows } from "../check/throughput.js";
import { MODULAR, REALS } from "../math/arithmetic.js";
import { ascending, groupBy, largest } from "../math/collections.js";
import { dependencies, eliminate, type Sparse } from "../math/elimination.js";
import { algebraOf, differentiate, type Expr, evaluate, type Tangent, variable } from "../math/expression.js";
import { connectedParts } from "../math/graph.js";
import type { Equation, Space } from "../math/surface.js";
import type { Flow, Holdup, Plant } from "../model/plant.js";
import { type SteadyModel, steadyModel } from "../operability/steady-model.js";
import { InputError } from "../plant/problem.js";
import { isFeed, onlyExchangesHeat, sensedBy } from "../plant/topology.js";
import { agree, sentenceOn } from "../plant/wording.js";

export interface SteadySpace {
  plant: Plant;
  model: SteadyModel;
  space: Space;
  /** The flow that measures the throughput. */
  feed: Flow;
  /** Those of the form "this entry has this value" are the ones that an upset changes. The first is the feed's. */
  equations: Equation[];
  /** The given streams that keep their flows. */
  givens: Flow[];
  /** The inventories that are not held: those whose setpoints are optimised, and those that free flows settle. */
  unheld: Holdup[];
  optimised: Holdup[];
  assumptions: string[];
}

const { sum, times, minus } = algebraOf(REALS);

function spaceOf(plant: Plant, model: SteadyModel, shifts: Set<number>): Space {
  const { variables, point } = model.balances;
  const unknowns = [...variables.keys()].filter((id) => variables[id].role !== "defined" || shifts.has(id));
  const typical = largest(point.massFlows);
  const rates = new Float64Array(model.states.length);
  return {
    unknowns,
    isLinear: model.isLinear,
    scales: model.scales.map((scale, id) => {
      if (id >= plant.flows.length) return scale;
      return model.isLinear ? typical : Math.max(scale, (plant.flows[id].nominal > 0 ? 0.01 : 0.1) * typical);
    }),
    complete: (x) => model.rates(x, rates),
    tangentsAt(x) {
      const tangents: Tangent[] = [];
      for (const id of unknowns) tangents[id] = { value: x[id], gradient: new Map([[id, 1]]) };
      const lookup = (id: number): Tangent => {
        tangents[id] ??= differentiate(REALS, (variables[id] as { expr: Expr }).expr, lookup);
        return tangents[id];
      };
      return (expr) => differentiate(REALS, expr, lookup);
    },
  };
}

/** An equation, with its gradient in exact arithmetic, by which it is told whether the others already imply it. */
interface Row extends Equation {
  exact: Sparse;
  flow?: Flow;
  holdup?: Holdup;
  /** A flow that it keeps in ratio to the throughput. */
  follower?: Flow;
  isOptional?: boolean;
}

/** A holdup matters to the cost only through a reaction. It is free to move where the file says how far it may. */
const isDecision = ({ units, spec }: Plant, holdup: Holdup): boolean =>
  units[holdup.unit].reactions.length > 0 &&
  (spec.specs?.has(holdup.variable) || (holdup.kind === "level" && holdup.volume !== undefined));

/** The first valve of each further objective that has no further input to use. */
function valvesOfObjectives({ spec, flowByName }: Plant): Flow[] {
  const taken: Flow[] = [];
  for (const { pairs } of spec.objectives) {
    const valves = [...pairs.keys()].map((name) => flowByName.get(name));
    const first = valves.includes(undefined) ? undefined : valves.find((flow) => !taken.includes(flow as Flow));
    if (first) taken.push(first);
  }
  return taken;
}

const freeFlowsOf = (plant: Plant): Flow[] =>
  plant.flows.filter((flow) => flow.kind === "free" && sensedBy(plant, flow).length > 0);

/**
 * The inventories that must move for the free flows to move. A drained level always does. Of pressures that free flows
 * join, one can be held, unless such a flow also leads to the surroundings: holding a second would fix the flow between.
 */
function floatingHoldups(plant: Plant): Set<Holdup> {
  const { holdups, units } = plant;
  const outside = holdups.length;
  const sensed = freeFlowsOf(plant).map((flow) => sensedBy(plant, flow));
  const parts = connectedParts(
    outside + 1,
    sensed.map((ids) => (ids.length === 1 ? [...ids, outside] : ids)),
  );
  const claim = (holdup: Holdup): number => {
    const { reactions, isPipe } = units[holdup.unit];
    return isDecision(plant, holdup) ? 3 : reactions.length > 0 ? 2 : isPipe ? 0 : 1;
  };
  const joined = ascending(sensed.flat()).map((id) => holdups[id]);
  const floating = new Set(joined);
  for (const [part, members] of groupBy(joined, ({ id }) => parts[id])) {
    const [held] = members.filter(({ kind }) => kind === "pressure").sort((a, b) => claim(b) - claim(a));
    if (part !== parts[outside]) floating.delete(held);
  }
  return floating;
}

/** In the order of their right to stay. */
function rowsOf(plant: Plant, model: SteadyModel, exact: LinearModel, feed: Flow, floating: Set<Holdup>): Row[] {
  const { balances, nominal } = model;
  const row = (expr: Expr, gradient: Sparse): Row => ({ expr, value: evaluate(expr, nominal), exact: gradient });
  const fixed = (flow: Flow): Row => ({ ...row(variable(flow.id), new Map([[flow.id, 1]])), flow });
  const free = freeFlowsOf(plant);
  const drained = new Set(free.flatMap((flow) => sensedBy(plant, flow)));
  const utilities = plant.flows.filter(
    (flow) => isFeed(flow) && flow.kind === "valve" && flow !== feed && onlyExchangesHeat(plant, flow),
  );
  const held = plant.holdups.filter((holdup) => !isDecision(plant, holdup) && !floating.has(holdup));
  const inRatio = (flow: Flow): Row => ({
    ...row(
      minus(variable(flow.id), times(nominal[flow.id] / nominal[feed.id], variable(feed.id))),
      flowEquation(exact, flow, { kind: "ratio", ratio: { flow, to: feed, plus: [] } }),
    ),
    follower: flow,
  });
  const optional = [
    ...plant.flows.filter((flow) => flow !== feed && flow.kind !== "valve" && !free.includes(flow)).map(fixed),
    ...utilities.map(inRatio),
    ...held
      .sort((a, b) => Number(drained.has(a.id)) - Number(drained.has(b.id)))
      .map((holdup): Row => {
        const measured = { kind: "inventory", holdup } as const;
        const own = row(
          measurement(balances, plant, measured),
          exact.sensor({ name: holdup.variable, variable: measured }),
        );
        const { min = 0, max = 100 } = plant.spec.specs?.get(holdup.variable) ?? {};
        return { ...own, holdup, value: Math.min(max, Math.max(min, own.value)) };
      }),
    ...valvesOfObjectives(plant).map(inRatio),
  ];
  return [
    fixed(feed),
    ...model.states.map(({ column }, at) => {
      const amount = model.conserved.get(at);
      const expr = amount
        ? sum([...amount].map(([id, weight]) => times(weight, variable(id))))
        : (balances.variables[column] as { derivative: Expr }).derivative;
      return row(expr, exact.conserved.get(at) ?? exact.states[at].row);
    }),
    ...free.map((flow) =>
      row(minus(variable(flow.id), balances.freeFlow(flow)), flowEquation(exact, flow, { kind: "free" })),
    ),
    ...optional.map((each) => ({ ...each, isOptional: true })),
  ];
}

/** Drops the optional rows that those before them imply. Undefined where a balance itself is implied, and so cannot be kept. */
function independentRows(rows: Row[], columns: number): Row[] | undefined {
  const gradients = rows.map(({ exact }) => exact);
  const implied = dependencies(eliminate(MODULAR, gradients, columns)).map((weights) => rows[largest(weights.keys())]);
  if (implied.length === 0) return rows;
  const rest = rows.filter((row) => !implied.includes(row));
  return implied.every(({ isOptional }) => isOptional) ? independentRows(rest, columns) : undefined;
}

export function steadySpaceOf(plant: Plant): SteadySpace {
  const [feed] = throughputFlows(plant);
  if (!(feed?.nominal > 0))
    throw new InputError([
      { cause: "The plant has no throughput to optimise at.", remedy: "Give the main feed a flow." },
    ]);
  const [model, exact] = [steadyModel(plant), exactModel(plant)];
  const floating = floatingHoldups(plant);
  const all = rowsOf(plant, model, exact, feed, floating);
  const rows = independentRows(all, exact.balances.variables.length);
  if (!rows || (rows !== all && plant.deadEnds.length > 0)) {
    const cause = `No valves can keep the balances as ${feed.name} changes.`;
    throw new InputError([{ cause, remedy: "Run design, which says what is missing." }]);
  }
  const kept = new Set(rows);
  const following = all.flatMap((row) => (row.flow && !kept.has(row) ? [row.flow] : []));
  const followers = rows.flatMap(({ follower }) => follower ?? []);
  const held = new Set(rows.map(({ holdup }) => holdup));
  const unheld = plant.holdups.filter((holdup) => !held.has(holdup));
  const shifts = [...model.feedShifts.values()].flatMap((byComponent) => [...byComponent.values()]);
  return {
    plant,
    model,
    space: spaceOf(plant, model, new Set(shifts)),
    feed,
    equations: [
      ...rows.map(({ expr, value }) => ({ expr, value })),
      ...shifts.map((id) => ({ expr: variable(id), value: 0 })),
    ],
    givens: rows.slice(1).flatMap(({ flow }) => flow ?? []),
    unheld,
    optimised: unheld.filter((holdup) => isDecision(plant, holdup) && !floating.has(holdup)),
    assumptions: [
      ...sentenceOn(
        following,
        (names) => `The given ${agree(following, "flow", "flows")} of ${names} must follow the throughput.`,
      ),
      ...sentenceOn(
        followers,
        (names) =>
          `The balances do not say what ${names} ${agree(followers, "is for, so it keeps its", "are for, so they keep their")} ratio to the throughput.`,
      ),
    ],
  };
}
