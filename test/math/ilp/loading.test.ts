import { expect, test, vi } from "vitest";
import { search } from "../../../src/math/ilp/search.js";
import { chain, pairingProgram } from "./networks.js";
import { dice, take } from "./programs.js";

const loads = vi.hoisted(() => [] as string[]);
vi.mock("glpk.js/node", () => {
  loads.push("glpk");
  throw new Error("not in a browser");
});
vi.mock("javascript-lp-solver", (original) => {
  loads.push("lp-solver");
  return original();
});

test("a narrow program loads no solver, and a wide one does without GLPK", { timeout: 60_000 }, async () => {
  const program = pairingProgram(dice(2), chain(dice(2), 5));
  const best = await take(search(program, { solver: "auto" }), 4);
  expect(best).toHaveLength(4);
  expect(loads).toEqual([]);
  expect(await take(search(program, { solver: "auto" }, { maxWidth: 0 }), 4)).toEqual(best);
  expect(await take(search(program, { solver: "auto" }, { maxWidth: 0, maxLimitedWidth: 0 }), 4)).toEqual(best);
  expect(loads).toEqual(["glpk", "lp-solver"]);
});
