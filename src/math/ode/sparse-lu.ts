/**
 * LU factors of matrices that share one pattern and have a strong diagonal, as I − hJ has for a short enough step. The
 * order and the fill are found once; a bad pivot shows as a result that is not finite.
 */
import { Heap } from "../heap.js";

/** A change that fades along a chain would end in subnormal numbers, which are a hundred times slower to work with. */
const NEGLIGIBLE = 1e-100;

/** Minimum degree on the symmetric pattern, for the unknowns that some row reads. */
function pivotOrder(pattern: number[][]): number[] {
  const size = pattern.length;
  const neighbours = pattern.map(() => new Set<number>());
  const read = new Set(pattern.flat());
  pattern.forEach((columns, row) => {
    for (const column of read.has(row) ? columns : []) {
      if (column === row) continue;
      neighbours[row].add(column);
      neighbours[column].add(row);
    }
  });
  const queue = new Heap<number>((a, b) => a - b);
  const key = (node: number): number => neighbours[node].size * size + node;
  for (const node of read) queue.push(key(node));
  const order = new Set<number>();
  for (let entry = queue.pop(); entry !== undefined; entry = queue.pop()) {
    const node = entry % size;
    if (order.has(node) || key(node) !== entry) continue;
    order.add(node);
    for (const one of neighbours[node]) {
      neighbours[one].delete(node);
      for (const other of neighbours[node]) if (other !== one) neighbours[one].add(other);
      queue.push(key(one));
    }
  }
  return [...order];
}

export class SparseLu {
  /** The matrix, for the caller to fill through `slot`. */
  readonly entries: Float64Array;
  private readonly factors: Float64Array;
  private readonly order: Int32Array;
  /** The rows after these are running totals, which nothing reads. They follow by substitution, with no fill. */
  private readonly coupled: number;
  private shift = 1;
  /** By row in pivot order: where its entries start, and where its diagonal is. */
  private readonly starts: Int32Array;
  private readonly diagonals: Int32Array;
  /** By entry: its column, in pivot order. */
  private readonly columns: Int32Array;
  private readonly rank: Int32Array;
  private readonly work: Float64Array;

  constructor(pattern: number[][]) {
    const pivots = pivotOrder(pattern);
    this.coupled = pivots.length;
    this.order = Int32Array.from(new Set([...pivots, ...pattern.keys()]));
    this.rank = new Int32Array(pattern.length);
    this.order.forEach((node, at) => {
      this.rank[node] = at;
    });
    this.starts = new Int32Array(pattern.length + 1);
    this.diagonals = new Int32Array(pattern.length);
    const columns: number[] = [];
    this.order.forEach((node, row) => {
      const filled = new Set([row, ...pattern[node].map((column) => this.rank[column])]);
      for (const column of row < this.coupled ? filled : []) {
        if (column < row)
          for (let at = this.diagonals[column]; at < this.starts[column + 1]; at++) filled.add(columns[at]);
      }
      for (const column of [...filled].sort((a, b) => a - b)) {
        if (column === row) this.diagonals[row] = columns.length;
        columns.push(column);
      }
      this.starts[row + 1] = columns.length;
    });
    this.columns = Int32Array.from(columns);
    this.entries = new Float64Array(columns.length);
    this.factors = new Float64Array(columns.length);
    this.work = new Float64Array(pattern.length);
  }

  slot(row: number, column: number): number {
    return this.columns.indexOf(this.rank[column], this.starts[this.rank[row]]);
  }

  largestDiagonal(): number {
    return this.diagonals.reduce((largest, at) => Math.max(largest, Math.abs(this.entries[at])), 0);
  }

  /** Factors shift × I − entries. The diagonal is kept as its reciprocal. */
  factor(shift: number): void {
    const { entries, factors, starts, diagonals, columns, work } = this;
    this.shift = shift;
    for (let row = 0; row < this.coupled; row++) {
      const end = starts[row + 1];
      for (let at = starts[row]; at < end; at++) work[columns[at]] = -entries[at];
      work[row] += shift;
      for (let at = starts[row]; at < diagonals[row]; at++) {
        const pivot = columns[at];
        const multiple = work[pivot] * factors[diagonals[pivot]];
        work[pivot] = multiple;
        if (multiple === 0) continue;
        for (let other = diagonals[pivot] + 1; other < starts[pivot + 1]; other++)
          work[columns[other]] -= multiple * factors[other];
      }
      work[row] = 1 / work[row];
      for (let at = starts[row]; at < end; at++) factors[at] = work[columns[at]];
    }
  }

  /** Replaces the right-hand side by the solution. */
  solve(vector: Float64Array): void {
    const { entries, factors, starts, diagonals, columns, order, work, coupled, shift } = this;
    for (let row = 0; row < coupled; row++) {
      let value = vector[order[row]];
      for (let at = starts[row]; at < diagonals[row]; at++) value -= factors[at] * work[columns[at]];
      work[row] = Math.abs(value) < NEGLIGIBLE ? 0 : value;
    }
    for (let row = coupled - 1; row >= 0; row--) {
      let value = work[row];
      for (let at = diagonals[row] + 1; at < starts[row + 1]; at++) value -= factors[at] * work[columns[at]];
      work[row] = Math.abs(value) < NEGLIGIBLE ? 0 : value * factors[diagonals[row]];
      vector[order[row]] = work[row];
    }
    for (let row = coupled; row < order.length; row++) {
      let value = vector[order[row]];
      for (let at = starts[row]; at < diagonals[row]; at++) value += entries[at] * work[columns[at]];
      vector[order[row]] = value / shift;
    }
  }
}
