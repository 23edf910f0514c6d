import { describe, expect, it } from "vitest";
import { designPlant } from "../../src/design/design.js";
import { check, compare, design, InputError } from "../../src/index.js";
import { network, plantOf, problem, radiating, series } from "../support/buffer-plants.js";

const drop = (stream: string, duration = 60) => ({ stream, drop: "50%", duration });
const middle = (n = 4, rest = {}) =>
  series(
    Array(n).fill(10),
    { bottlenecks: [drop("F0"), drop("F1")], ...rest },
    { F2: { max: 1.05 }, F3: { max: 1.5 } },
  );

describe("compare", () => {
  it("gives the paper's figures for three tanks", async () => {
    const result = await compare(problem("three-tanks"));
    expect(result).toMatchObject({ bottleneck: "F3", recommended: { fixed: "F3", bidirectional: "F3" } });
    expect(result.locations.map((each) => [each.tpm, each.distanceToBottleneck, each.loopsAgainstFlow])).toEqual([
      ["F0", 3, 0],
      ["F1", 2, 1],
      ["F2", 1, 2],
      ["F3", 0, 3],
    ]);
    expect(result.locations[3].bidirectionalBufferTimes).toEqual({ F0: 20.64, F1: 16.96, F2: 10.24 });
    // Table C.3, TPM = F3.
    expect(result.advice.bidirectional?.tunings.map(({ gainPerMetre }) => gainPerMetre)).toEqual(
      [1.2, -1.4, 2.1, -2.4, 3.2, -4].map((gain) => expect.closeTo(gain, 2)),
    );
  });

  it.each([60, 5])(
    "wants the bottleneck when fixed and the product when bidirectional, for drops of %d",
    async (duration) => {
      const result = await compare(plantOf(middle(4, { bottlenecks: [drop("F0", duration), drop("F1", duration)] })));
      expect(result.recommended).toEqual({ fixed: "F2", bidirectional: "F4" });
      expect(result.locations[4].losesBy).toEqual({ fixed: expect.stringContaining("F2 is the bottleneck") });
    },
  );

  it("puts the bottlenecks in line, by the main feed that each allows", async () => {
    const { throughput } = await compare(
      plantOf({
        units: { V: { type: "flash" } },
        streams: {
          F: { to: "V", flow: 10, max: 20 },
          G: { from: "V.vapor", flow: 4, max: 5 },
          L: { from: "V.liquid", max: 9 },
        },
      }),
    );
    expect(throughput.allowed).toBe(12.5);
    expect(throughput.inLine.map((each) => [each.stream, each.throughput])).toEqual([
      ["G", 12.5],
      ["L", 15],
      ["F", 20],
    ]);
  });

  it("takes a permanent drop as a limit", async () => {
    const { throughput } = await compare(plantOf(series([1], { bottlenecks: [{ stream: "F1", drop: "20%" }] })));
    expect(throughput.allowed).toBe(0.8);
  });

  it("leaves out what is unknown, with a hint", async () => {
    const result = await compare(plantOf(series([undefined, 5], { bottlenecks: [drop("F0"), drop("F1")] })));
    expect(result).not.toHaveProperty("bottleneck");
    expect(result.throughput).not.toHaveProperty("allowed");
    expect(result.locations[2].bidirectionalBufferTimes).toEqual({ F1: 8 });
    expect(result.hints).toContain("Give the volume of T1.");
    expect(JSON.stringify(result.advice)).not.toContain("null");
  });

  it("says what rules a location out", async () => {
    const { locations, ruledOut } = await compare(problem("recycle"));
    expect(locations.map(({ tpm }) => tpm)).toEqual(["F0", "P"]);
    expect(ruledOut).toEqual(["R1", "R2"].map((tpm) => ({ tpm, reason: expect.stringContaining("raise F0") })));
  });

  it("breaks a tie towards the location whose selectors cope with every bottleneck", async () => {
    const plant = plantOf({ ...network(24), bottlenecks: [], upsets: { throughput: "9%" } });
    const { recommended, locations } = await compare(plant);
    const warnings = async (tpm?: string) => {
      const structure = { ...locations.find((each) => each.tpm === tpm)?.best, bidirectional: true };
      const [{ findings }] = (await check(plant, { structure })).structures;
      return findings.filter(({ rule }) => rule === "bottleneck-not-covered");
    };
    expect(await warnings(recommended.fixed)).not.toEqual([]);
    expect(await warnings(recommended.bidirectional)).toEqual([]);
  });

  it("says why a plant has no location", async () => {
    const result = await compare(problem("inert-no-purge"));
    expect(result).toMatchObject({ locations: [], recommended: {}, notes: [expect.stringContaining("I ")] });
  });

  it("has for each location the design that design --tpm ranks first", async () => {
    for (const file of [middle(16), ...[1, 2, 3, 4].map(network)]) {
      const plant = plantOf(file);
      for (const { tpm, best } of (await compare(plant)).locations)
        expect(best.loops).toEqual((await designPlant(plant, { tpm, top: 1 })).designs[0].loops);
    }
  });
});

