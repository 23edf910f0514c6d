import { describe, expect, test } from "vitest";
import { structureProblems } from "../../../src/plant/file/structures.js";
import { loadPlant, readSpec } from "../../../src/plant/load.js";
import { problemsOf, specOf } from "./support.js";

/** Ten lines; whatever is appended starts on line 11. */
const PLANT = `components: [A, B]
units:
  T1: { type: tank, volume: 10 }
  C1: { type: column, top: [A], bottom: [B] }
streams:
  F0: { to: T1, flow: 1, kind: given, composition: { A: 0.5, B: 0.5 } }
  F1: { from: T1, to: C1 }
  D: { from: C1.top }
  B: { from: C1.bottom }
  spill: { from: T1, kind: free }
`;

describe("what a file says", () => {
  test("quantities come out in the basis, and units inherit the plant's settings", () => {
    const spec = specOf(`
basis: { amount: litres, time: hr }
levels: { low: 20 % }
tuning: { tauC: 6 min }
units:
  T1: { type: tank, area: 2, height: 50 cm, levels: { high: 80 } }
streams:
  in: { to: T1, flow: 1 m3/min, delay: 90 s }
  around: { from: T1, to: T1 }
bottlenecks: [{ stream: in, drop: 25%, duration: 1 d }, { stream: in }, { stream: around, drop: 1 L/s }]
scenarios: { s: { until: 2, events: [{ at: 30 min, for: 1, stream: in, max: 50% }, { at: 1, throughput: 7 }] } }`);
    expect(spec).toMatchObject({ name: "plant", basis: { amount: "L", time: "h" }, measure: "volume", minute: 1 / 60 });
    expect(spec.units[0]).toMatchObject({ volume: 1000, area: 2, height: 0.5, tuning: { tauC: 0.1 } });
    expect(spec.units[0].levels).toEqual({ min: 0, low: 20, high: 80, max: 100 });
    expect(spec.streams[0]).toMatchObject({ flow: 60000, delay: 0.025, kind: "valve", saturates: false });
    expect(spec.bottlenecks).toEqual([
      { stream: "in", drop: { share: 0.25 }, duration: 24, weight: 1 },
      { stream: "in", weight: 1 },
      { stream: "around", drop: { flow: 3600 }, weight: 1 },
    ]);
    expect(spec.scenarios.get("s").events).toEqual([
      { at: 0.5, for: 1, stream: "in", max: { share: 0.5 } },
      { at: 1, throughput: { flow: 7 } },
    ]);
  });

  test("rounded fractions are scaled, and that is listed", () => {
    const spec = specOf(PLANT.replace("A: 0.5, B: 0.5", "A: 33.2%, B: 0.664"));
    expect(spec.streams[0].composition.get("A")).toBeCloseTo(1 / 3, 12);
    expect(spec.assumptions).toEqual(["The fractions of F0 add up to 0.996, and are scaled to add up to 1."]);
  });

  test("inputs, objectives and every kind of variable", () => {
    const spec = specOf(`${PLANT}molarMass: { A: 60, B: 18 g/mol }
mainFeed: none
inputs: { precooler:, C1.boilup: { saturates: yes, max: 120 m3/h } }
objectives: { heat: { pairs: { precooler: { gain: -1 }, F1: } } }
structures:
  s:
    tpm: C1.boilup
    loops: { heat: precooler, C1.top.x.A: C1.reflux, D.x.B: D, T1.x.A: D, F0.pressure: F1, spill.flow: C1.boilup }
    ratios: { B: { to: F0, plus: [C1.reflux] } }
    manual: [F1]`);
    expect([...spec.molarMass.values(), spec.mainFeed]).toEqual([60, 18, null]);
    expect(spec.inputs).toEqual([
      { name: "precooler", saturates: false },
      { name: "C1.boilup", saturates: true, max: 2 },
    ]);
    expect(Object.fromEntries(spec.objectives[0].pairs)).toEqual({
      precooler: { gain: -1, delay: 0 },
      F1: { delay: 0 },
    });
    expect(Object.keys(spec.structures.get("s").loops)).toHaveLength(6);
  });

  test("a design pastes back as a structure", () => {
    const design = {
      rank: 1,
      tpm: "F0",
      loops: { "T1.level": "F1" },
      ratios: {},
      bufferTimes: { F0: null },
      details: {},
    };
    const spec = specOf(`${PLANT}structures: { s: ${JSON.stringify(design)} }`);
    expect(spec.structures.get("s")).toEqual({ tpm: "F0", loops: { "T1.level": "F1" }, ratios: {} });
    expect(structureProblems(spec, design, [])).toEqual([]);
  });

  test("parsed data is read like a file", () => {
    const data = { units: new Map([["2", { volume: 5 }]]), streams: { in: { from: null, to: 2, flow: "60 m3/h" } } };
    const { spec } = readSpec(data, { name: "imported" });
    expect(spec).toMatchObject({ name: "imported", streams: [{ to: { unit: "2" }, flow: 1 }] });
    expect(spec.assumptions).toEqual(["A unit with no type is a tank: 2."]);
  });
});

