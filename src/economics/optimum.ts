/** The best steady state at one throughput, and the steady state of the greatest throughput. */
import { REALS } from "../math/arithmetic.js";
import { memoised, sum } from "../math/collections.js";
import { algebraOf, type Expr, evaluate, variable } from "../math/expression.js";
import { minimiseOnSurface, type Solution } from "../math/nonlinear-program.js";
import { type Chart, chartAt, type Equation, reach } from "../math/surface.js";
import { norm, remainder, unit } from "../math/vectors.js";
import type { Plant } from "../model/plant.js";
import { InputError } from "../plant/problem.js";
import { type Constraint, constraintsOf } from "./constraints.js";
import { costOf, priceOf } from "./cost.js";
import { type SteadySpace, steadySpaceOf } from "./steady-space.js";

export interface Economics extends SteadySpace {
  cost: Expr;
  /** The cost in units of `costScale`, which is about what the valves can change it by. */
  scaledCost: Expr;
  costScale: number;
  constraints: Constraint[];
  /** At the file's own flows. */
  start: Chart;
}

export interface Optimum extends Solution {
  throughput: number;
  /** The constraints at their bounds, but for those that no valve can move. */
  active: Constraint[];
  /** As many of those as are independent, the dearest first. */
  held: Constraint[];
  /** The constraints with a multiplier: those that cost something, or that are in conflict. */
  binding: Map<Constraint, number>;
  unconstrained: number;
}

/** A flow that the optimum raises this many times may be on its way to infinity. */
const SUSPECT_GROWTH = 5;

const { times } = algebraOf(REALS);

export const economicsOf = memoised((plant: Plant): Economics => {
  const steady = steadySpaceOf(plant);
  const start = reach(steady.space, steady.equations, chartAt(steady.space, steady.equations, steady.model.nominal));
  if (!start) {
    const cause = "The balances do not settle the steady state at the file's flows.";
    throw new InputError([{ cause, remedy: "Give each stream that is meant to run a flow above zero." }]);
  }
  const cost = costOf(plant, steady.model.balances);
  const turnover = sum(plant.flows.map((flow) => Math.abs(priceOf(plant, flow)) * flow.nominal));
  const costScale = Math.max(norm(start.slopes(cost)), 1e-3 * turnover) || 1;
  return {
    ...steady,
    cost,
    costScale,
    scaledCost: times(1 / costScale, cost),
    constraints: constraintsOf(steady),
    start,
  };
});

export const throughputAt = ({ feed, model }: Economics, x: Float64Array): number =>
  x[feed.id] / model.balances.massPerAmount[feed.id];

export const equationsAt = ({ equations, feed, model }: Economics, throughput: number): Equation[] =>
  equations.with(0, { ...equations[0], value: throughput * model.balances.massPerAmount[feed.id] });

/** Where the cost leaves a choice, the flows keep their nominal proportions. */
export const inProportion = ({ model, plant, feed }: Economics, throughput: number): Float64Array =>
  model.nominal.map((value, id) => (id < plant.flows.length ? (value * throughput) / feed.nominal : value));

/** Each constraint that those before it do not imply. */
export function independent(chart: Chart, constraints: Constraint[]): Constraint[] {
  const spanned: Float64Array[] = [];
  return constraints.filter(({ slack }) => {
    const rest = remainder(unit(Float64Array.from(chart.slopes(slack))), spanned);
    return norm(rest) > 1e-6 && spanned.push(unit(rest));
  });
}

function described(economics: Economics, solution: Solution): Optimum {
  const { constraints, space } = economics;
  const { chart, multipliers, status } = solution;
  const [tight, least] = space.isLinear ? [1e-9, 1e-6] : [1e-6, 1e-4];
  const binding = new Map(
    constraints.flatMap((each, at) => {
      const isBinding = multipliers[at] > (status === "infeasible" ? 1e-3 : least);
      return isBinding ? [[each, multipliers[at]] as const] : [];
    }),
  );
  const active = constraints.filter(
    ({ slack }) => evaluate(slack, chart.x) < tight && norm(chart.slopes(slack)) > 1e-9,
  );
  const held = independent(
    chart,
    active.toSorted((a, b) => (binding.get(b) ?? 0) - (binding.get(a) ?? 0)),
  );
  const throughput = throughputAt(economics, chart.x);
  return { ...solution, throughput, active, held, binding, unconstrained: chart.basis.length - held.length };
}

/** Starts from a steady state at another throughput. Undefined where no steady state is found at this one. */
export function optimumAt(economics: Economics, throughput: number, from: Chart, halvings = 4): Optimum | undefined {
  const { space, scaledCost: cost, constraints: inequalities } = economics;
  const equations = equationsAt(economics, throughput);
  const start = reach(space, equations, from);
  const preferred = inProportion(economics, throughput);
  const found =
    start && described(economics, minimiseOnSurface({ space, cost, equations, inequalities, preferred }, start));
  if ((found && found.status !== "stalled") || halvings === 0 || space.isLinear) return found;
  const since = throughputAt(economics, from.x);
  if (Math.abs(since / throughput - 1) < 1e-9) return found;
  const midway = optimumAt(economics, (since + throughput) / 2, from, halvings - 1);
  return midway?.status === "optimal" ? optimumAt(economics, throughput, midway.chart, halvings - 1) : found;
}

export const missingLimit = ({ binding }: Optimum): Constraint | undefined =>
  [...binding.keys()].find(({ source }) => source === "missing");

/**
 * The max for want of which the cost falls without end. A cost that only levels off, as with a recycle that costs
 * nothing, lets the search stop far out at no limit. So a flow that has grown much is doubled, to see if that still pays.
 */
export function runawayLimit(economics: Economics, optimum: Optimum): Constraint | undefined {
  const { space, scaledCost: cost, constraints, model } = economics;
  const { x } = optimum.chart;
  const reached = missingLimit(optimum);
  if (reached || space.isLinear) return reached;
  const growth = ({ expr }: Constraint): number => evaluate(expr, x) / (evaluate(expr, model.nominal) || Infinity);
  const suspects = constraints.filter((each) => each.source === "missing" && growth(each) > SUSPECT_GROWTH);
  const inequalities = constraints.filter(({ source }) => source !== "missing");
  return suspects
    .sort((a, b) => growth(b) - growth(a))
    .find(({ expr }) => {
      const equations = [...equationsAt(economics, optimum.throughput), { expr, value: 2 * evaluate(expr, x) }];
      const start = reach(space, equations, chartAt(space, equations, x));
      const found = start && minimiseOnSurface({ space, cost, equations, inequalities, preferred: start.x }, start);
      return found?.status === "optimal" && evaluate(cost, found.chart.x) < evaluate(cost, x) - 1e-7;
    });
}

function withFreeThroughput(economics: Economics, cost: Expr, from: Float64Array): Optimum | undefined {
  const { space, constraints: inequalities } = economics;
  const equations = economics.equations.slice(1);
  const start = chartAt(space, equations, from);
  return (
    start && described(economics, minimiseOnSurface({ space, cost, equations, inequalities, preferred: from }, start))
  );
}

/** The steady state of the least cost, at whatever throughput. */
export const bestThroughput = (economics: Economics, from: Float64Array): Optimum | undefined =>
  withFreeThroughput(economics, economics.scaledCost, from);

/** The steady state with the greatest throughput (sign 1) or the least (sign −1), whatever it costs. */
export function extremeThroughput(economics: Economics, sign: 1 | -1, from: Float64Array): Optimum | undefined {
  const { space, feed } = economics;
  return withFreeThroughput(economics, times(-sign / space.scales[feed.id], variable(feed.id)), from);
}
