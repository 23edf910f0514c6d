import { describe, expect, test } from "vitest";
import { check, exportPlant, loadPlant, simulate } from "../../../src/index.js";
import { problem } from "../../support/plants.js";
import { BY_HAND, LONG_LOOP, twoTanks } from "./support.js";

const checked = async (plant, structure) => (await check(plant, { structure })).structures[0];

test.each([
  [{ ...BY_HAND, feedforward: { F: "a" } }, /F controls no inventory/],
  [{ ...BY_HAND, feedforward: { a: "P", P: "a" } }, /goes round a circle/],
  [{ ...BY_HAND, feedforward: { a: "a" } }, /goes round a circle/],
  [{ ...BY_HAND, ratios: { F: { to: "a" } }, feedforward: { a: "F" } }, /goes round a circle/],
  [{ ...BY_HAND, feedforward: { a: "G" } }, /no stream or input "G"/],
  [{ ...BY_HAND, mpc: {} }, /TPM controls another flow, and there is none/],
  [{ ...LONG_LOOP, mpc: { setpoints: ["P.flow"] } }, /P.flow is not an inventory/],
  [{ ...LONG_LOOP, mpc: {}, bidirectional: true }, /takes no selectors/],
  [{ ...BY_HAND, splitRange: "standard" }, /Add "bidirectional: true"/],
  [{ ...BY_HAND, bidirectional: true, splitRange: "standard", feedforward: { a: "F" } }, /takes no feedforward/],
])("the file refuses %j, with its line", (structure, cause) => {
  const read = () => twoTanks({ more: `structures: { x: ${JSON.stringify(structure)} }` });
  expect(read).toThrow(cause);
  expect(read).toThrow(/^line 9: /);
});

test("selectors cannot be put on an MPC by an option either", async () => {
  await expect(simulate(problem("four-columns"), { structure: "mpc", bidirectional: true })).rejects.toThrow(
    /no selectors/,
  );
});

test("any text is a name", async () => {
  const plant = loadPlant(`
units: { constructor: { volume: 10 } }
streams: { "1": { to: constructor, flow: 1 }, __proto__: { from: constructor } }
structures: { x: { tpm: "1", loops: { constructor.level: __proto__ }, feedforward: { __proto__: "1" } } }
scenarios: { s: { until: 5, events: [{ at: 1, throughput: 110% }] } }`);
  const { summary } = await simulate(plant, { structure: "x", scenario: "s" });
  expect(summary.levels[0]).toMatchObject({ lowest: 10, highest: 10 });
});

test("check warns of an inventory that is not on the way", async () => {
  const plant = problem("four-columns");
  const base = plant.spec.structures.get("single-loop");
  const doubts = async (structure) =>
    (await checked(plant, structure)).findings
      .filter(({ rule }) => rule === "dynamic-freedom")
      .map(({ streams }) => streams[0]);
  expect([await doubts("ratio"), await doubts("mpc")]).toEqual([[], []]);
  expect(await doubts({ ...base, mpc: { setpoints: ["Deethanizer.sump", "Splitter.sump"] } })).toEqual(["butane"]);
  expect(await doubts({ ...base, feedforward: { B1: "ethane" } })).toEqual(["B1"]);
});

test("split range gives no buffer time, since it has one setpoint", async () => {
  const plant = problem("three-tanks");
  const { bidirectional, findings } = await checked(plant, {
    ...plant.spec.structures.get("bidirectional"),
    splitRange: "standard",
  });
  expect(bidirectional.buffers.map(({ time }) => time)).toEqual([0, 0, 0]);
  expect(findings.map(({ rule }) => rule)).toContain("split-range");
});

test("a repair keeps the keys", async () => {
  const plant = problem("three-tanks");
  const loops = { "T1.level": "F1", "T2.level": "F2" };
  const biased = await checked(plant, { tpm: "F0", loops, feedforward: { F1: "F0" } });
  expect(biased.repair).toMatchObject({
    steps: ["Control T3.level with F3."],
    structure: { feedforward: { F1: "F0" } },
  });
  const split = await checked(plant, { tpm: "F0", loops, bidirectional: true, splitRange: "bias-update" });
  expect(split.repair.structure).toMatchObject({ bidirectional: true, splitRange: "bias-update" });
  const mpc = { setpoints: ["T1.level"] };
  const predictive = await checked(plant, { tpm: "F0", loops: { ...loops, "F2.flow": "F0" }, mpc });
  expect(predictive.repair.structure.mpc).toEqual(mpc);
});

describe("exporters", () => {
  const mpc = { ...LONG_LOOP, mpc: { setpoints: ["A.level"] } };
  const ratio = { ...LONG_LOOP, feedforward: { a: "F" } };
  const split = (splitRange) => ({ ...BY_HAND, bidirectional: true, splitRange });
  const exported = (structure, to) => exportPlant(twoTanks(), { structure, to });

  test.each(["python", "octave", "modelica"])("%s writes what is an equation, and refuses the rest", async (to) => {
    expect((await exported(ratio, to)).content).toContain("Kr");
    expect((await exported(split("standard"), to)).content).toContain("slope");
    await expect(exported(mpc, to)).rejects.toThrow(`The ${to} export cannot express an MPC`);
    await expect(exported(split("bias-update"), to)).rejects.toThrow("cannot express the bias update");
  });

  test("the loop list has the settings, and SFILES says what it leaves out", async () => {
    expect((await exported(ratio, "csv")).content).toContain("Add a bias of 1 times the change in F.");
    expect((await exported(mpc, "csv")).content).toMatch(/\nMPC,P.flow,F,.*Moves F and the setpoint of A.level/);
    // 1.5 / (1.5 + 1.4) of the range.
    expect((await exported(split("standard"), "csv")).content).toContain("opens from 0 to 51.72%");
    for (const structure of [mpc, ratio, split("standard")])
      expect((await exported(structure, "sfiles")).assumptions.join()).toContain("cannot express");
  });
});
