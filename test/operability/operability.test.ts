/** The expected margins are worked out by hand from the balances, as each test says. */
import { describe, expect, test } from "vitest";
import { check, design, loadPlant, simulate } from "../../src/index.js";
import { keyOf, problem, problemText } from "../support/plants.js";
import { readText } from "../support/text.js";

const textOf = (name) => readText(new URL(`plants/${name}.yaml`, import.meta.url));
const checked = async (text, structure) => (await check(loadPlant(text), { structure })).structures[0];
const marginOf = ({ operability }, name) => operability.upsets.find((upset) => upset.name === name);

describe("two fresh feeds, and a side reaction that makes 1 kmol/h", () => {
  const text = textOf("side-reaction");

  test("fixed feeds are local, but the side reaction takes up only half of a 2 kmol/h error", async () => {
    const result = await checked(text, "both-fixed");
    expect(result).toMatchObject({ verdict: "local", operability: { status: "fails", stable: true } });
    expect(marginOf(result, "FB +2%")).toMatchObject({ margin: 0.5, basis: "balances" });
    expect(result.findings[0]).toMatchObject({
      rule: "upset-not-held",
      components: ["B"],
      message: expect.stringMatching(/^With FB 2% high, B has no way out: the reaction A \+ P -> Q.* 1 kmol\/h/),
      fix: "Control B in R1 with FB.",
    });
  });

  test("the proof stands without the recycle's flow, since it does not use it", async () => {
    const open = text.replace("flow: 200, ", "").replace("to: R1, flow: 100, max: 200", "to: R1");
    const result = await checked(open, "both-fixed");
    expect(marginOf(result, "FB +2%")).toMatchObject({ margin: 0.5, basis: "balances" });
    const other = (await checked(open, "feed-on-composition")).operability;
    expect(other).toMatchObject({ status: "unknown", notes: [expect.stringContaining("effluent and recycle")] });
  });

  test("the file sets the sizes of the upsets, or turns them off", async () => {
    expect(marginOf(await checked(`${text}upsets: { meter: 4% }`, "both-fixed"), "FB +4%").margin).toBe(0.25);
    expect(await checked(`${text}upsets: none`, "both-fixed")).not.toHaveProperty("operability");
    expect(() => loadPlant(`${text}upsets: { meter: 2 }`)).toThrow(/upsets|upset/);
    expect(() => loadPlant(`${text}upsets: some`)).toThrow(/none/);
  });

  test("feedback on a feed holds, and the first design has it", async () => {
    expect((await checked(text, "feed-on-composition")).operability.status).toBe("holds");
    const [first] = (await design(loadPlant(text), { top: 1 })).designs;
    expect(first.operability.status).toBe("holds");
    expect(Object.values(first.loops).some((valve) => /^F[AB]/.test(valve))).toBe(true);
  });
});

describe("a boiler", () => {
  const text = textOf("boiler");

  test("2 t/h of blowdown takes up a fifth of 10 t/h more steam, and its room of 3 t/h takes up 0.3 of 10 less", async () => {
    const result = await checked(text, "on-blowdown");
    expect(result.operability.upsets.map(({ name, margin }) => [name, margin])).toEqual([
      ["steam +10%", 0.2],
      ["steam -10%", 0.3],
    ]);
    expect(result.findings[0].fix).toContain("Hold drum.level with feedwater");
  });

  test("the first design and the repair hold the level with the feedwater", async () => {
    const loops = { "drum.level": "feedwater" };
    expect((await design(loadPlant(text))).designs[0].loops).toEqual(loops);
    expect((await checked(text, "no-level")).repair).toMatchObject({
      structure: { loops },
      operability: { status: "holds" },
    });
  });

  test("an upset that no structure could hold counts against none", async () => {
    // With 5 t/h to spare in the feedwater and 2 in the blowdown, 10 more of steam is beyond any structure.
    const plant = loadPlant(text.replace("max: 140", "max: 107"));
    const structure = { tpm: "blowdown", loops: { "drum.level": "feedwater" } };
    const { operability } = (await check(plant, { structure })).structures[0];
    expect(operability).toMatchObject({ status: "holds", notes: [expect.stringContaining("steam +10%")] });
  });

  test("the throughput rises only as far as the bottleneck allows", async () => {
    // 0.9 of the feedwater's 5 t/h of room is 4.5% of the steam.
    const result = await checked(text.replace("max: 140", "max: 107"), "usual");
    expect(result.operability).toMatchObject({ status: "holds" });
    expect(result.operability.upsets[0].name).toBe("throughput +4.5%");
  });
});

