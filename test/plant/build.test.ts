import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { exactModel, realModel } from "../../src/balances/linear.js";
import { loadPlant } from "../../src/plant/load.js";
import { problem } from "../support/plants.js";
import { phasePlants, reactingPlants } from "../support/process-plants.js";

const flowsOf = (plant) =>
  Object.fromEntries(plant.flows.map(({ name, nominal, source }) => [name, `${nominal} ${source}`]));
const oneTank = (streams) =>
  loadPlant(`units: { T: { type: tank } }\nstreams:\n${streams.map((line) => `  ${line}`).join("\n")}`);

function problemsOf(read) {
  try {
    read();
  } catch (error) {
    return error.problems;
  }
  return [];
}

describe("missing flows", () => {
  test("follow from the total balances", () => {
    expect(flowsOf(problem("recycle"))).toEqual({ F0: "1 given", P: "1 derived", R1: "0.6 given", R2: "0.6 derived" });
  });

  test("follow from a column's component balances and its reflux ratio", () => {
    expect(flowsOf(problem("column"))).toMatchObject({
      D: "0.4 derived",
      B: "0.6 derived",
      "C1.reflux": "1 derived",
      "C1.boilup": "1.4 derived",
    });
  });

  test("are marked and listed as assumed where the balances leave them open", () => {
    const plant = oneTank(["F: { to: T, flow: 3 }", "A: { from: T }", "B: { from: T }"]);
    expect(flowsOf(plant)).toMatchObject({ A: "1.5 assumed", B: "1.5 assumed" });
    expect(plant.assumptions.join()).toContain("A and B");
  });

  test("are not called assumed because the given ones are rounded", () => {
    const plant = loadPlant(
      "{ units: { T: { type: tank }, U: { type: tank } }, streams: { F: { to: T, flow: 100 }, a: { from: T, to: U, flow: 33.3 }, b: { from: T, flow: 66.6 }, P: { from: U } } }",
    );
    expect(plant.flowByName.get("P").source).toBe("derived");
  });

  test("may come out as zero", () => {
    expect(flowsOf(oneTank(["F: { to: T, flow: 3 }", "A: { from: T, flow: 3 }", "B: { from: T }"])).B).toBe(
      "0 derived",
    );
  });

  test("count moles through a reactor in a molar basis, and mass in a mass basis", () => {
    const reactor = (amount, feeds, rest = "") =>
      loadPlant(`
        basis: { amount: ${amount} }
        components: [A, B, C]
        units: { R: { type: reactor, reactions: [A + B -> C] }, S: { type: flash, vapor: [C], liquid: [A, B] } }
        streams:
          FA: { to: R, flow: ${feeds[0]}, composition: { A: 1 } }
          FB: { to: R, flow: ${feeds[1]}, composition: { B: 1 } }
          E: { from: R, to: S }
          back: { from: S.liquid, to: R, flow: 50 }
          P: { from: S.vapor }
        ${rest}`);
    expect(flowsOf(reactor("kmol", [10, 10])).P).toBe("10 derived");
    expect(flowsOf(reactor("kg", [60, 40], "molarMass: { A: 30, B: 20 }")).P).toBe("100 derived");
    expect(flowsOf(reactor("kg", [28, 78]))).toMatchObject({ FA: "28 given", FB: "78 given", P: "106 derived" });
  });
});

describe("given flows that do not balance", () => {
  test("are refused, with the line and both sides", () => {
    expect(problemsOf(() => oneTank(["F: { to: T, flow: 1 }", "P: { from: T, flow: 0.8 }"]))).toMatchObject([
      { line: 4, cause: "The flows around T do not balance: 1 m3/min (F) goes in, and 0.8 m3/min (P) comes out." },
    ]);
  });

  test("are refused when another stream would have to run backwards", () => {
    expect(
      problemsOf(() => oneTank(["F: { to: T, flow: 1 }", "A: { from: T, flow: 1.5 }", "B: { from: T }"]))[0].cause,
    ).toContain("B runs backwards");
  });

  test("are reconciled, with a warning, when they are only rounded", () => {
    const plant = oneTank(["F: { to: T, flow: 1 }", "A: { from: T, flow: 0.33 }", "B: { from: T, flow: 0.66 }"]);
    const [feed, a, b] = plant.flows.map(({ nominal }) => nominal);
    expect(a + b).toBeCloseTo(feed, 8);
    expect(plant.warnings).toHaveLength(1);
  });
});

test.each([
  [
    "a port that no component is left for",
    "{ type: flash, vapor: [A, B] }",
    "F: { to: U }, L: { from: U.liquid }, P: { from: U.vapor }",
    "No component is left for U.liquid",
  ],
  ["a unit that only empties", "{ type: tank }", "P: { from: U }", "nothing ever comes in"],
])("%s is refused", (_, unit, streams, cause) => {
  expect(
    problemsOf(() => loadPlant(`{ components: [A, B], units: { U: ${unit} }, streams: { ${streams} } }`))[0].cause,
  ).toContain(cause);
});

test("reactions that would create mass are refused", () => {
  const read = () =>
    loadPlant(
      "{ components: [A, B], units: { R: { type: reactor, reactions: [A -> B, B -> 2 A] } }, streams: { F: { to: R, composition: { A: 1 } }, P: { from: R } } }",
    );
  expect(problemsOf(read)[0].cause).toContain("cannot conserve mass");
});

test("the nominal point is a steady state of the equations: exactly modulo the prime, and to rounding in floating point", () => {
  fc.assert(
    fc.property(fc.oneof(phasePlants(5), reactingPlants), (file) => {
      const plant = loadPlant(file);
      const [exact, real] = [exactModel(plant), realModel(plant)].map(({ balances, tangent }) =>
        balances.variables
          .filter(({ role }) => role === "state")
          .map(({ derivative }) => Math.abs(tangent(derivative).value)),
      );
      expect(Math.max(...exact)).toBe(0);
      expect(Math.max(...real)).toBeLessThan(1e-7);
    }),
    { seed: 5, numRuns: 120 },
  );
});
