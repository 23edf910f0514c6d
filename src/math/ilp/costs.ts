/** Cost vectors, made as short and as small as they can be without changing any comparison. */
import type { Table } from "./table.js";

/** An entry of the cost that varies. It equals the sum of each group's least, plus `unit` times the sum of `values`. */
export interface Column {
  entry: number;
  unit: number;
  /** For each option; the least in each group is 0. */
  values: Float64Array;
  /** No solution's sum of values is larger. */
  most: number;
}

export interface Costs {
  base: number[];
  columns: Column[];
}

function gcd(a: number, b: number): number {
  return b === 0 ? a : gcd(b, a % b);
}

export function reduceCosts({ groups, firstOption, cost }: Table): Costs {
  const base = (cost[0] ?? []).map(() => 0);
  const columns: Column[] = base.map((_, entry) => ({ entry, unit: 0, values: new Float64Array(0), most: 0 }));
  for (let group = 0; group < groups; group++) {
    const start = firstOption[group];
    const end = firstOption[group + 1];
    if (start === end) continue;
    for (const column of columns) {
      const { entry } = column;
      let low = cost[start][entry];
      let high = low;
      for (let option = start + 1; option < end; option++) {
        const value = cost[option][entry];
        if (value < low) low = value;
        else if (value > high) high = value;
      }
      base[entry] += low;
      if (high === low) continue;
      if (column.most === 0) column.values = new Float64Array(cost.length);
      column.most += high - low;
      for (let option = start; option < end; option++) {
        column.values[option] = cost[option][entry] - low;
        if (column.unit !== 1) column.unit = gcd(column.unit, column.values[option]);
      }
    }
  }
  for (const column of columns) {
    if (column.unit <= 1) continue;
    column.most /= column.unit;
    for (let option = 0; option < cost.length; option++) column.values[option] /= column.unit;
  }
  return { base, columns: columns.filter((column) => column.most > 0) };
}

/** Neighbouring columns share a number, as its digits, where their sums stay exact. */
export interface PackedCosts {
  words: number;
  /** `words` numbers for each option. */
  values: Float64Array;
  /** The program's own cost vector for a sum of packed ones. */
  unpack(sum: ArrayLike<number>): number[];
}

export function packCosts(table: Table): PackedCosts {
  const { base, columns } = reduceCosts(table);
  const wordOf: number[] = [];
  let words = 0;
  let range = Infinity;
  for (const { most } of columns) {
    range *= most + 1;
    if (range > Number.MAX_SAFE_INTEGER) {
      range = most + 1;
      words++;
    }
    wordOf.push(words - 1);
  }
  const values = new Float64Array(table.key.length * words);
  columns.forEach((column, index) => {
    for (let option = 0, at = wordOf[index]; option < column.values.length; option++, at += words) {
      values[at] = values[at] * (column.most + 1) + column.values[option];
    }
  });
  const digits = columns.map(({ entry, unit, most }) => ({ entry, unit, radix: most + 1 }));
  const unpack = (sum: ArrayLike<number>): number[] => {
    const cost = base.slice();
    for (let index = digits.length - 1, rest = 0; index >= 0; index--) {
      const { entry, unit, radix } = digits[index];
      if (wordOf[index] !== wordOf[index + 1]) rest = sum[wordOf[index]];
      const digit = rest % radix;
      cost[entry] += digit * unit;
      rest = (rest - digit) / radix;
    }
    return cost;
  };
  return { words, values, unpack };
}

export function compareCosts(a: number[], b: number[]): number {
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return a[i] - b[i];
  return 0;
}

/** Writes the sum of two packed costs over the one at `target[at]` if it is lower, and says whether it was. */
export function lowerTo(
  target: Float64Array,
  at: number,
  a: Float64Array,
  aAt: number,
  b: Float64Array,
  bAt: number,
  words: number,
): boolean {
  let word = 0;
  while (word < words && a[aAt + word] + b[bAt + word] === target[at + word]) word++;
  if (word === words || a[aAt + word] + b[bAt + word] > target[at + word]) return false;
  for (; word < words; word++) target[at + word] = a[aAt + word] + b[bAt + word];
  return true;
}

export function grown<T extends Int32Array | Float64Array>(array: T, length: number): T {
  if (length <= array.length) return array;
  const larger = new (array.constructor as new (length: number) => T)(Math.max(length, 2 * array.length));
  larger.set(array);
  return larger;
}
