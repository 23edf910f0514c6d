import { expect, it } from "vitest";
import { chooseStructure } from "../../src/commands/choice.js";
import { compare, design, exportPlant } from "../../src/index.js";
import { compareText } from "../../src/report/compare.js";
import { render } from "../../src/report/layout.js";
import { verificationText } from "../../src/report/verification.js";
import { verifyDesigns } from "../../src/simulate/verify.js";
import { plantOf, series } from "../support/buffer-plants.js";

it("counts bidirectional designs as their own ranking does", async () => {
  // The bottleneck F1 is the fixed choice; F3 has all three tanks between it and the drop.
  const bottlenecks = [{ stream: "F0", drop: "50%", duration: 100 }];
  const plant = plantOf(series([10, 10, 10], { bottlenecks }, { F1: { max: 1.1 } }));
  const tpmOf = async (choice) => (await chooseStructure(plant, choice)).structure.tpm;
  expect(await tpmOf({ design: 1 })).toBe("F1");
  expect(await tpmOf({ design: 1, bidirectional: true })).toBe("F3");
  expect(await tpmOf({ design: 2, splitRange: "standard" })).toBe("F2");
  await expect(tpmOf({ design: 5, bidirectional: true })).rejects.toThrow("the plant has 4 designs");
});

/** Two separators feed a small gas header. */
const TRAIN = plantOf({
  units: {
    HP: { type: "flash", volume: 30 },
    LP: { type: "flash", volume: 40 },
    header: { type: "tank", phase: "gas", volume: 2 },
  },
  streams: {
    well: { to: "HP", flow: 10 },
    g1: { from: "HP.vapor", to: "header", flow: 2 },
    l1: { from: "HP.liquid", to: "LP" },
    g2: { from: "LP.vapor", to: "header", flow: 0.5 },
    oil: { from: "LP.liquid" },
    gas: { from: "header", max: 2.6 },
  },
  structures: {
    slow: {
      tpm: "gas",
      loops: {
        "HP.level": "l1",
        "HP.pressure": "g1",
        "LP.level": "oil",
        "LP.pressure": "g2",
        "header.pressure": "well",
      },
    },
  },
});

it("says what spilt in a run that settles, and what ended a buffer time", async () => {
  // At 90% of 10 m3, a drop of 0.5 m3/min empties the tank in 18 min.
  const plant = plantOf(series([10], { bottlenecks: [{ stream: "F0", drop: "50%", duration: 30 }] }));
  const verification = verifyDesigns(plant, (await design(plant, { tpm: "F1" })).designs);
  const [step, drop] = verification.designs[0].scenarios;
  expect(step.incidents).toEqual([]);
  expect(drop).toMatchObject({ settles: true, buffer: { predicted: 18, limitedBy: "T1.level" } });
  expect(drop.incidents).toEqual([{ kind: "dry", variable: "T1.level" }]);
  expect(render(verificationText(verification, plant.spec.basis))).toContain("yes, but T1.level runs dry");
});

it("gives no per cent for a pressure whose range is only assumed", async () => {
  const result = await compare(TRAIN);
  for (const { tunings } of Object.values(result.advice))
    for (const { variable, setpoint } of tunings)
      expect(setpoint === undefined, variable).toBe(["HP.pressure", "LP.pressure"].includes(variable));
  const text = compareText(result, true);
  expect(text).toMatch(/HP\.pressure +\w+ +\w+ +nominal/);
  expect(text).not.toMatch(/P\.pressure.* \d+%/);
  const { content } = await exportPlant(TRAIN, { structure: "slow", to: "csv" });
  expect(content).toContain("HP.pressure,g1,,normally,direct,,");
  expect(content).toContain("HP.level,l1,,normally,direct,10,");
});
