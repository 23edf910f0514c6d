import { expect, test } from "vitest";
import { judge } from "../../src/check/judge.js";
import { searchSpecOf } from "../../src/design/design.js";
import { design, loadPlant } from "../../src/index.js";
import { enumerate } from "../../src/search/enumerate.js";
import { operableFirst } from "../../src/search/operable-first.js";
import { withRatios } from "../../src/search/ratios.js";
import { keyOf } from "../support/plants.js";
import { recyclePlants } from "../support/recycle-plants.js";

const holds = (plant, structure) => !withRatios(plant, structure, judge(plant, structure)).failure;
const keysOf = (found) => found.map(({ structure }) => keyOf(structure)).sort();

test("the cuts of a failure bar no design that holds: refusing one proposal at a time finds the same", async () => {
  const gasLoops = recyclePlants(5, 30).filter(({ units }) => units.R.phase === "gas" && !units.C);
  let failures = 0;
  for (const file of gasLoops) {
    const plant = loadPlant(file);
    const spec = searchSpecOf(plant, {});
    const lastJudge = ({ structure }) => {
      if (holds(plant, structure)) return undefined;
      failures++;
      return [];
    };
    const singly = await enumerate(plant, spec, 100, { lastJudge });
    const { found } = await operableFirst(plant, spec, 100);
    expect(keysOf(found.filter(({ structure }) => holds(plant, structure)))).toEqual(keysOf(singly.found));
  }
  expect(failures).toBeGreaterThan(100);
});

test("the first design holds, although over 300 that rank before it fail", async () => {
  const { designs } = await design(loadPlant(recyclePlants(6, 60)[43]), { top: 1 });
  expect(designs[0].operability.status).toBe("holds");
});
