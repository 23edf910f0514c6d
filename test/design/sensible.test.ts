/** Designs that an engineer would not laugh at, and failing ones last wherever structures are ranked. */
import { describe, expect, test } from "vitest";
import { otherTpms } from "../../src/commands/design.js";
import { familiesOf } from "../../src/design/alternatives.js";
import { check, compare, design, loadPlant } from "../../src/index.js";
import { problem } from "../support/plants.js";
import { BOILER, FLARE } from "../support/sensible-plants.js";
import { readText } from "../support/text.js";

const tpmsOf = async (plant, options = {}) =>
  [...new Set((await design(plant, { all: true, ...options })).designs.map(({ tpm }) => tpm))].sort();
const tank = (streams, rest = {}) => loadPlant({ units: { T: { type: "tank", volume: 10 } }, streams, ...rest });

describe("the TPM", () => {
  const streams = {
    ore: { to: "T", flow: 100 },
    water: { to: "T", flow: 180, role: "make-up" },
    slurry: { from: "T" },
  };

  test("is no make-up, unless that is asked for or is the bottleneck", async () => {
    expect(await tpmsOf(tank(streams))).toEqual(["ore", "slurry"]);
    const bleeding = { F: { to: "T", flow: 10 }, P: { from: "T", flow: 7 }, bleed: { from: "T" } };
    expect(await tpmsOf(tank(bleeding))).toEqual(["F", "P"]);
    expect(await tpmsOf(tank(bleeding), { tpm: "bleed" })).toEqual(["bleed"]);
    expect(await tpmsOf(tank(bleeding, { bottlenecks: [{ stream: "bleed" }] }))).toEqual(["F", "P", "bleed"]);
  });

  test("is a purge where nothing else can be, and that is said", async () => {
    const streams = { F: { to: "T", flow: 10 }, P: { from: "T", flow: 7, kind: "free" }, bleed: { from: "T" } };
    const { designs, notes } = await design(tank(streams), { pin: { "T.level": "F" } });
    expect(designs.map(({ tpm }) => tpm)).toEqual(["bleed"]);
    expect(notes).toContain("bleed is a purge, and is the TPM only because no main stream can be.");
  });

  test("compare gives the role as its reason", async () => {
    expect((await compare(tank(streams))).ruledOut).toEqual([
      { tpm: "water", reason: expect.stringMatching(/make-up.*role: main/) },
    ]);
  });
});

test("a product follows the level, though a larger purge could", async () => {
  const streams = { F: { to: "T", flow: 10 }, P: { from: "T", flow: 4 }, waste: { from: "T", role: "purge" } };
  const [first] = (await design(tank(streams), { tpm: "F" })).designs;
  expect(first).toMatchObject({ loops: { "T.level": "P" }, ratios: { waste: { to: "F" } } });
});

describe("a normally shut valve", () => {
  test("is neither a TPM nor a loop's valve, and backs up the open one", async () => {
    const plant = loadPlant(FLARE);
    const { designs } = await design(plant, { all: true, longLoops: 1, upsets: "none" });
    expect([...new Set(designs.flatMap(({ tpm, loops }) => [tpm, ...Object.values(loops)]))].sort()).toEqual([
      "gas",
      "oil",
      "well",
    ]);
    expect(designs[0].loops["V1.pressure"]).toBe("gas");
    expect(designs[0].details.scheme).toEqual({ backups: { "V1.pressure": ["flare"] } });
    expect((await compare(plant)).ruledOut).toEqual([{ tpm: "flare", reason: "It is normally shut." }]);
    expect((await check(plant)).structures[0].operability.status).toBe("fails");
  });

  test("can still be pinned", async () => {
    const { designs } = await design(loadPlant(FLARE), { pin: { "V1.pressure": "flare" } });
    expect(designs[0].loops["V1.pressure"]).toBe("flare");
  });

  test("leaves a circuit closed, so that its larger tank floats; a loop on it stays sound", async () => {
    const plant = loadPlant({
      units: { T1: { type: "tank", volume: 20 }, T2: { type: "tank", volume: 4 } },
      streams: { M: { to: "T1", flow: 0 }, F1: { from: "T1", to: "T2", flow: 1 }, F2: { from: "T2", to: "T1" } },
      structures: {
        "on-make-up": { tpm: "F1", loops: { "T1.level": "M", "T2.level": "F2" } },
        "none-floats": { loops: { "T1.level": "F1", "T2.level": "F2" } },
      },
    });
    const { designs } = await design(plant, { all: true });
    // Two TPMs, and for each either tank may float.
    expect(designs.map(({ floating }) => floating.join())).toEqual(["T1.level", "T1.level", "T2.level", "T2.level"]);
    expect((await check(plant)).structures.map(({ verdict }) => verdict)).toEqual(["local", "inconsistent"]);
  });
});

