/**
 * A linear program with one parameter: the least s ≥ 0 at which bounds that widen with s can all be met.
 * Comparing a plant's TPMs takes hundreds of these, and a general solver spends longer reading each than this takes to
 * solve it.
 */
import type { Sparse } from "./elimination.js";

/** min − down × s ≤ value ≤ max + up × s. Bounds may be infinite; the slopes are finite and not negative. */
export interface WideningBounds {
  min: number;
  max: number;
  down: number;
  up: number;
}

/** The rows' entries are near 1, and what cancels to less than this is rounding. */
const ZERO = 1e-8;

/**
 * The bounds are those of the variables, then of the rows. Each is met to within the tolerance. Returns
 * Infinity where no s will do.
 *
 * This is the bounded simplex method for feasibility, with Bland's rule. A row that cannot be repaired proves that s is
 * too small, and by how much, so s only ever rises to a proven lower bound and the first feasible one is the least.
 */
export function leastScale(rows: Sparse[], columns: number, bounds: WideningBounds[], tolerance: number): number {
  const tableau = rows.map((row) => {
    const dense = new Float64Array(columns);
    for (const [at, value] of row) dense[at] = value;
    return dense;
  });
  const basic = rows.map((_, at) => columns + at);
  const nonbasic = Array.from({ length: columns }, (_, at) => at);
  const values = new Float64Array(bounds.length);
  let scale = 0;

  /** How far a variable may still move up (1) or down (−1); negative where it is beyond that bound. */
  const room = (id: number, way: number): number => {
    const { min, max, down, up } = bounds[id];
    return way > 0 ? max + up * scale - values[id] : values[id] - min + down * scale;
  };
  const widening = (id: number, way: number): number => (way > 0 ? bounds[id].up : bounds[id].down);
  const move = (column: number, step: number): void => {
    values[nonbasic[column]] += step;
    for (let at = 0; at < tableau.length; at++) values[basic[at]] += tableau[at][column] * step;
  };

  for (let column = 0; column < columns; column++)
    for (const way of [1, -1]) if (room(column, way) < 0) move(column, way * room(column, way));

  for (;;) {
    let [broken, way] = [-1, 0];
    for (let at = 0; at < basic.length; at++) {
      if (broken >= 0 && basic[at] > basic[broken]) continue;
      if (room(basic[at], 1) < -tolerance) [broken, way] = [at, -1];
      else if (room(basic[at], -1) < -tolerance) [broken, way] = [at, 1];
    }
    if (broken < 0) return scale;

    const [row, id] = [tableau[broken], basic[broken]];
    const short = -room(id, -way);
    let [entering, reach, slope] = [-1, 0, widening(id, -way)];
    for (let column = 0; column < columns; column++) {
      if (row[column] === 0) continue;
      const [other, weight, direction] = [nonbasic[column], Math.abs(row[column]), way * Math.sign(row[column])];
      const left = room(other, direction);
      slope += weight * widening(other, direction);
      if (left <= tolerance) continue;
      reach += weight * left;
      if (entering < 0 || other < nonbasic[entering]) entering = column;
    }
    if (reach < short - tolerance) {
      if (slope === 0) return Infinity;
      scale += (short - reach) / slope;
      for (let column = 0; column < columns; column++) {
        const direction = way * Math.sign(row[column]);
        if (direction !== 0) move(column, direction * room(nonbasic[column], direction));
      }
      continue;
    }
    move(entering, (way * short) / row[entering]);
    pivot(tableau, broken, entering);
    [basic[broken], nonbasic[entering]] = [nonbasic[entering], id];
  }
}

/** Exchanges the variable of a row with that of a column. */
function pivot(tableau: Float64Array[], at: number, column: number): void {
  const row = tableau[at];
  const inverse = 1 / row[column];
  const filled: number[] = [];
  row[column] = -1;
  for (let other = 0; other < row.length; other++) {
    if (row[other] === 0) continue;
    row[other] *= -inverse;
    filled.push(other);
  }
  for (const target of tableau) {
    const factor = target[column];
    if (factor === 0 || target === row) continue;
    target[column] = 0;
    for (const other of filled) {
      const value = target[other] + factor * row[other];
      target[other] = Math.abs(value) < ZERO ? 0 : value;
    }
  }
}
