/** Which of a column's impurities come back to it, and by which streams. */
import { REALS } from "../math/arithmetic.js";
import { sum } from "../math/collections.js";
import { addTo, eliminate, type Sparse, solve } from "../math/elimination.js";
import { reachable } from "../math/graph.js";
import { bulkOf, flowsOf, holdupAt } from "../model/phases.js";
import { type Flow, type Holdup, OUTSIDE, type Unit } from "../model/plant.js";
import { listsEnds } from "../units/column-equations.js";
import { listedAt, outletsOf, poolsFed } from "./pools.js";
import { isProduct, type Network, poolOf, recycleLabels } from "./topology.js";

/**
 * Break-through is no way out, so an end's impurity carries no mass. The exception is one that mostly comes back to
 * the column by its listed routes. It travels only along the streams that lead back.
 */
export function returningBreakthrough(
  network: Network,
  column: Unit,
  present: Set<number>[],
  totals: number[],
  carriers: (pool: number, component: number) => Flow[],
): [Flow, number][] {
  return (["top", "bottom"] as const).flatMap((port) => {
    const end = holdupAt(network, column, port);
    const other = holdupAt(network, column, port === "top" ? "bottom" : "top");
    const impurities = [...present[bulkOf(column)]].filter(
      (c) => listedAt(network, other, c) && !listedAt(network, end, c),
    );
    return impurities.flatMap((c) =>
      streamsBack(network, end, totals, (pool) => carriers(pool, c)).map((flow): [Flow, number] => [flow, c]),
    );
  });
}

/** The streams that lead from a column's end back to the column; none unless more than half of the flow does come back. */
function streamsBack(network: Network, end: Holdup, totals: number[], next: (pool: number) => Flow[]): Flow[] {
  const home = poolOf(network, end.id);
  const first = flowsOf(network, [end], "outflows").filter((flow) => !flow.input && !flow.draw);
  const onward = (flow: Flow): number[] => poolsFed(network, flow).filter((pool) => pool !== home);
  const pools = [OUTSIDE, ...reachable(first.flatMap(onward), (pool) => next(pool).flatMap(onward))];
  const place = new Map(pools.map((pool, at) => [pool, at]));
  const outletsOf = (pool: number): Flow[] => (pool === OUTSIDE ? first : next(pool));
  // The chance of coming back from each pool, as in a Markov chain; the first entry stands for the column's end.
  const right: Sparse = new Map();
  const rows = pools.map((pool, at) => {
    const row: Sparse = new Map([[at, 1 + 1e-9]]);
    const outflow = sum(outletsOf(pool).map(({ id }) => totals[id]));
    for (const flow of outflow > 0 ? outletsOf(pool) : []) {
      const fed = poolsFed(network, flow);
      for (const head of fed) {
        const share = totals[flow.id] / outflow / fed.length;
        if (head === home) addTo(REALS, right, at, share);
        else addTo(REALS, row, place.get(head) as number, -share);
      }
    }
    return row;
  });
  const chance = solve(eliminate(REALS, rows, rows.length), right);
  if (chance[0] <= 0.5) return [];
  const returns = (pool: number): boolean => pool === home || chance[place.get(pool) as number] > 1e-9;
  return pools.flatMap(outletsOf).filter((flow) => !isProduct(flow) && poolsFed(network, flow).every(returns));
}

/** Sets `isRecycled` at the top and bottom of each column without lists, once the nominal flows are known. */
export function markRecycledEnds(network: Network): void {
  const ends = network.holdups.filter(
    ({ unit, port }) => network.units[unit].hasProfile && !listsEnds(network.units[unit]) && port !== "vent",
  );
  if (ends.length === 0) return;
  const outlets = outletsOf(network);
  const totals = network.flows.map(({ nominal }) => nominal);
  const recycles = recycleLabels(network);
  for (const end of ends.filter(({ id }) => recycles[id] !== undefined)) {
    end.isRecycled = streamsBack(network, end, totals, (pool) => outlets.get(pool) ?? []).length > 0;
  }
}
