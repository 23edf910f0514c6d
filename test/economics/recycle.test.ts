/** A reactor with a gas recycle, a purge and a side reaction, whose optimum is derived by hand; and a scrubber. */
import { beforeAll, describe, expect, it } from "vitest";
import { loadPlant, type OptimizeResult, optimize, simulate } from "../../src/index.js";
import { structuresYaml } from "../../src/report/optimize.js";
import { problem, problemText } from "../support/plants.js";

const PLANT = `basis: { amount: kmol, time: h }
components: [A, B, W, I]
units:
  R1: { type: reactor, volume: 100, reactions: ["A -> B", "B -> W"] }
  S1: { type: flash, volume: 20, vapor: [A, I], liquid: [B, W] }
  T1: { type: tank, phase: gas, volume: 10 }
streams:
  feed: { to: R1, flow: 100, composition: { A: 0.98, I: 0.02 }, price: 10 }
  effluent: { from: R1, to: S1, max: 500 }
  gas: { from: S1.vapor, to: T1 }
  recycle: { from: T1, to: R1, flow: 190, price: 0.5, max: 300 }
  purge: { from: T1, flow: 10, price: 2 }
  product: { from: S1.liquid, composition: { B: 0.95, W: 0.05 }, price: 20 }
specs: { product.x.B: { min: 0.95 } }
`;

// At the specification the holdup follows the effluent, and the product is 9/16 of the A in the gas. With the feed F
// and the purge p, the inert's balance then gives the gas as G = (16/9) (F − p) p / (p − 0.02 F).
const recycleAt = (F, p) => ((16 / 9) * (F - p) * p) / (p - 0.02 * F) - p;
const profitAt = (F, p) => 20 * (F - p) + 2 * p - 10 * F - 0.5 * recycleAt(F, p);

describe("a recycle with a purge and a side reaction", () => {
  let result: OptimizeResult;
  beforeAll(async () => {
    result = await optimize(loadPlant(PLANT));
  });
  // The profit is level where 17.5 = (8/9) (1 + 196 / (p − 2)²).
  const purge = 2 + Math.sqrt(196 / 18.6875);

  it("has the purge at which lost reactant and recycling cost the same at the margin", () => {
    const { values, cost, active } = result.optimum;
    expect(active).toEqual(["product.x.B min"]);
    expect(values["purge.flow"]).toBeCloseTo(purge, 3);
    expect(cost).toBeCloseTo(-profitAt(100, purge), 2);
    expect(values["R1.level"]).toBeCloseTo((50 * (100 + recycleAt(100, purge))) / 290, 2);
    expect(result.regions[0].to).toBeCloseTo((100 * 300) / recycleAt(100, purge), 0);
  });

  it("says where more feed stops paying, which is long before the plant is full", () => {
    // Both limits are reached with F = 200, where a recycle of 300 makes 25 p² − 536 p − 10800 = 0.
    const profit = profitAt(200, (536 + Math.sqrt(536 ** 2 + 100 * 10800)) / 50);
    expect(result.maxThroughput).toBeCloseTo(500, 2);
    expect(result.notes).toContainEqual(
      expect.stringContaining(`The profit is greatest, at ${Math.round(profit)}, with feed at 200.`),
    );
  });

  it("lets the purity move the reactor's level in every region, with a structure that runs", async () => {
    expect(result.regions.map(({ pairing }) => pairing?.loops["product.x.B"])).toEqual(
      Array(3).fill("R1.level.setpoint"),
    );
    const scenarios = "scenarios: { s: { until: 100, events: [{ at: 1, throughput: 105 }] } }";
    const plant = loadPlant(`${PLANT}structures:\n${structuresYaml(result)}\n${scenarios}`);
    const { summary, series } = await simulate(plant, { structure: "optimal", scenario: "s" });
    expect(summary.outcome).toBe("settled");
    expect(series["product.x.B"].at(-1)).toBeCloseTo(0.95, 3);
  });
});

it("holds a reactor's level where no price asks for it to move", async () => {
  const { regions } = await optimize(problem("inert-with-purge"));
  expect(regions[0].holds.variables).toContain("R1.level");
  expect(Object.values(regions[0].pairing.loops)).not.toContain("R1.level.setpoint");
});

describe("a scrubber with priced water", () => {
  const text = problemText("scrubber").replace("{ water: 1 }", "{ water: 1 }, price: 0.1");

  it("shuts the water where nothing is specified, and says what is missing", async () => {
    const { optimum, notes } = await optimize(loadPlant(text));
    expect(optimum.active).toEqual(["water.flow min"]);
    expect(notes[0]).toMatch(/^The optimum shuts water, since no specification or price/);
  });

  it("uses just the water that a specification needs", async () => {
    const { optimum, notes } = await optimize(loadPlant(`${text}specs: { clean-gas.x.ammonia: { max: 0.002 } }`));
    // Of 10 kmol/h of ammonia, the share 0.05 ^ (water / 80) slips into 90 kmol/h of air.
    const slip = (90 * 0.002) / 0.998 / 10;
    expect(optimum.values["water.flow"]).toBeCloseTo((80 * Math.log(slip)) / Math.log(0.05), 2);
    expect(notes.join()).not.toContain("shuts");
  });
});