describe("a tank between a feed of 100 and its outflows", () => {
  const judged = async (streams) => {
    const file = { units: { T: { type: "tank", volume: 100 } }, streams: { P: { from: "T" }, ...streams } };
    return (await checked(file, { tpm: "F", loops: { "T.level": "P" } })).operability;
  };
  const margins = ({ upsets }) => Object.fromEntries(upsets.map(({ name, margin }) => [name, margin]));

  test("that the outflow shuts once the feed has shut is no limit", async () => {
    const operability = await judged({ F: { to: "T", flow: 100 } });
    expect(margins(operability)).toEqual({ "throughput +10%": null, "throughput -10%": null });
  });

  test("the TPM's own limits end its margins, and cut the step as any bottleneck does", async () => {
    const roomy = await judged({ F: { to: "T", flow: 100, min: 60, max: 125 } });
    expect(margins(roomy)).toEqual({ "throughput +10%": 2.5, "throughput -10%": 4 });
    expect(roomy.upsets[0].limit).toMatch(/^F reaches its max of 125/);
    const tight = await judged({ F: { to: "T", flow: 100, max: 105 } });
    expect(margins(tight)).toEqual({ "throughput +4.5%": 1.11, "throughput -10%": null });
  });

  test("a loop's valve that ends exactly at its limit does not hold, since it cannot bring the level back", async () => {
    // With 2% too little through the other outlet, P must rise from 50 to 51.
    const withMax = (max) =>
      judged({ F: { to: "T", flow: 100 }, Q: { from: "T", flow: 50 }, P: { from: "T", max } }).then(margins);
    expect([(await withMax(51))["Q -2%"], (await withMax(51.1))["Q -2%"]]).toEqual([0.999, 1.1]);
  });
});

test("an upset that takes all of a bottleneck's room counts against no structure", async () => {
  // 3 points more butane in the feed of 100 take qB from 30 to its max of 33.
  const { operability } = await checked(problemText("four-columns"), "manual");
  expect(operability).toMatchObject({ status: "holds", notes: [expect.stringContaining("qF more nC4, less C3")] });
  expect(operability.upsets[0].margin).toBeGreaterThan(1.1);
});

describe("Johansson's four tanks", () => {
  const text = textOf("four-tanks");

  test("the direct pairing has a relative gain of 0.09 / (0.09 - 0.49), and is unstable", async () => {
    const result = await checked(text, "direct");
    expect(result.operability).toMatchObject({ status: "fails", stable: false });
    expect(result.findings[0]).toMatchObject({ rule: "relative-gain", message: expect.stringContaining("-0.225") });
    expect((await checked(text, "crossed")).operability).toMatchObject({ status: "holds", stable: true });
  });

  test.each(["direct", "crossed"])("with even splits the gain is singular, and %s is unstable", async (name) => {
    expect((await checked(text.replace(/flow: [37],/g, "flow: 5,"), name)).operability.stable).toBe(false);
  });
});

test("a shut valve can take up nothing", async () => {
  const { operability } = await checked(textOf("flare"), "on-flare");
  expect(operability.upsets[0]).toMatchObject({
    margin: 0,
    basis: "balances",
    limit: expect.stringContaining("flare is shut"),
  });
});

test("no failure rests on an assumed flow", async () => {
  const text = "units: { T: {} }\nstreams: { F: { to: T, flow: 10 }, A: { from: T }, B: { from: T } }";
  const { operability } = await checked(text, { tpm: "F", loops: { "T.level": "A" } });
  expect(operability).toMatchObject({ status: "unknown", notes: [expect.stringContaining("only assumed")] });
});

test("a fixed purge lets an inert double with its feed, which is beyond its range", async () => {
  // The purge is 23% inert, and may reach 34.5%: half of the way to 46%.
  const result = await checked(problemText("inert-with-purge"), {
    tpm: "F",
    loops: { "R1.level": "F0", "C1.pressure": "C1.cooling", "C1.drum": "D", "C1.sump": "P", "C1.profile": "C1.boilup" },
  });
  expect(result.findings[0]).toMatchObject({ components: ["I"], fix: "Control I in purge with purge." });
});

