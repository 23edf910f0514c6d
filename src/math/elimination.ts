/** Gaussian elimination of sparse rows, in either number system. */
import { type Arithmetic, MODULAR } from "./arithmetic.js";
import { range } from "./collections.js";
import { Heap } from "./heap.js";
import { ColumnQueue, Users } from "./pivot-choice.js";
import { RowStore } from "./row-store.js";

/** A sparse vector: the non-zero entries by position. */
export type Sparse = Map<number, number>;

/** Below this share of the terms that made it, a floating-point entry is rounding noise. */
export const CANCELLED = 1e-14;
/** A floating-point pivot may be this much smaller than the largest in its column, to keep the rows sparse. */
const PIVOT_SLACK = 0.1;

export function addTo(arithmetic: Arithmetic, target: Sparse, at: number, value: number): void {
  const sum = arithmetic.add(target.get(at) ?? 0, value);
  if (sum === 0 || (!arithmetic.exact && Math.abs(sum) < CANCELLED * Math.abs(value))) target.delete(at);
  else target.set(at, sum);
}

/** target += factor × source */
export function addScaled(arithmetic: Arithmetic, target: Sparse, source: Sparse, factor: number): Sparse {
  if (factor !== 0) source.forEach((value, at) => void addTo(arithmetic, target, at, arithmetic.mul(factor, value)));
  return target;
}

export function dot(arithmetic: Arithmetic, row: Sparse, values: ArrayLike<number>): number {
  let sum = 0;
  row.forEach((value, at) => {
    if (values[at] !== 0) sum = arithmetic.add(sum, arithmetic.mul(value, values[at]));
  });
  return sum;
}

/** The record of a Gaussian elimination of a matrix of any shape and rank. */
export interface Elimination {
  arithmetic: Arithmetic;
  columns: number;
  /** In the order taken. Their number is the rank. */
  pivots: { row: number; column: number }[];
  /** Each row as it was left: empty unless it became a pivot row. */
  rows: RowStore;
  /** For each row, the multiples of pivot rows that were added to it: a place in `pivots` and a factor, in turn. */
  added: number[][];
}

/** Confines the pivots to a regular block. The rows after it are then left holding its Schur complement. */
export interface Block {
  rows: number;
  hasColumn(column: number): boolean;
}

const NONE: number[] = [];

/** Returns the function that adds a multiple of the pivot's row to another, which clears the pivot's column there. */
function rowAdder(exact: boolean, rows: RowStore, users: Users, width: number) {
  const { start, end } = rows;
  /** By column: where the target has its entry, if `columns` at that place agrees. */
  const places = new Int32Array(width);
  return (target: number, pivot: number, column: number, factor: number): void => {
    rows.reserve(target, rows.size(pivot));
    const { columns, values } = rows;
    const first = start[target];
    let last = end[target];
    for (let at = first; at < last; at++) places[columns[at]] = at;
    columns[places[column]] = -1;
    for (let at = start[pivot]; at < end[pivot] && factor !== 0; at++) {
      const other = columns[at];
      if (other === column) continue;
      const term = exact ? MODULAR.mul(factor, values[at]) : factor * values[at];
      const place = places[other];
      if (place >= first && place < last && columns[place] === other) {
        const sum = exact ? MODULAR.add(values[place], term) : values[place] + term;
        values[place] = sum;
        if (sum === 0 || (!exact && Math.abs(sum) < CANCELLED * Math.abs(term))) {
          columns[place] = -1;
          users.remove(other, target);
        }
      } else if (term !== 0) {
        columns[last] = other;
        values[last++] = term;
        users.add(other, target);
      }
    }
    let kept = first;
    for (let at = first; at < last; at++) {
      if (columns[at] < 0) continue;
      columns[kept] = columns[at];
      values[kept++] = values[at];
    }
    end[target] = kept;
  };
}

/** Sparse Gaussian elimination, always in the column with the fewest entries, which is linear on chains and trees. */
export function eliminate(arithmetic: Arithmetic, matrix: Sparse[], columns: number, block?: Block): Elimination {
  const rows = new RowStore(matrix);
  const added = matrix.map(() => NONE);
  const users = new Users(rows, columns);
  const queue = new ColumnQueue(columns);
  const isAllowed = new Uint8Array(columns);
  for (let column = 0; column < columns; column++) {
    if (block && !block.hasColumn(column)) continue;
    isAllowed[column] = 1;
    queue.set(column, users.count[column]);
  }

  const pivots: Elimination["pivots"] = [];
  const minusOne = arithmetic.of(-1);
  const addRow = rowAdder(arithmetic.exact, rows, users, columns);
  const others = new Int32Array(matrix.length);
  for (let column = queue.pop(); column >= 0; column = queue.pop()) {
    const count = users.of(column, others);
    const row = pivotRow(arithmetic.exact, rows, others, count, block?.rows ?? matrix.length, column);
    if (row < 0) continue;
    const scale = count > 1 ? arithmetic.div(minusOne, rows.get(row, column)) : 0;
    for (let at = 0; at < count; at++) {
      const other = others[at];
      if (other === row) continue;
      const factor = arithmetic.mul(rows.get(other, column), scale);
      addRow(other, row, column, factor);
      if (added[other] === NONE) added[other] = [pivots.length, factor];
      else added[other].push(pivots.length, factor);
    }
    pivots.push({ row, column });
    for (let at = rows.start[row]; at < rows.end[row]; at++) {
      const other = rows.columns[at];
      if (other === column) continue;
      users.remove(other, row);
      if (isAllowed[other]) queue.set(other, users.count[other]);
    }
  }
  return { arithmetic, columns, pivots, rows, added };
}

