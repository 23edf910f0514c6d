/** Solves one regular system for many right-hand sides, skipping the parts that each leaves at zero. */
import { REALS } from "./arithmetic.js";
import { type Elimination, eliminate, type Sparse } from "./elimination.js";

/** Lists of positions and factors, packed end to end. List `at` runs from `starts[at]` to `starts[at + 1]`. */
interface Packed {
  starts: Int32Array;
  positions: Int32Array;
  factors: Float64Array;
}

type Visit = (list: number, position: number, factor: number) => void;

function packed(lists: number, forEachEntry: (visit: Visit) => void): Packed {
  const starts = new Int32Array(lists + 1);
  forEachEntry((list) => void starts[list + 1]++);
  for (let at = 0; at < lists; at++) starts[at + 1] += starts[at];
  const [positions, factors] = [new Int32Array(starts[lists]), new Float64Array(starts[lists])];
  const next = starts.slice();
  forEachEntry((list, position, factor) => {
    positions[next[list]] = position;
    factors[next[list]++] = factor;
  });
  return { starts, positions, factors };
}

/** Adds a multiple of one list to the target, and sets the bit of each position that it reaches. */
function spread(lists: Packed, list: number, value: number, target: Float64Array, reached: Int32Array): void {
  const { starts, positions, factors } = lists;
  for (let at = starts[list]; at < starts[list + 1]; at++) {
    const position = positions[at];
    target[position] += factors[at] * value;
    reached[position >> 5] |= 1 << position;
  }
}

/** The solution for a right-hand side of 1 in one row. It holds until the next is asked for. */
export interface UnitResponse {
  x: Float64Array;
  /** The columns outside which it is zero. */
  moved: Int32Array;
}

export interface Solver {
  /** Writes the solution, by column, into `x`. The right-hand side is by row, and is left at zero. */
  (right: Float64Array, x: Float64Array): void;
  /** On a large system, this takes time only for what moves. */
  unit?(row: number): UnitResponse;
}

/** Rows are numbered here by their places among the pivots. */
function sparseSolver({ pivots, rows, added, columns }: Elimination): Solver {
  const count = pivots.length;
  const [placeOf, pivotColumns, diagonal] = [new Int32Array(count), new Int32Array(count), new Float64Array(count)];
  pivots.forEach(({ row, column }, place) => {
    placeOf[row] = place;
    pivotColumns[place] = column;
    diagonal[place] = rows.get(row, column);
  });
  const lower = packed(count, (visit) =>
    pivots.forEach(({ row }, place) => {
      for (let step = 0; step < added[row].length; step += 2) visit(added[row][step], place, added[row][step + 1]);
    }),
  );
  const upper = packed(columns, (visit) =>
    pivots.forEach(({ row, column }, place) => {
      for (let at = rows.start[row]; at < rows.end[row]; at++)
        if (rows.columns[at] !== column) visit(rows.columns[at], place, -rows.values[at]);
    }),
  );
  const [work, reached, moved] = [new Float64Array(count), new Int32Array((count >> 5) + 1), new Int32Array(count)];
  /** Solves for the right-hand side in `work`, into an x of zeros. Returns the columns that it writes. */
  const substitute = (x: Float64Array): Int32Array => {
    for (let word = 0; word < reached.length; word++) {
      for (let place = 32 * word; reached[word] !== 0 && place < Math.min(count, 32 * word + 32); place++)
        if (work[place] !== 0) spread(lower, place, work[place], work, reached);
    }
    let size = 0;
    for (let word = reached.length - 1; word >= 0; word--) {
      while (reached[word] !== 0) {
        const place = 32 * word + 31 - Math.clz32(reached[word]);
        reached[word] ^= 1 << place;
        if (work[place] === 0) continue;
        const column = pivotColumns[place];
        x[column] = work[place] / diagonal[place];
        work[place] = 0;
        moved[size++] = column;
        spread(upper, column, x[column], work, reached);
      }
    }
    return moved.subarray(0, size);
  };
  const enter = (row: number, value: number): void => {
    work[placeOf[row]] = value;
    reached[placeOf[row] >> 5] |= 1 << placeOf[row];
  };
  const solver: Solver = (right, x) => {
    for (let row = 0; row < count; row++) if (right[row] !== 0) enter(row, right[row]);
    right.fill(0, 0, count);
    substitute(x.fill(0));
  };
  const last: UnitResponse = { x: new Float64Array(columns), moved: new Int32Array(0) };
  solver.unit = (row) => {
    for (let at = 0; at < last.moved.length; at++) last.x[last.moved[at]] = 0;
    enter(row, 1);
    last.moved = substitute(last.x);
    return last;
  };
  return solver;
}

