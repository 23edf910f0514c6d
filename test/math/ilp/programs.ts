import type { Cut, Program, Search, Solution } from "../../../src/math/ilp/program.js";

/** Whole numbers from 0 to n - 1, from a seed. */
export function dice(seed: number) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return (n: number) => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    const mixed = Math.imul(state ^ (state >>> 15), 0x2c1b3c6d);
    return Math.floor((((mixed ^ (mixed >>> 13)) >>> 0) / 2 ** 32) * n);
  };
}
export type Dice = ReturnType<typeof dice>;

export const times = <T>(n: number, make: (i: number) => T) => Array.from({ length: n }, (_, i) => make(i));

/** Small, with shared keys, repeated terms, empty rows, ties, and large costs that differ only in their last digits. */
export function randomProgram(roll: Dice): Program {
  const kinds = [
    () => 0,
    () => roll(2),
    () => 7 * roll(4),
    () => roll(1e6),
    () => roll(1e9),
    () => 333_333_333 * roll(4) + roll(3),
    () => 2 ** 24 * roll(3) + (2 ** 24 - 1) * roll(2),
    () => 1e14 * roll(3) + roll(2),
  ];
  const columns = times(roll(5), () => kinds[roll(kinds.length)]);
  const rowCount = roll(6);
  const groups = times(roll(7), () =>
    times(roll(60) === 0 ? 0 : 1 + roll(5), () => ({
      key: roll(3),
      cost: columns.map((make) => make()),
      terms: times(rowCount && roll(3), (): [number, number] => [roll(rowCount), roll(5) - 2]),
    })),
  );
  // Bounds lie around one choice's sums, or most programs would have no solution.
  const sums = times(rowCount, () => (roll(15) === 0 ? 1 : 0));
  for (const group of groups) for (const [row, value] of group[roll(group.length)]?.terms ?? []) sums[row] += value;
  const slack = () => [0, 0, 0, 1, Infinity][roll(5)];
  return { groups, rows: sums.map((sum) => ({ min: sum - slack(), max: sum + slack() })) };
}

export function randomCut(roll: Dice, keys: number[]): Cut {
  const terms = times(keys.length && 1 + roll(4), (): Cut["terms"][0] => {
    const group = roll(keys.length);
    return [group, roll(4) ? keys[group] : roll(4), roll(6) ? 1 : roll(5) - 2];
  });
  return { terms, max: terms.reduce((sum, term) => sum + Math.max(term[2], 0), 0) - 1 };
}

export function byCost(a: Solution, b: Solution) {
  return a.cost.map((value, i) => value - b.cost[i]).find((difference) => difference !== 0) ?? 0;
}

export function meets(cut: Cut, keys: number[]) {
  return cut.terms.reduce((sum, [group, key, value]) => sum + (keys[group] === key ? value : 0), 0) <= cut.max;
}

export function bruteForce({ groups, rows }: Program): Solution[] {
  const best = new Map<string, Solution>();
  const visit = (chosen: Program["groups"][0]) => {
    if (chosen.length < groups.length) {
      for (const option of groups[chosen.length]) visit([...chosen, option]);
      return;
    }
    const sums = rows.map(() => 0);
    for (const option of chosen) for (const [row, value] of option.terms) sums[row] += value;
    if (rows.some(({ min, max }, row) => sums[row] < min || sums[row] > max)) return;
    const solution = {
      keys: chosen.map((option) => option.key),
      cost: (chosen[0]?.cost ?? []).map((_, i) => chosen.reduce((sum, option) => sum + option.cost[i], 0)),
    };
    const rival = best.get(solution.keys.join());
    if (!rival || byCost(solution, rival) < 0) best.set(solution.keys.join(), solution);
  };
  visit([]);
  return [...best.values()].sort(byCost);
}

export async function take(found: Search, most: number) {
  const solutions: Solution[] = [];
  while (solutions.length < most) {
    const solution = await found.next();
    if (!solution) break;
    solutions.push(solution);
  }
  return solutions;
}