/** The shortest of the first `count` users that lies before the row `end` and is large enough; −1 if none lies there. */
function pivotRow(
  exact: boolean,
  rows: RowStore,
  users: Int32Array,
  count: number,
  end: number,
  column: number,
): number {
  let least = 0;
  for (let at = 0; at < count && count > 1 && !exact; at++)
    if (users[at] < end) least = Math.max(least, PIVOT_SLACK * Math.abs(rows.get(users[at], column)));
  let best = -1;
  for (let at = 0; at < count; at++) {
    const row = users[at];
    if (row >= end || (best >= 0 && rows.size(row) >= rows.size(best))) continue;
    if (!(least > 0 && Math.abs(rows.get(row, column)) < least)) best = row;
  }
  return best;
}

/** Solves matrix × x = right. Unknowns that the equations leave open take `free()`; surplus rows are ignored. */
export function solve(elimination: Elimination, right: Sparse, free: (column: number) => number = () => 0): number[] {
  const { arithmetic, pivots, rows, added, columns } = elimination;
  const { exact } = arithmetic;
  const plus = (sum: number, a: number, b: number): number =>
    exact ? MODULAR.add(sum, MODULAR.mul(a, b)) : sum + a * b;
  const reduced = new Float64Array(pivots.length);
  for (let at = 0; at < pivots.length; at++) {
    const steps = added[pivots[at].row];
    let value = right.get(pivots[at].row) ?? 0;
    for (let step = 0; step < steps.length; step += 2) value = plus(value, steps[step + 1], reduced[steps[step]]);
    reduced[at] = value;
  }
  const x: number[] = [];
  for (let column = 0; column < columns; column++) x.push(free(column));
  for (let at = pivots.length - 1; at >= 0; at--) {
    const { row, column } = pivots[at];
    x[column] = 0;
    let known = 0;
    for (let place = rows.start[row]; place < rows.end[row]; place++)
      if (x[rows.columns[place]] !== 0) known = plus(known, rows.values[place], x[rows.columns[place]]);
    const rest = arithmetic.sub(reduced[at], known);
    x[column] = rest === 0 ? 0 : arithmetic.div(rest, rows.get(row, column));
  }
  return x;
}

/** A basis of the right null space: one solution of matrix × x = 0 for each unknown that is left open. */
export function nullVectors(elimination: Elimination): number[][] {
  const taken = new Set(elimination.pivots.map(({ column }) => column));
  return range(elimination.columns)
    .filter((column) => !taken.has(column))
    .map((open) => solve(elimination, new Map(), (column) => Number(column === open)));
}

/** A basis of the left null space: the weighted sums of rows that vanish. */
export function dependencies({ arithmetic, pivots, rows, added }: Elimination): Sparse[] {
  return added.flatMap((_, index) => {
    if (rows.size(index) > 0) return [];
    const weights: Sparse = new Map([[index, 1]]);
    const pending = new Heap<number>((a, b) => b - a);
    const queued = new Set<number>();
    const expand = (from: number): void => {
      for (let step = 0; step < added[from].length; step += 2) {
        const pivot = added[from][step];
        const factor = added[from][step + 1];
        addTo(arithmetic, weights, pivots[pivot].row, arithmetic.mul(weights.get(from) ?? 0, factor));
        if (!queued.has(pivot)) pending.push(pivot);
        queued.add(pivot);
      }
    };
    expand(index);
    for (let pivot = pending.pop(); pivot !== undefined; pivot = pending.pop()) expand(pivots[pivot].row);
    return [weights];
  });
}

/** The combinations of the basis vectors that a linear map sends to zero. */
export function kernel(arithmetic: Arithmetic, basis: Sparse[], image: (vector: Sparse) => Sparse): Sparse[] {
  const places = new Map<number, number>();
  const placeOf = (at: number): number => places.get(at) ?? places.set(at, places.size).size - 1;
  const images = basis.map((vector) => new Map([...image(vector)].map(([at, value]) => [placeOf(at), value])));
  return dependencies(eliminate(arithmetic, images, places.size)).map((weights) => {
    const combined: Sparse = new Map();
    for (const [index, weight] of weights) addScaled(arithmetic, combined, basis[index], weight);
    return combined;
  });
}
