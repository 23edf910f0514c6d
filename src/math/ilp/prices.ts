/**
 * Reduced costs. Charging each option a price for what it puts into an equation changes every solution's cost by the
 * same amount, so any whole prices keep the ranking exact. Those of the linear relaxation make the options that no
 * good solution takes look dear by themselves.
 */
import { range } from "../collections.js";
import type { Backend, Constraint, Terms } from "./backend.js";
import { type Column, compareCosts, reduceCosts } from "./costs.js";
import type { Pace } from "./pace.js";
import type { Option, Program } from "./program.js";
import { optionsOf, Reach, type Table, tabulate, termsOf } from "./table.js";

export interface Priced {
  /** The same solutions in the same order, with more groups at the end. Each group has an option at no cost. */
  program: Program;
  /** The original cost of a solution. */
  restore(cost: number[]): number[];
}

/** Prices are mostly halves, thirds and quarters, so costs are multiplied by this before the prices are rounded. */
const DENOMINATOR = 12;
const MAX_SLACK = 64;

/** Without a back end that gives prices, they are all 0. Undefined if the relaxation seems to have no solution. */
export async function reprice(original: Table, backend: Backend, pace: Pace): Promise<Priced | undefined> {
  const { program, slackRows } = withSlacks(original);
  const table = tabulate(program);
  const { base, columns } = reduceCosts(table);
  const groups = range(table.groups).map((group) => optionsOf(table, group));
  const options = Array.from(table.key, (key, option): Option => ({ key, cost: [], terms: termsOf(table, option) }));
  const shifts: { scale: number; offset: number }[] = [];
  // Each column is priced among the options that the columns before it leave at no cost.
  let candidates = groups;
  for (const column of columns) {
    await pace.pause();
    const relaxed = backend.relax?.(relaxation(table, options, candidates, column));
    if (backend.relax && !relaxed && candidates === groups) return undefined;
    const { scale, prices } = wholePrices(table, options, column, relaxed?.prices ?? []);
    let offset = prices.reduce((sum, price, row) => (price ? sum + price * table.rows[row].min : sum), 0);
    const reduced = options.map(({ terms }, option) =>
      terms.reduce((sum, [row, value]) => sum - prices[row] * value, scale * column.values[option]),
    );
    for (const group of groups) {
      for (const option of group) options[option].cost.push(reduced[option]);
      const best = group.reduce((a, b) => (compareCosts(options[b].cost, options[a].cost) < 0 ? b : a));
      for (const option of group) options[option].cost[shifts.length] -= reduced[best];
      offset += reduced[best];
    }
    shifts.push({ scale, offset });
    candidates = candidates.map((group) =>
      group.filter((option) => options[option].cost[shifts.length - 1] <= 0 || (relaxed?.values[option] ?? 0) > 0),
    );
  }
  // A slack without a price would only make the diagram wider.
  const rows = table.rows.slice();
  const kept = groups.filter((group, index) => {
    const row = slackRows[index - original.groups];
    if (row === undefined || group.some((option) => options[option].cost.some(Boolean))) return true;
    rows[row] = original.rows[row];
    return false;
  });
  return {
    program: { rows, groups: kept.map((group) => group.map((option) => options[option])) },
    restore(reduced) {
      const cost = base.slice();
      columns.forEach(({ entry, unit }, i) => {
        cost[entry] += unit * ((reduced[i] + shifts[i].offset) / shifts[i].scale);
      });
      return cost;
    },
  };
}

/** Only equations can be priced, so each inequality of a small range becomes one, with a group for its slack. */
function withSlacks(table: Table): { program: Program; slackRows: number[] } {
  const { rowLow, rowHigh } = new Reach(table);
  const groups = range(table.groups).map((group) =>
    optionsOf(table, group).map((at) => ({ key: table.key[at], cost: table.cost[at], terms: termsOf(table, at) })),
  );
  const cost = (table.cost[0] ?? []).map(() => 0);
  const slackRows: number[] = [];
  const rows = table.rows.map(({ min, max }, row) => {
    const top = Math.floor(Math.min(max, rowHigh[row]));
    const most = top - Math.ceil(Math.max(min, rowLow[row]));
    if (min === max || most < 0 || most > MAX_SLACK) return { min, max };
    groups.push(range(most + 1).map((slack) => ({ key: 0, cost, terms: [[row, slack]] })));
    slackRows.push(row);
    return { min: top, max: top };
  });
  return { program: { groups, rows }, slackRows };
}

/** The table's equations, at their own places, and then one for each group. */
function relaxation(table: Table, options: Option[], candidates: number[][], { values }: Column) {
  const constraints: Constraint[] = table.rows.map(({ min, max }) => ({ terms: [], min, max }));
  const objective: Terms = [];
  for (const group of candidates) {
    constraints.push({ terms: group.map((option) => [option, 1]), min: 1, max: 1 });
    for (const option of group) {
      objective.push([option, values[option]]);
      for (const [row, value] of options[option].terms) {
        if (table.rows[row].min === table.rows[row].max) constraints[row].terms.push([option, value]);
      }
    }
  }
  return { objective, constraints };
}

/** The finest rounding under which every sum stays exact. */
function wholePrices({ rows }: Table, options: Option[], column: Column, prices: number[]) {
  for (const scale of [DENOMINATOR, 1]) {
    const whole = rows.map(({ min, max }, row) => (min === max ? Math.round(scale * (prices[row] ?? 0)) : 0));
    let most = scale * column.most;
    for (const [row, price] of whole.entries()) if (price) most += Math.abs(price * rows[row].min);
    for (const { terms } of options) for (const [row, value] of terms) most += Math.abs(whole[row] * value);
    if (4 * most < Number.MAX_SAFE_INTEGER) return { scale, prices: whole };
  }
  return { scale: 1, prices: rows.map(() => 0) };
}