describe("bad input", () => {
  test("faults of shape, quantity and reference are listed together, in the file's order", () => {
    expect(
      problemsOf(`units:
  T1: { type: tank, volme: 3 }
  T2: { type: tnak }
streams:
  F0: { to: T1, flow: -1 }
  F1: { from: T1, to: TT2, max: [1] }
  F0: { to: T2 }
structures:
  s: { loop: {}, tpm: F11 }`),
    ).toEqual([
      '2: Unknown key "volme" in units.T1. Did you mean "volume"?',
      '3: units.T2.type cannot be "tnak". Did you mean "tank"?',
      "5: streams.F0.flow is negative (-1). Give zero or more.",
      '6: There is no unit "TT2". Did you mean "T2"?',
      "6: streams.F1.max must be a number, but is a list. Write one number, with a unit if you like.",
      '7: The key "F0" is repeated; it is first on line 5. Rename or remove one of them.',
      '9: Unknown key "loop" in structures.s. Did you mean "loops"?',
      '9: There is no stream or input "F11". Did you mean "F1"?',
    ]);
  });

  test.each([
    ["volume: 10", "volume: 0", /^3: .*is zero/],
    ["volume: 10", "volume: .inf", /^3: .*finite/],
    ["volume: 10", "volume: 10 kg", /^3: .*measures mass/],
    ["volume: 10", "area: 2", /^3: T1 has an area but no height/],
    ["volume: 10", "volume: 10, area: 2, height: 3", /^3: .*is 10, but .* is 6 m3/],
    ["volume: 10", "drum: 2", /^3: "drum" does not apply to T1, which is a tank/],
    ["volume: 10", "levels: { max: 80 }", /^3: .*out of order.*high 90 \(by default\)/],
    ["type: tank", "type: reactor, reactions: [A -> b]", /^3: .*Did you mean "B"/],
    ["type: tank", "type: reactor, reactions: A -> B", /^3: .*must be a list/],
    ["type: column", "type: colum", /^4: .*Did you mean "column"/],
    ["top: [A]", "top: [X]", /^4: "X" is not a component. The choices are A, B/],
    ["streams:", "  T9: { type: tank }\nstreams:", /^5: No stream enters or leaves T9/],
    ["flow: 1", "flow: 2, max: 1", /^6: The flow of F0 \(2\) is above its max/],
    ["flow: 1", "min: 2, max: 1", /^6: The min of F0/],
    ["A: 0.5, B: 0.5", "A: 0.5, B: 0.4", /^6: .*add up to 0.9, not 1/],
    ["A: 0.5, B: 0.5", "A: 50, B: 50", /^6: .*Write % after each/],
    ["from: T1, to: C1", "flow: 1", /^7: .*neither/],
    ["from: T1, to: C1", "from: T1.top, to: C1", /^7: The tank T1 has no port "top"/],
    ["from: C1.top", "from: C1", /^8: .*which port.*C1.top/],
    ["from: C1.top", "form: C1.top", /^8: .*Did you mean "from"/],
  ])("%s -> %s", (good, bad, problem) => {
    expect(problemsOf(PLANT.replace(good, bad))).toEqual([expect.stringMatching(problem)]);
  });

  const structure = (text) => `structures: { s: { ${text} } }`;
  const event = (text) => `scenarios: { s: { until: 9, events: [{ ${text} }] } }`;
  test.each([
    ["version: 2\nnovelty: 1", /version 2.*Upgrade/],
    ["basis: { amount: h }", /not a known unit of volume, mass or moles/],
    ["mainFeed: F1", /not a feed/],
    ["molarMass: { X: 1 }", /not a component/],
    ["bottlenecks: [{ stream: F1, duration: 5 }]", /no "drop"/],
    ["bottlenecks: [{ stream: F1, drop: 150%, duration: 5 }]", /more than the whole flow/],
    ["bottlenecks: [{ drop: 1 }]", /has no "stream"/],
    ["inputs: { C1.boilip: { max: 1 } }", /Did you mean "C1.boilup"/],
    ["inputs: { F1: {} }", /both a stream and an input/],
    ["objectives: { T1.level: {} }", /already a controlled variable/],
    ["objectives: { heat: { pairs: { F0: {} } } }", /set elsewhere/],
    [structure("tpm: spill"), /cannot set the throughput/],
    [structure("loops: { T1.level: F0 }"), /set elsewhere/],
    [structure("loops: { T1.level: spill }"), /no valve/],
    [structure("loops: { T1.levl: F1 }"), /Did you mean "T1.level"/],
    [structure("loops: { C1.level: F1 }"), /C1.drum, C1.sump/],
    [structure("loops: { F1.pressure: F1 }"), /no controlled variable/],
    [structure("loops: { D.x.Q: F1 }"), /"Q" is not a component/],
    [structure("loops: { T1.level: F1, T1.Level: D }"), /listed twice/],
    [structure("loops: { T1.level: }"), /must be a name, but is empty/],
    [structure("ratios: { F0: { to: F1 } }"), /set elsewhere/],
    [structure("ratios: { D: { to: D } }"), /itself/],
    [structure("manual: [F0]"), /no valve to leave in manual/],
    [structure("manual: [C1.reflux]"), /takes streams/],
    [structure("bidirectional: maybe"), /true or false/],
    [event("at: 1"), /changes nothing/],
    [event("stream: F1, max: 1"), /has no "at"/],
    [event("at: 1, max: 1"), /whose max/],
    [event("at: 1, stream: F1, max: 1, flow: 1"), /at once/],
    [event("at: 1, stream: spill, flow: 1"), /cannot be set/],
  ])("%s", (text, problem) => {
    expect(problemsOf(PLANT + text)).toEqual([expect.stringMatching(new RegExp(`^11: .*${problem.source}`))]);
  });

  test.each(["", "# nothing\n", "[1, 2]", "hello", "units: {}\nstreams: {}"])("%j is no plant", (text) => {
    expect(problemsOf(text)[0]).toMatch(/^1: /);
  });

  test("flows that do not balance are located too", () => {
    const text = "units:\n  T: { type: tank }\nstreams:\n  a: { to: T, flow: 1 }\n  b: { from: T, flow: 2 }";
    expect(() => loadPlant(text)).toThrow(/^line [45]: /);
  });

  test("a caller's structure is checked as it stands", () => {
    const problems = structureProblems(specOf(PLANT), { loop: {}, loops: { "T1.Level": "F1" } }, ["mine"]);
    expect(problems.map(({ path, remedy }) => [path, remedy])).toEqual([
      [["mine", "loop"], 'Did you mean "loops"?'],
      [["mine", "loops", "T1.Level"], 'Did you mean "T1.level"?'],
    ]);
  });
});
