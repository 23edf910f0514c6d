import { expect, test } from "vitest";
import { chain, reacting } from "../../bench/plants.js";
import { judge } from "../../src/check/judge.js";
import { effectOnThroughput } from "../../src/check/throughput.js";
import { search } from "../../src/math/ilp/search.js";
import { testOf } from "../../src/math/ilp/table.js";
import { loadPlant } from "../../src/plant/load.js";
import { CRITERIA } from "../../src/rank/ranking.js";
import { enumerate } from "../../src/search/enumerate.js";
import { degreesOfFreedom } from "../../src/search/freedom.js";
import { formulate, structureOf } from "../../src/search/program.js";
import { repairOf } from "../../src/search/repair.js";
import { problem } from "../support/plants.js";

const specOf = (plant) => ({
  tpms: plant.flows.filter(({ kind }) => kind === "valve"),
  longLoops: 0,
  criteria: [...CRITERIA],
});

test.each([
  ["two-reactants", () => problem("two-reactants")],
  ["inert-with-purge", () => problem("inert-with-purge")],
  ["a reacting section", () => loadPlant(JSON.stringify(reacting(1)))],
])("on %s, a cut bars its own proposal and none whose TPM moves the feed", async (_, load) => {
  const plant = load();
  const formulation = formulate(plant, specOf(plant));
  const cutsOn = degreesOfFreedom(plant, specOf(plant), formulation);
  const proposals = search(formulation.program, { solver: "auto" });
  const [cuts, working] = [[], []];
  for (let tried = 0; tried < 400; tried++) {
    const { keys } = await proposals.next();
    const own = cutsOn(keys);
    expect(own.every((cut) => testOf(cut)(keys))).toBe(true);
    cuts.push(...own);
    const judgement = judge(plant, structureOf(formulation, keys));
    if (judgement.system.regular && effectOnThroughput(plant, judgement, judgement.wiring.tpm) !== "none")
      working.push(keys);
  }
  expect(Math.min(cuts.length, working.length)).toBeGreaterThan(10);
  expect(working.filter((keys) => cuts.some((cut) => testOf(cut)(keys)))).toEqual([]);
});

test("reacting sections upstream of the TPM take only a few refusals", async () => {
  const plant = loadPlant(JSON.stringify(reacting(3)));
  const { found, stopped } = await enumerate(plant, specOf(plant), 3, { patience: 20 });
  expect([found.length, stopped]).toEqual([3, false]);
});

test("a repair that keeps the TPM at the end of a long line makes the feed follow it", async () => {
  const plant = loadPlant(JSON.stringify(chain(100)));
  const loops = Object.fromEntries(plant.holdups.map(({ variable, id }) => [variable, `F${id + 1}`]));
  const { structure } = await repairOf(plant, { tpm: "F100", loops });
  expect(structure.tpm).toBe("F100");
  expect(effectOnThroughput(plant, judge(plant, structure), plant.flowByName.get("F100"))).toBe("raises");
});