/** A sparse row whose pattern is fixed, so that new values cost no new structure. */
export interface Row {
  columns: number[];
  values: Float64Array;
}

export const asRow = (row: Row | Sparse): Row =>
  row instanceof Map ? { columns: [...row.keys()], values: new Float64Array([...row.values()]) } : row;

export const asSparse = (row: Row | Sparse): Sparse =>
  row instanceof Map
    ? row
    : new Map(row.columns.flatMap((column, at) => (row.values[at] === 0 ? [] : [[column, row.values[at]]])));

/** Gaussian elimination with partial pivoting, in place. Returns the rows in the order of their pivots, unless singular. */
function factorise(matrix: Float64Array, largest: Float64Array): Int32Array | undefined {
  const size = largest.length;
  const [order, filled] = [Int32Array.from(largest.keys()), new Int32Array(size)];
  for (let at = 0; at < size; at++) {
    let best = at;
    let most = 0;
    for (let row = at; row < size; row++) {
      const entry = matrix[order[row] * size + at];
      const weight = entry === 0 ? 0 : Math.abs(entry) / largest[order[row]];
      if (weight > most) best = row;
      if (weight > most) most = weight;
    }
    if (most < 1e-14) return undefined;
    const pivot = order[best] * size;
    order[best] = order[at];
    order[at] = pivot / size;
    let count = 0;
    for (let column = at + 1; column < size; column++) if (matrix[pivot + column] !== 0) filled[count++] = column;
    for (let row = at + 1; row < size; row++) {
      const start = order[row] * size;
      if (matrix[start + at] === 0) continue;
      const factor = matrix[start + at] / matrix[pivot + at];
      matrix[start + at] = factor;
      for (let each = 0; each < count; each++) matrix[start + filled[each]] -= factor * matrix[pivot + filled[each]];
    }
  }
  return order;
}

/** Eliminates in a plain array, on the columns that the rows use. Most of the factors are zero even then, and are left out. */
function denseSolver(rows: Row[], width: number): Solver | undefined {
  const size = rows.length;
  const [places, used]: [Int32Array, number[]] = [new Int32Array(width).fill(-1), []];
  const [matrix, largest] = [new Float64Array(size * size), new Float64Array(size)];
  for (let row = 0; row < size; row++) {
    const { columns, values } = rows[row];
    for (let at = 0; at < columns.length; at++) {
      if (places[columns[at]] < 0) places[columns[at]] = used.push(columns[at]) - 1;
      matrix[row * size + places[columns[at]]] = values[at];
      largest[row] = Math.max(largest[row], Math.abs(values[at]));
    }
  }
  const order = factorise(matrix, largest);
  if (!order) return undefined;
  // Row by row: the columns with an entry, and the place of the diagonal among them.
  const [columns, starts, diagonals] = [new Uint16Array(size * size), new Int32Array(size + 1), new Int32Array(size)];
  for (let row = 0, count = 0; row < size; starts[++row] = count) {
    for (let column = 0, start = order[row] * size; column < size; column++) {
      if (column === row) diagonals[row] = count;
      if (matrix[start + column] !== 0) columns[count++] = column;
    }
  }
  const work = new Float64Array(size);
  return (right, x) => {
    for (let row = 0; row < size; row++) {
      const start = order[row] * size;
      let value = right[order[row]];
      for (let at = starts[row]; at < diagonals[row]; at++) value -= matrix[start + columns[at]] * work[columns[at]];
      work[row] = value;
    }
    right.fill(0);
    x.fill(0);
    for (let row = size - 1; row >= 0; row--) {
      const start = order[row] * size;
      let value = work[row];
      for (let at = diagonals[row] + 1; at < starts[row + 1]; at++)
        value -= matrix[start + columns[at]] * work[columns[at]];
      work[row] = value / matrix[start + row];
      x[used[row]] = work[row];
    }
  };
}

/** Up to this size, a recycle fills the matrix enough for plain arrays to be many times faster than sparse rows. */
const DENSE = 150;

/** Undefined where the rows are singular. They may use no more columns than there are rows. */
export function solverOf(rows: (Row | Sparse)[], columns: number): Solver | undefined {
  if (rows.length <= DENSE) return denseSolver(rows.map(asRow), columns);
  const elimination = eliminate(REALS, rows.map(asSparse), columns);
  return elimination.pivots.length === rows.length ? sparseSolver(elimination) : undefined;
}
