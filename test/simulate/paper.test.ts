/** The simulations of Zotică, Forsman and Skogestad (2022). Levels follow from the volume lost: flow × time. */
import { expect, it } from "vitest";
import { design, simulate } from "../../src/index.js";
import { verifyDesigns } from "../../src/simulate/verify.js";
import { problem } from "../support/plants.js";
import { at, between } from "./runs.js";

const plant = problem("three-tanks");
const run = (structure, scenario) => simulate(plant, { structure, scenario });
const untouched = (result, ...streams) => {
  for (const stream of streams) for (const flow of result.series[`${stream}.flow`]) expect(flow).toBeCloseTo(1, 6);
};
const lastInputs = ({ selectors }) => selectors.map(({ active }) => active.at(-1).input);

it.each(["at-F1", "at-F2", "on-demand"])("Fig. 5: the first tank hides a short feed drop, %s", async (structure) => {
  const result = await run(structure, "short-feed-drop");
  expect(at(result, "T1.level", 13)).toBeCloseTo(90 - (100 * 1.5) / 2.3, 3);
  untouched(result, "F1", "F2", "F3");
  expect(result.summary.productionLost).toBe(0);
});

it.each(["at-feed", "at-F1"])("Fig. 6: the second tank hides a short drop in F2, %s", async (structure) => {
  const result = await run(structure, "short-F2-drop");
  expect(at(result, "T2.level", 15)).toBeCloseTo(10 + (100 * 2.5) / 4.2, 3);
  untouched(result, "F0", "F1");
});

it("Fig. 11: the TPM moves to the feed, and the levels to their low setpoints", async () => {
  const result = await simulate(problem("three-tanks-narrow"), { structure: "bidirectional", scenario: "feed-halves" });
  expect(result.summary).toMatchObject({ tpm: "F3", finalTpm: "F0", moving: [] });
  for (const { final } of result.summary.levels) expect(final).toBeCloseTo(45, 2);
  expect(result.series["F3.flow"].at(-1)).toBeCloseTo(0.5, 4);
  expect(lastInputs(result)).toEqual(["T1.level low", "T2.level low", "T3.level low"]);
  // Half of the flow for 50 min, less the 10% of 12.9 m3 that the tanks give up.
  expect(result.summary.productionLost).toBeCloseTo(25 - 1.29, 2);
});

it("Fig. 12: all three tanks hide a feed drop of 19 min, and refill with the valves wide open", async () => {
  const result = await run("bidirectional", "F0-drop");
  untouched(result, "F3");
  expect(result.summary).toMatchObject({ gaveWayAt: null, finalTpm: "F3", productionLost: 0, moving: [] });
  expect(result.summary.saturated.map(({ valve }) => valve)).toEqual(["F0", "F1", "F2"]);
  expect(Math.max(...result.series["F0.flow"])).toBe(1.667);
  for (const { variable } of result.summary.levels) expect(at(result, variable, 75)).toBeCloseTo(90, 0);
  expect(result.incidents).toEqual([]);
});

it.each([
  ["13", "F1-drop", 27],
  ["14", "F2-drop", 20],
])("Fig. %s: in %s the product gives way at about %i min", async (_, scenario, expected) => {
  const result = await run("bidirectional", scenario);
  const first = result.time[result.series["F3.flow"].findIndex((flow) => flow < 0.98)];
  expect(Math.abs(first - expected)).toBeLessThan(2);
  expect(Math.abs(result.summary.gaveWayAt - first)).toBeLessThan(0.1);
  expect(Math.max(...between(result, "T1.level", 10, 20))).toBeGreaterThan(91);
  expect(lastInputs(result)).toEqual(["T2.level high", "T3.level high", "throughput"]);
});

it("simulates the buffer times of Eq. 4", async () => {
  const { designs } = verifyDesigns(plant, (await design(plant, { top: 1 })).designs);
  const buffers = designs[0].scenarios.flatMap(({ buffer }) => buffer ?? []);
  expect(buffers.map(({ predicted }) => predicted)).toEqual([4.14, 7.56, 11.52]);
  for (const { predicted, simulated } of buffers) expect(simulated).toBeCloseTo(predicted, 1);
  expect(designs[0].scenarios.map(({ settles }) => settles)).toEqual([true, true, true, true]);
});
