/** Two reactors with a gas recycle, whose steady states are derived by hand. */
import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { judge } from "../../src/check/judge.js";
import { loadPlant, optimize, simulate } from "../../src/index.js";
import { whyItFails } from "../../src/operability/assess.js";
import { optimizeText, structuresYaml } from "../../src/report/optimize.js";
import { problemPath } from "../support/cli.js";
import { problem } from "../support/plants.js";

/** The least value of a function with one minimum between two bounds, and where it lies. */
function minimum(f, low, high) {
  while (high - low > 1e-7) {
    const third = (high - low) / 3;
    if (f(low + third) < f(high - third)) high -= third;
    else low += third;
  }
  return { at: low, value: f(low) };
}

describe("one reactant with an inert", () => {
  const text = (recycle, price = 3) => `basis: { amount: kmol, time: h }
components: [A, B, I]
units:
  R: { type: reactor, volume: 200, reactions: ["A -> B"] }
  V: { type: flash, vapor: [A, I], liquid: [B], volume: 50 }
streams:
  feed: { to: R, flow: 100, composition: { A: 0.95, I: 0.05 }, price: 1 }
  effluent: { from: R, to: V }
  product: { from: V.liquid, price: ${price} }
  recycle: { from: V.vapor, to: R, flow: 200, ${recycle} }
  purge: { from: V.vapor, flow: 20, price: 0.2 }
`;
  const plant = (recycle, price = 3) => loadPlant(text(recycle, price));
  // At 50% the file's flows make 80 kmol/h from 55% A, so at 90% the rate is k x. With the purge p and the recycle D,
  // x = (1 − 5 / p) (D + p) / (D + 100), and the product is 100 − p.
  const k = (1.8 * 80) / 0.55;
  const recycleAt = (p) => {
    const share = (100 - p) / (k * (1 - 5 / p));
    return share < 1 ? (100 * share - p) / (1 - share) : 1e9 / p;
  };

  it.each([0.05, 0.001])("weighs the purge against a recycle that costs %d", async (price) => {
    const best = minimum((p) => 100 - 3 * (100 - p) - 0.2 * p + price * recycleAt(p), 5.1, 40);
    const { optimum } = await optimize(plant(`price: ${price}`));
    expect(optimum.cost).toBeCloseTo(best.value, 2);
    expect(optimum.values["purge.flow"]).toBeCloseTo(best.at, 1);
  });

  it.each([
    [
      "a cooler in the loop",
      (file) =>
        file
          .replace("streams:", "  E: { type: exchanger }\nstreams:")
          .replace("to: V }", "to: E.hot }\n  cooled: { from: E.hot, to: V }"),
    ],
    ["a purge with no valve", (file) => file.replace("flow: 20,", "flow: 20, kind: free,")],
  ])("has the same optimum with %s, whose flow a floating pressure lets move", async (_, change) => {
    const best = minimum((p) => 100 - 3 * (100 - p) - 0.2 * p + 0.05 * recycleAt(p), 5.1, 40);
    const { optimum } = await optimize(loadPlant(change(text("price: 0.05"))));
    expect(optimum.cost).toBeCloseTo(best.value, 2);
  });

  it("has no optimum where the recycle costs nothing, although the profit levels off", async () => {
    expect(await optimize(plant("price: 0"))).toMatchObject({ status: "unbounded", missingLimit: "recycle.flow max" });
  });

  it("leaves the recycle, which saturates, to the ratio, so that no selector is needed", async () => {
    const { selectors } = await optimize(plant("price: 0.05, max: 400"));
    expect(selectors.map(({ structure }) => structure)).toEqual([
      {
        tpm: "feed",
        loops: { "R.level": "effluent", "V.pressure": "purge", "V.level": "product" },
        ratios: { recycle: { to: expect.any(String) } },
      },
    ]);
  });

  it("does not tie the drum's only outlet to its only inlet", async () => {
    const { candidates, regions } = await optimize(plant("price: 0.05, max: 400", 0.5));
    expect(candidates.flatMap(({ variables }) => variables)).not.toContain("product / effluent");
    expect(regions[0].pairing.loops["V.level"]).toBe("product");
  });
});

describe("two reactants with a side reaction", () => {
  const PLANT = `basis: { amount: kmol, time: h }
components: [A, B, P, W]
units:
  R: { type: reactor, volume: 400, reactions: ["A + B -> P", "2 B -> W"], orders: [{}, { B: 2 }] }
  V: { type: flash, vapor: [A, B], liquid: [P, W], volume: 50 }
  D: { type: decanter, light: [P], heavy: [W], volume: 50 }
streams:
  FA: { to: R, flow: 100, composition: { A: 1 }, price: 1 }
  FB: { to: R, flow: 120, composition: { B: 1 }, price: 2 }
  effluent: { from: R, to: V }
  recycle: { from: V.vapor, to: R, flow: 300, max: 600, price: 0.05, composition: { A: 0.7, B: 0.3 } }
  crude: { from: V.liquid, to: D }
  product: { from: D.light, price: 5 }
  waste: { from: D.heavy, price: -1 }
mainFeed: FA
`;

  it("weighs the waste against the recycle", async () => {
    // The file's reactor has 210/410 of A and 90/410 of B at 50%. At 90%, b of B settles the rest.
    const cost = (b) => {
      const [a, waste] = [(210 * 90) / 410 ** 2 / (1.8 * b), 18 * (b / (90 / 410)) ** 2];
      return 100 + 2 * (100 + 2 * waste) - 500 + waste + (0.05 * (100 + waste) * (a + b)) / (1 - a - b);
    };
    expect((await optimize(loadPlant(PLANT))).optimum.cost).toBeCloseTo(minimum(cost, 0.07, 0.5).value, 2);
  });

  it("cuts the main feed when the recycle is full, since a level loop on the scarce reactant runs away", async () => {
    const result = await optimize(loadPlant(PLANT));
    expect(result.regions.map(({ pairing }) => pairing !== undefined)).toEqual([true, false]);
    expect(result.notes[0]).toMatch(/^Region 2 has no pairing: .*recycle.flow max.* unstable or fail an upset/);
    const scenario = "scenarios: { s: { until: 100, events: [{ at: 1, stream: recycle, max: 285 }] } }";
    const plant = loadPlant(`${PLANT}structures:\n${structuresYaml(result)}\n${scenario}`);
    const { series } = await simulate(plant, { structure: "optimal", scenario: "s" });
    expect(Math.min(...series["FA.flow"])).toBeLessThan(98);
    expect(Math.max(...series["R.level"], ...series["V.pressure"])).toBeLessThan(95);
  });
});

it("pairs a plant with too many degrees of freedom to rank, in a way that holds the upsets", async () => {
  const plant = problem("toluene-hda");
  const { regions, selectors } = await optimize(plant);
  expect(regions.map(({ unconstrained, holds }) => [unconstrained, holds])).toEqual([[9, undefined]]);
  const { structure } = selectors[0];
  expect(structure.ratios["fresh-hydrogen"]).toEqual({ to: "fresh-toluene" });
  const judgement = judge(plant, structure);
  expect([judgement.verdict, whyItFails(plant, structure, judgement)]).toEqual(["local", undefined]);
});

it("says why no region has a pairing, and what to do next", async () => {
  const text = readFileSync(problemPath("column"), "utf8");
  const result = await optimize(loadPlant(`${text}\ninputs: { C1.boilup: { price: 1 } }`));
  expect(result.selectors).toEqual([]);
  expect(optimizeText(result)).toMatch(
    /Region 1 has no pairing: it lies at the edge of the model.*\nNext: Run design/s,
  );
});