test("a column whose small bottoms hold its profile, with the sump on the boilup, is stable", async () => {
  const loops = {
    "DIB.pressure": "DIB.cooling",
    "DIB.drum": "DIB.reflux",
    "DIB.sump": "bottoms",
    "DIB.profile": "product",
    "purge-column.pressure": "purge-column.cooling",
    "purge-column.drum": "recycle",
    "purge-column.sump": "purge-column.boilup",
    "purge-column.profile": "pentane",
    "reactor.level": "effluent",
  };
  expect((await checked(problemText("butane-isomerization"), { tpm: "feed", loops })).operability.status).toBe("holds");
});

describe("Tennessee Eastman", () => {
  const plant = problem("tennessee-eastman");

  test.each(["ricker", "braatz"])("%s, which runs in Downs and Vogel's simulator, holds", async (structure) => {
    expect((await check(plant, { structure })).structures[0].operability).toMatchObject({
      status: "holds",
      stable: true,
    });
  });

  test("the A feed and the purge in ratio, which trips there, fails the same disturbance", async () => {
    const structure = {
      tpm: "D-feed",
      loops: {
        "reactor.level": "recycle",
        "separator.level": "condensate",
        "stripper.pressure": "AC-feed",
        "stripper.level": "product",
      },
      ratios: Object.fromEntries(["A-feed", "E-feed", "purge"].map((name) => [name, { to: "D-feed" }])),
    };
    const [worst] = (await check(plant, { structure })).structures[0].operability.upsets;
    expect(worst.name).toBe("AC-feed more C, less A");
    expect(worst.margin).toBeLessThan(1);
  });

  test("the first design has feedback on the A and E feeds and on the purge", async () => {
    const [{ loops, operability }] = (await design(plant, { top: 1 })).designs;
    expect(Object.values(loops)).toEqual(expect.arrayContaining(["A-feed.ratio", "E-feed", "purge"]));
    expect(operability.status).toBe("holds");
  });
});

test("a premixed feed whose ratio no valve can correct does not fail every design", async () => {
  const text = problemText("ammonia-loop")
    .replace(/ {2}nitrogen:.*\n/, "")
    .replace(/flow: 2970.*/, "flow: 3970, composition: { H2: 0.748111, N2: 0.24937, Ar: 0.002519 } }");
  const [{ operability }] = (await design(loadPlant(text), { top: 1 })).designs;
  expect(operability).toMatchObject({ status: "holds", notes: [expect.stringContaining("No structure could hold")] });
});

test("an inner flow goes on ratio only where a fixed one would fail a change of throughput", async () => {
  // With 95 through the fixed line, the level's 5 shuts at 5% less feed. With 50 through each, it does not.
  const ratiosWith = async (large) => {
    const plant = loadPlant(`
      units: { T1: {}, T2: {} }
      streams:
        F: { to: T1, flow: 100 }
        large: { from: T1, to: T2, flow: ${large} }
        small: { from: T1, to: T2 }
        P: { from: T2 }`);
    const [first] = (await design(plant, { tpm: "F", pin: { "T1.level": "small" } })).designs;
    expect(first.operability.status).toBe("holds");
    return first.ratios;
  };
  expect(await ratiosWith(95)).toEqual({ large: { to: "F" } });
  expect(await ratiosWith(50)).toEqual({});
});

describe("two reactants with a recycle each", () => {
  const text = textOf("two-recycles");

  test("a purge that holds its own impurity is not called reversed", async () => {
    expect((await checked(text, "fixed-recycles")).operability).toMatchObject({ status: "holds", stable: true });
  });

  test("the first design has no loop that is stable only when it does next to nothing", async () => {
    const { summary } = await simulate(loadPlant(text), { upset: "throughput +10%" });
    expect(summary).toMatchObject({ moving: [], offSetpoint: [], lostSetpoints: [], outOfRange: [] });
  });
});

test("a ratio that fails with one TPM does not bar the same spare flow with another", async () => {
  const plant = problem("ammonia-loop");
  const listed = async (options) => (await design(plant, options)).designs.map(keyOf);
  expect(await listed({ top: 3 })).toEqual((await listed({ top: 12 })).slice(0, 3));
});
