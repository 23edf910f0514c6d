import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import { check, loadPlant, simulate } from "../../src/index.js";
import { outcomeText } from "../../src/report/simulation.js";
import { problem, problemText } from "../support/plants.js";
import { recyclePlants } from "../support/recycle-plants.js";
import { readText } from "../support/text.js";
import { causeOf, structuresOf, upsetRuns } from "../support/upset-runs.js";

it("settles what holds under every upset, and not what fails under the one named, on random reacting plants", async () => {
  const agreed = { holds: [], fails: [], unknown: [], unsound: [] };
  for (const file of recyclePlants(7, 10)) {
    const { plant, structures } = await structuresOf(file, 1);
    for (const [, structure] of structures) {
      const { status, runs } = upsetRuns(plant, structure);
      for (const run of runs) {
        const agrees = run.settles === (status === "holds");
        agreed[status].push(agrees);
        const story = `${JSON.stringify({ ...file, structures: { structure } })} ${status} ${run.name}: ${outcomeText(run.result)}`;
        if (!agrees) expect(causeOf(run), story).not.toBe("other");
      }
    }
  }
  expect(agreed.holds.length).toBeGreaterThan(20);
  expect(agreed.fails.filter(Boolean).length).toBeGreaterThan(3);
  expect(agreed.holds.filter(Boolean).length / agreed.holds.length).toBeGreaterThan(0.9);
}, 120_000);

function expectToHoldAndSettle(plant, structure, leastRuns) {
  const { status, runs } = upsetRuns(plant, structure);
  expect(status).toBe("holds");
  expect(runs.length).toBeGreaterThanOrEqual(leastRuns);
  expect(runs.filter(({ settles }) => !settles).map((run) => run.name)).toEqual([]);
  return runs;
}

it.each(["ricker", "braatz"])(
  "settles the published structure %s of Tennessee Eastman under every upset",
  (name) => {
    const plant = problem("tennessee-eastman");
    expectToHoldAndSettle(plant, plant.spec.structures.get(name), 9);
  },
  60_000,
);

describe("Larsson, Hestetun, Hovland and Skogestad (2001), paired as in Ricker's MultiLoop_Skoge_mode1.mdl", () => {
  const file = parse(problemText("tennessee-eastman"));
  const larsson = {
    ...file.structures.ricker,
    manual: ["recycle"],
    loops: {
      "reactor.level": "separator.duty",
      "separator.level": "condensate.ratio",
      "stripper.level": "product.ratio",
      "reactor.pressure": "purge.ratio",
      "recycle.flow": "A-feed.ratio",
      "purge.x.C": "AC-feed.ratio",
      "product.x.G": "E-feed.ratio",
    },
  };
  // From Downs and Vogel's program.
  const molarMass = { A: 2, B: 25.4, C: 28, D: 32, E: 46, F: 48, G: 62, H: 76 };

  it("holds and settles, and raises the recycle's moles with more of the light A", () => {
    const plant = loadPlant({ ...file, molarMass, structures: { larsson } });
    const runs = expectToHoldAndSettle(plant, plant.spec.structures.get("larsson"), 12);
    const { series } = runs.find(({ name }) => name === "recycle +2%").result;
    expect(series["recycle.flow"].at(-1)).toBeCloseTo(1.02 * 1201.5, 0);
    // The same mass in 2% more moles is 0.4 kg/kmol lighter, which takes 1.7 points of A in place of B.
    expect(series["separator.x.A"].at(-1) - series["separator.x.A"][0]).toBeCloseTo(0.017, 2);
  }, 60_000);

  it("is not judged on guessed molar masses", async () => {
    const { structures } = await check(loadPlant({ ...file, structures: { larsson } }));
    expect(structures[0].operability).toMatchObject({
      status: "unknown",
      notes: [expect.stringContaining("molarMass")],
    });
  });
});

it("settles Luyben and Tyreus's structure for vinyl acetate", () => {
  const plant = loadPlant(readText(new URL("plants/vinyl-acetate.yaml", import.meta.url)));
  expectToHoldAndSettle(plant, plant.spec.structures.get("luyben"), 9);
}, 60_000);

