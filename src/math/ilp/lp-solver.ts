/**
 * javascript-lp-solver as a back end. Its own branch and bound calls feasible programs infeasible, and can run for
 * ever, so it solves only the relaxations here, and none of its answers is taken on trust: a solution is checked in
 * whole numbers, and a branch is dropped only on a proof that it is empty (Farkas' lemma).
 */
import { type Backend, type Model, type Terms, valueOfTerms } from "./backend.js";
import type { Pace } from "./pace.js";

interface Library {
  Solve(model: object): Record<string, number | undefined>;
}

/** The sum of the terms is at most `max`. */
interface Limit {
  terms: Terms;
  max: number;
}

interface Box {
  low: number[];
  high: number[];
}

export async function loadLpSolver(): Promise<Backend> {
  const library = (await import("javascript-lp-solver")).default as unknown as Library;
  return { radix: 1024, solve: (model, pace) => branchAndBound(library, model, pace) };
}

async function branchAndBound(library: Library, model: Model, pace: Pace): Promise<number[] | undefined> {
  const { upper, objective } = model;
  const better: Limit = { terms: objective, max: Infinity };
  const limits = [better];
  for (const { terms, min, max } of model.constraints) {
    if (max < Infinity) limits.push({ terms, max });
    if (min > -Infinity) limits.push({ terms: terms.map(([variable, value]) => [variable, -value]), max: -min });
  }
  let best: number[] | undefined;
  const boxes: Box[] = [{ low: upper.map(() => 0), high: upper.slice() }];
  for (let box = boxes.pop(); box; box = boxes.pop()) {
    await pace.pause();
    if (!tighten(limits, box)) continue;
    const { low, high } = box;
    const room = high.map((max, variable) => max - low[variable]);
    const open = openLimits(limits, box);
    const step = room.some(Boolean) ? relaxation(library, objective, open, room) : room;
    const point = low.map((min, variable) => min + Math.max(0, Math.min(room[variable], step?.[variable] ?? 0)));
    const whole = point.map(Math.round);
    if (limits.every(({ terms, max }) => valueOfTerms(terms, whole) <= max)) {
      best = whole;
      better.max = valueOfTerms(objective, whole) - 1;
      boxes.push(box);
    } else if (step || !provedEmpty(library, open, room)) {
      const doubt = point.map((value, variable) => (room[variable] ? Math.abs(value - whole[variable]) : -1));
      const variable = doubt.indexOf(doubt.reduce((a, b) => Math.max(a, b)));
      const split = Math.min(Math.floor(point[variable]), high[variable] - 1);
      boxes.push({ low: low.slice(), high: high.with(variable, split) }, { low: low.with(variable, split + 1), high });
    }
  }
  return best;
}

/** Shrinks the box to what the limits allow, one at a time. False if nothing is left. */
function tighten(limits: Limit[], { low, high }: Box): boolean {
  for (let changed = true; changed; ) {
    changed = false;
    for (const { terms, max } of limits) {
      let slack = max;
      for (const [variable, value] of terms) slack -= value * (value > 0 ? low[variable] : high[variable]);
      if (slack < 0) return false;
      for (const [variable, value] of terms) {
        const room = Math.floor(slack / Math.abs(value));
        if (room >= high[variable] - low[variable]) continue;
        if (value > 0) high[variable] = low[variable] + room;
        else low[variable] = high[variable] - room;
        changed = true;
      }
    }
  }
  return true;
}

/** The limits that can still fail, on the steps from the box's low corner, scaled to coefficients of at most 1. */
function openLimits(limits: Limit[], { low, high }: Box): Limit[] {
  return limits.flatMap(({ terms, max }): Limit[] => {
    if (terms.reduce((sum, [at, value]) => sum + value * (value > 0 ? high[at] : low[at]), 0) <= max) return [];
    const free = terms.filter(([variable]) => low[variable] < high[variable]);
    const scale = free.reduce((most, [, value]) => Math.max(most, Math.abs(value)), 1);
    return [{ terms: free.map(([at, value]) => [at, value / scale]), max: (max - valueOfTerms(terms, low)) / scale }];
  });
}

/** The library's answer to: minimise over 0 ≤ x ≤ upper, within the limits. */
function relaxation(library: Library, objective: Terms, limits: Limit[], upper: number[]): number[] | undefined {
  const constraints: Record<string, { max: number }> = {};
  const variables: Record<string, Record<string, number>> = {};
  upper.forEach((max, variable) => {
    if (max > 0) variables[`x${variable}`] = {};
    if (max === 0 || max === Infinity) return;
    variables[`x${variable}`][`u${variable}`] = 1;
    constraints[`u${variable}`] = { max };
  });
  for (const [variable, value] of objective) if (upper[variable] > 0) variables[`x${variable}`].cost = value;
  limits.forEach(({ terms, max }, row) => {
    // Unequal easings break the ties on which the library cycles.
    constraints[`r${row}`] = { max: max + 1e-7 * (1 + ((row * 0.618034) % 1)) };
    for (const [variable, value] of terms) variables[`x${variable}`][`r${row}`] = value;
  });
  const result = library.Solve({
    optimize: "cost",
    opType: "min",
    constraints,
    variables,
    options: { presolve: false },
  });
  return result.feasible ? upper.map((_, variable) => result[`x${variable}`] ?? 0) : undefined;
}

/** Seeks weights under which the sum of the limits fails everywhere in the box, and checks them. */
function provedEmpty(library: Library, limits: Limit[], room: number[]): boolean {
  const objective: Terms = limits.map(({ max }, row) => [row, max]);
  const upper = limits.map(() => 1);
  const columns: Limit[] = room.map(() => ({ terms: [], max: 0 }));
  limits.forEach(({ terms }, row) => {
    for (const [variable, value] of terms) columns[variable].terms.push([row, -value]);
  });
  const dual = columns.flatMap(({ terms }, variable): Limit[] => {
    if (terms.length === 0) return [];
    const shortfall = upper.push(Infinity) - 1;
    objective.push([shortfall, room[variable]]);
    return [{ terms: [...terms, [shortfall, -1]], max: 0 }];
  });
  const weights = relaxation(library, objective, dual, upper)?.map((weight) => Math.min(1, Math.max(0, weight)));
  if (!weights) return false;
  const most = columns.reduce((sum, { terms }, at) => sum + room[at] * Math.max(0, valueOfTerms(terms, weights)), 0);
  return most + valueOfTerms(objective.slice(0, limits.length), weights) < -1e-6;
}
