import { describe, expect, it } from "vitest";
import { check, compare, design, loadPlant, simulate } from "../../src/index.js";
import { problem } from "../support/plants.js";
import { recyclePlants } from "../support/recycle-plants.js";
import { readText } from "../support/text.js";
import { upsetRuns } from "../support/upset-runs.js";

const plantNamed = (name) => loadPlant(readText(new URL(`plants/${name}.yaml`, import.meta.url)));
const unsettled = (plant, { tpm, loops, ratios }) =>
  upsetRuns(plant, { tpm, loops, ratios }).runs.flatMap(({ name, settles }) => (settles ? [] : name));

describe("a gas loop with no purge, whose pressure draws the gaseous reactant", () => {
  // More effluent draws more A, which dilutes the liquid, which takes more effluent. A step sets that off.
  const plant = loadPlant(recyclePlants(777, 57)[56]);
  const overshooting = {
    tpm: "product",
    loops: {
      "R.pressure": "FA",
      "S.pressure": "recycle",
      "S.level": "effluent",
      "C.pressure": "C.cooling",
      "C.drum": "returned",
      "C.sump": "crude",
      "C.profile": "C.boilup",
      "R.x.B": "FB.ratio",
    },
    ratios: { FB: { to: "product" } },
  };

  it("fails, although every upset has a stable steady state", async () => {
    const [{ operability, findings }] = (await check(plant, { structure: overshooting })).structures;
    expect(operability).toMatchObject({ status: "fails", stable: true, unsettled: "throughput +10%" });
    expect(operability.upsets.every(({ margin }) => margin === null || margin > 1)).toBe(true);
    expect(findings[0].message).toContain("S.pressure lifts its relief");
  });

  it("gives way to a first design that settles under every upset, in a list of any length", async () => {
    const [one, ten] = [await design(plant, { top: 1 }), await design(plant)];
    expect(one.designs[0].loops).toEqual(ten.designs[0].loops);
    expect(ten.designs.map(({ loops }) => loops)).not.toContainEqual(overshooting.loops);
    expect(ten.notes.join()).toContain("does not settle in simulation after throughput +10%");
    expect(unsettled(plant, ten.designs[0])).toEqual([]);
  }, 60_000);

  it("is not what compare recommends", async () => {
    const { best } = (await compare(plant)).locations.find(({ best }) => best.rank === 1);
    expect(unsettled(plant, best)).toEqual([]);
  }, 60_000);

  it("leads the result with an alert where it is the only design", async () => {
    const pin = { ...overshooting.loops, "R.x.B": "FB" };
    const { alerts, designs } = await design(plant, { tpm: "product", pin });
    expect(designs[0].operability.status).toBe("fails");
    expect(alerts[0]).toContain("does not settle there in simulation");
  });
});

it("lists no design as holding that does not settle, further down either", async () => {
  const plant = plantNamed("cumene");
  const { designs, notes } = await design(plant, { top: 3 });
  expect(notes.join()).toContain("moved to the end of the ranking");
  expect(designs.map((each) => unsettled(plant, each))).toEqual([[], [], []]);
}, 60_000);

it("leaves a structure unknown where only a vapour space of assumed size gives out", async () => {
  const [{ operability }] = (await design(loadPlant(recyclePlants(4000, 60)[31]), { top: 1 })).designs;
  expect(operability.status).toBe("unknown");
  expect(operability.notes.join()).toMatch(/S.pressure lifts its relief. Give the dynamics.gasResidence of S/);
}, 60_000);

describe("the sign of a profile's controller on the boilup", () => {
  const column = { "C1.pressure": "C1.cooling", "C1.drum": "D", "C1.sump": "P", "C1.profile": "C1.boilup" };

  it("is direct where a loop on the reactant removes the drift that turns it round", async () => {
    const pin = { ...column, "R1.level": "FB", "R1.x.A": "FA" };
    const [{ details }] = (await design(problem("two-reactants"), { tpm: "F", pin, top: 1 })).designs;
    // More boilup strips the light components, and more FA adds A.
    const actions = Object.fromEntries(details.tunings.map(({ variable, action }) => [variable, action]));
    expect(actions).toMatchObject({ "C1.profile": "direct", "R1.x.A": "reverse" });
  });

  it("fails the structure, and is warned of, where only the wrong sign is stable", async () => {
    const loops = { ...column, "BT.level": "BzTot", "R1.level": "C3", "V1.pressure": "gas", "V1.level": "liq" };
    const [plant, structure] = [plantNamed("cumene"), { tpm: "eff", loops, ratios: { Bz: { to: "eff" } } }];
    expect((await check(plant, { structure })).structures[0].operability).toMatchObject({ stable: false });
    const { assumptions, incidents } = await simulate(plant, { structure, upset: "throughput -10%" });
    expect(assumptions[0]).toContain("C1.profile is reversed");
    expect(incidents[0].kind).toBe("breakthrough");
  });

  it("is not judged with a level held that itself works through the profile", () => {
    const plant = plantNamed("ester");
    const { status, runs } = upsetRuns(plant, plant.spec.structures.get("luyben"));
    expect(status).toBe("holds");
    expect(runs.map(({ settles }) => settles)).toEqual(Array(8).fill(true));
  }, 60_000);
});

describe("the summary of a run", () => {
  it("counts what is not made when the feed stops and the TPM, a recycle, goes on", async () => {
    const plant = loadPlant({
      units: { T1: { volume: 10 }, T2: { volume: 10 } },
      streams: {
        feed: { to: "T1", flow: 1 },
        onward: { from: "T1", to: "T2" },
        back: { from: "T2", to: "T1", flow: 3 },
        product: { from: "T2" },
      },
      structures: { s: { tpm: "back", loops: { "T1.level": "onward", "T2.level": "product" } } },
      scenarios: {
        cut: {
          until: 1000,
          events: [
            { at: 0, stream: "feed", max: 0 },
            { at: 999, stream: "onward", max: 0 },
          ],
        },
      },
    });
    const { summary } = await simulate(plant, { structure: "s", scenario: "cut" });
    // 1 a minute for 1000 minutes, less the 2 at most that the tanks give up.
    expect(summary.outcome).toBe("limit");
    expect(Math.abs(summary.productionLost - 1000)).toBeLessThan(2.1);
    expect(summary.finalProduction).toBe(0);
  });

  it("says that nothing was disturbed where a structure has no upsets", async () => {
    const { assumptions } = await simulate(plantNamed("four-tanks"), { structure: "direct" });
    expect(assumptions.join()).toContain("Nothing is disturbed");
  });
});