describe("retrofits", () => {
  const four = () =>
    plantOf(series([5, 5, 5, 5], { bottlenecks: [{ stream: "F4" }], structures: { old: radiating(4, 0) } }));

  it("run from one changed loop to four, by the paper's alternatives", async () => {
    const { options = [], target } = (await compare(four(), { from: "old" })).retrofit ?? {};
    expect(target).toBe("F4");
    // With tauC = 1, the cost is the number of loops that the long loop works through.
    expect(options.map((each) => [each.kind, each.changes, each.saturationConflicts, each.longLoopCost])).toEqual([
      ["keep", 0, 1, 4],
      ["long-loop", 1, 1, 4],
      ["lost-task", 1, 0, 3],
      ["partial", 2, 0, 2],
      ["partial", 3, 0, 1],
      ["reconfigure", 4, 0, 0],
    ]);
    expect(options[1].structure.loops).toMatchObject({ "F4.flow": "F0" });
    expect(options[2].workList).toEqual(["Set the throughput at F4, not F0.", "Control T4.level with F0, not F4."]);
    expect(options[5].structure).toMatchObject(radiating(4, 4));
    for (const { structure, verdict } of options)
      expect((await check(four(), { structure })).structures[0].verdict).toBe(verdict);
  });

  it("go to the TPM asked for, in design as well, and find the TPM of a structure that names none", async () => {
    const plant = plantOf(series([5, 5, 5, 5], { structures: { old: { loops: radiating(4, 0).loops } } }));
    const { retrofit, designs } = await design(plant, { from: "old", tpm: "F4" });
    expect(retrofit?.options.map(({ changes }) => changes)).toEqual([0, 1, 1, 2, 3, 4]);
    expect(designs[0].details.workList).toHaveLength(5);
  });

  it("start from a faulty structure, which cannot be kept", async () => {
    const { retrofit } = await compare(problem("three-tanks"), { from: "crosses-tpm" });
    expect(retrofit?.rejected[0]).toMatchObject({ kind: "keep", reason: expect.stringContaining("inconsistent") });
    expect(retrofit?.options.at(-1)?.structure).toMatchObject(radiating(3, 3));
  });

  it("need a structure of the file", async () => {
    await expect(compare(four(), { from: "olt" })).rejects.toThrow(InputError);
    await expect(compare(four(), { tpm: "F1" })).rejects.toThrow(InputError);
  });
});

describe("bidirectional designs", () => {
  it("rank by their own buffer time, and paste back as structures", async () => {
    const { designs } = await design(plantOf(middle()), { bidirectional: true });
    expect(designs.map(({ tpm }) => tpm).slice(0, 3)).toEqual(["F4", "F3", "F2"]);
    expect(designs[0].bufferTimes).toEqual({ F0: 64, F1: 48 });
    const pasted = plantOf(middle(4, { structures: { pasted: JSON.parse(JSON.stringify(designs[0])) } }));
    const [checked] = (await check(pasted)).structures;
    expect(checked.bidirectional).toEqual(designs[0].details.bidirectional);
  });

  it("find the best location even where it is not among the best fixed designs", async () => {
    const { designs } = await design(plantOf(middle(9)), { bidirectional: true, top: 2 });
    expect(designs.map(({ rank, tpm }) => [rank, tpm])).toEqual([
      [1, "F9"],
      [2, "F8"],
    ]);
  });

  it("keep their verdict in check, with a warning for each bottleneck that they do not cope with", async () => {
    const plant = plantOf(series([1], {}, { F0: { kind: "given" } }));
    const [checked] = (await check(plant, { structure: { ...radiating(1, 0), bidirectional: true } })).structures;
    expect(checked.verdict).toBe("local");
    expect(checked.findings).toMatchObject([{ rule: "bottleneck-not-covered", severity: "warning", streams: ["F1"] }]);
  });
});

it("offers no retrofit whose TPM only turns the recycle faster", async () => {
  // The product F2 stays a set flow unless T2 takes it, so more flow at F1 just comes back.
  const { units, streams } = series([10, 10], {}, { F1: { max: 1.6 } });
  const plant = plantOf({
    units,
    streams: { ...streams, back: { from: "T2", to: "T1", flow: 0.5 } },
    structures: { stuck: { tpm: "F0", loops: { "T1.level": "F1", "T2.level": "back" } } },
  });
  const { options, rejected } = (await design(plant, { from: "stuck" })).retrofit;
  const atBottleneck = options.filter(({ structure }) => structure.tpm === "F1");
  expect(atBottleneck.map(({ structure }) => structure.loops)).toEqual([{ "T1.level": "F0", "T2.level": "F2" }]);
  expect(rejected.find(({ kind }) => kind === "lost-task").reason).toContain("would not raise the throughput");
});