it("settles butane isomerization with the recycle fixed and the feed on the first column's sump", () => {
  const loops = {
    "DIB.pressure": "DIB.cooling",
    "DIB.drum": "DIB.reflux",
    "DIB.sump": "feed",
    "product.x.nC4": "product",
    "bottoms.x.iC4": "DIB.boilup",
    "purge-column.pressure": "purge-column.cooling",
    "purge-column.drum": "recycle",
    "purge-column.sump": "purge-column.boilup",
    "purge-column.profile": "pentane",
    "reactor.level": "effluent",
  };
  expectToHoldAndSettle(problem("butane-isomerization"), { tpm: "bottoms", loops }, 8);
}, 60_000);

it("tunes a column's profile last, where it drifts until a later column's loop is closed", () => {
  const plant = loadPlant(readText(new URL("plants/ethylbenzene.yaml", import.meta.url)));
  const runs = expectToHoldAndSettle(plant, plant.spec.structures.get("usual"), 9);
  // The largest holdup in a recycle, the benzene tank, turns over in about 5 h.
  for (const { result } of runs) expect(result.summary.settledAt - result.scenario.events[0].at).toBeLessThan(50);
}, 60_000);

describe("a feed whose ratio counts a recycle of both reactants", () => {
  // An excess of A swells the recycle, which cuts FB, which leaves more A.
  const file = recyclePlants(4711, 17)[16];
  const loops = { "R.level": "effluent", "S.pressure": "S.cooling", "S.drum": "product", "S.sump": "recycle" };
  const slow = {
    tpm: "S.boilup",
    loops: { ...loops, "S.profile": "S.reflux", "R.x.A": "FA.ratio" },
    ratios: { FB: { to: "FA", plus: ["recycle"] }, purge: { to: "S.boilup" }, FA: { to: "S.boilup" } },
  };
  const plant = loadPlant({ ...file, structures: { slow } });

  it("runs away on the way to a steady state that is stable", async () => {
    const { summary } = await simulate(plant, { structure: "slow", upset: "throughput +10%" });
    expect(summary.outOfRange.map(({ component }) => component)).toContain("A");
  });

  it("is judged to fail, although every upset has a steady state", async () => {
    const [{ operability, findings }] = (await check(plant)).structures;
    expect(operability.upsets.every(({ margin }) => margin === null || margin > 1)).toBe(true);
    expect(operability.status).toBe("fails");
    expect(findings.find(({ rule }) => rule === "unstable").message).toContain("R.x.A with FA");
  });
});

describe("a column's profile held by a purge of 3 kmol/h, with the recycle fixed", () => {
  const file = recyclePlants(2025, 17)[16];
  const levels = { "R.level": "effluent", "S.pressure": "S.cooling", "S.drum": "product" };
  const small = { tpm: "FA", loops: { ...levels, "S.sump": "S.boilup", "S.profile": "purge" } };
  const withPurge = (max) =>
    loadPlant({ ...file, streams: { ...file.streams, purge: { ...file.streams.purge, max } }, structures: { small } });

  it("fails where the column breaks through on the way to a steady state that the purge can hold", async () => {
    const { status, stable, runs } = upsetRuns(withPurge(5.6), small);
    expect({ status, stable }).toEqual({ status: "fails", stable: true });
    const [{ name, limit, result }] = runs;
    expect([name, limit]).toEqual(["throughput +10%", expect.stringContaining("purge is too small to keep up")]);
    expect(result.incidents).toMatchObject([{ kind: "breakthrough", variable: "S.profile" }]);
    expect(result.series["S.profile"].at(-1)).toBeCloseTo(50, 0);
    const [{ findings }] = (await check(withPurge(5.6))).structures;
    expect(findings.find(({ rule }) => rule === "upset-not-held").fix).toContain("a larger flow than purge");
  });

  it("holds and settles with a larger valve", () => {
    expectToHoldAndSettle(withPurge(9), small, 5);
  });
});

it.each([
  ["C1.reflux", "D", "P"],
  ["D", "C1.reflux", "P"],
  ["P", "D", "C1.reflux"],
])("settles a purity on %s, which responds inversely, near the end of its steady states", (purity, drum, sump) => {
  const loops = { "R1.level": "F0", "C1.pressure": "C1.cooling", "C1.drum": drum, "C1.sump": sump, "P.x.A": purity };
  const [worst] = expectToHoldAndSettle(problem("recycle-economics"), { tpm: "C1.boilup", loops }, 4);
  expect(worst.margin).toBeLessThan(1.1);
});