describe("a structure that fails comes last", () => {
  // With the TPM at the feedwater the drum stores a drop in steam, but the blowdown has to hold the level.
  const plant = loadPlant(`${BOILER}bottlenecks: [{ stream: steam, drop: 50%, duration: 1 }]`);

  test("in both recommendations", async () => {
    expect((await compare(plant, { upsets: "none" })).recommended.bidirectional).toBe("feedwater");
    const { recommended, locations } = await compare(plant);
    expect(recommended).toEqual({ fixed: "steam", bidirectional: "steam" });
    expect(locations[0].losesBy.bidirectional).toMatch(/fails with steam/);
  });

  test("in the bidirectional ranking", async () => {
    const first = async (options) => (await design(plant, { bidirectional: true, ...options })).designs[0];
    const unjudged = await first({ upsets: "none" });
    expect([unjudged.tpm, unjudged.operability]).toEqual(["feedwater", undefined]);
    expect(await first({})).toMatchObject({ tpm: "steam", operability: { status: "holds" } });
  });

  test("among the retrofits, where it beats none that holds", async () => {
    const { options } = (await design(plant, { from: "on-blowdown" })).retrofit;
    expect(options.at(-1)).toMatchObject({ kind: "keep", operability: { status: "fails" } });
    expect(options[0]).toMatchObject({ efficient: true, operability: { status: "holds" } });
  });
});

describe("real alternatives", () => {
  test("variants share the TPM and what is controlled", async () => {
    const { designs } = await design(problem("three-tanks"), { all: true, longLoops: 1 });
    const families = familiesOf(designs).map((family) => [...new Set(family.map(({ tpm }) => tpm))]);
    expect(designs.length).toBeGreaterThan(4);
    expect(families.sort()).toEqual([["F0"], ["F1"], ["F2"], ["F3"]]);
  });

  test("where the ten best have one TPM, the best of the next two in the whole list are found", async () => {
    const plant = problem("four-columns");
    const result = await design(plant);
    expect(new Set(result.designs.map(({ tpm }) => tpm)).size).toBe(1);
    const { locations } = await compare(plant);
    const next = locations.toSorted((a, b) => a.best.rank - b.best.rank).slice(1, 3);
    const essence = ({ tpm, loops }) => ({ tpm, loops });
    expect((await otherTpms(plant, result, {})).map(essence)).toEqual(next.map(({ best }) => essence(best)));
  });
});

test("a store of nearly pure reactant draws its make-up by its level, and gets no analyser", async () => {
  const plant = loadPlant(readText(new URL("../operability/plants/mtbe.yaml", import.meta.url)));
  const { designs } = await design(plant);
  // Luyben's rule: the fresh reactant comes in on the inventory of its own recycle.
  expect(designs[0]).toMatchObject({ loops: { "store.level": "methanol" }, operability: { status: "holds" } });
  expect(designs.flatMap(({ loops }) => Object.keys(loops))).not.toContain("store.x.MeOH");
});

test("a profile on the distillate works through the drum's loop, and not round the recycle", async () => {
  const plant = problem("reactor-recycle");
  const pin = { "C1.profile": "D", "C1.drum": "C1.reflux" };
  const { designs } = await design(plant, { pin, tpm: "F", upsets: "none", top: 1 });
  // One loop with the ranking's tauC of 1 min.
  expect(designs[0].longLoopCost).toBeCloseTo(1 / 60, 9);
});
