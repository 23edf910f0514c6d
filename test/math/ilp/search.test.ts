import { describe, expect, test } from "vitest";
import { search } from "../../../src/math/ilp/search.js";
import { bruteForce, dice, meets, randomCut, randomProgram } from "./programs.js";

describe("equals brute force on random programs, with cuts added on the way", () => {
  test.each([
    ["auto", "auto", {}, 1500],
    ["auto, rebuilding at each skip", "auto", { patience: 0 }, 1500],
    ["auto, too wide from the start", "auto", { maxWidth: 0 }, 150],
    ["auto, too wide after some cuts", "auto", { maxWidth: 2, patience: 0 }, 300],
    ["glpk", "glpk", {}, 200],
    ["lp-solver", "lp-solver", {}, 200],
  ] as const)("%s", { timeout: 120_000 }, async (_, solver, tuning, programs) => {
    let solutions = 0;
    for (let seed = 0; seed < programs * Number(process.env.MORE ?? 1); seed++) {
      const roll = dice(seed);
      const program = randomProgram(roll);
      let left = bruteForce(program);
      const found = search(program, { solver }, tuning);
      while (left.length > 0) {
        const solution = await found.next();
        expect(solution?.cost, `seed ${seed}`).toEqual(left[0].cost);
        const [expected] = left.splice(
          left.findIndex(({ keys }) => keys.join() === solution?.keys.join()),
          1,
        );
        expect(solution, `seed ${seed}`).toEqual(expected);
        solutions++;
        while (seed % 3 > 0 && roll(3) === 0) {
          const cut = randomCut(roll, expected.keys);
          found.addCut(cut);
          left = left.filter(({ keys }) => meets(cut, keys));
        }
      }
      expect(await found.next(), `seed ${seed}`).toBeUndefined();
      expect(found.stopped).toBe(false);
    }
    expect(solutions).toBeGreaterThan(2 * programs);
  });
});
