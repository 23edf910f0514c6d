/** Expected values are worked out by hand, beside each test. */

import { beforeAll, describe, expect, test } from "vitest";
import { exportPlant, loadPlant } from "../../../src/index.js";
import { DELAYED } from "../../simulate/runs.js";
import { problem } from "../../support/plants.js";
import { python } from "../../support/python.js";
import { blender, blending, TANKS, tanks } from "../../support/scheme-plants.js";
import { readText } from "../../support/text.js";
import { closedAround } from "./own-plants.js";
import { inFolder, modelica, TARGETS } from "./targets.js";

const alone = async (plant, to, structure = "s") =>
  (await exportPlant(plant, { structure, to, controllers: true })).content;
const lacks = (to) => !TARGETS[to].present && !process.env.PLANTWIDE_NEEDS_TOOLS;
const near = (value, expected, within) => expect(Math.abs(value - expected), `${value}`).toBeLessThan(within);

/** Tanks of 10 m3 and a tauC of 1 min, so SIMC gives Kc = 0.1 m3/min per %, tauI = 4 and tauT = 2. The setpoints are 10%. */
const twoTanks = (structure = {}, tuning = {}, max = 5) =>
  loadPlant({
    units: { T1: { volume: 10 }, T2: { volume: 10 } },
    streams: {
      F0: { to: "T1", flow: 1, max: 5 },
      F1: { from: "T1", to: "T2", max: 5 },
      F2: { from: "T2", max },
    },
    tuning: { tauC: 1, ...tuning },
    structures: { s: { ...TANKS, ...structure } },
  });
const levels = { "T1.level": "h1", "T2.level": "h2" };
const ownTanks = ({ h1 = 10, h2 = 10, flow = 1, F2 = "ask_F2", measured = {}, setpoints = {} }) => ({
  states: { h1: [h1, "10 * (F0 - F1)"], h2: [h2, "10 * (F1 - F2)"] },
  flows: { F0: [flow, "ask_F0"], F1: [flow, "ask_F1"], F2: [flow, F2] },
  measured: { ...levels, ...measured },
  setpoints,
});

/** Each gives the plant file, the same plant written anew, the length of the run, and the test of its series. */
const CASES = Object.entries({
  "a level answers a step in the throughput as SIMC says"() {
    return [
      twoTanks(),
      ownTanks({ setpoints: { F0: "1 + 0.2 * after(1)" } }),
      7,
      (at) => {
        near(at("ask_F1", 0.8), 1, 1e-9);
        // A double pole at -1/2: the level rises by 2 t exp(-t/2), and the outflow by 0.2 (1 - (1 - t/2) exp(-t/2)).
        near(at("h1", 3), 10 + 4 / Math.E, 0.01);
        near(at("ask_F1", 5), 1.2 + 0.2 * Math.exp(-2), 0.002);
      },
    ];
  },

  "a valve that sticks at a limit winds nothing up, given its measured flow"() {
    const own = ownTanks({ F2: "min(ask_F2, 5 - 4.1 * after(1))", measured: { "F2.flow": "F2" } });
    return [
      twoTanks(),
      own,
      11,
      (at) => {
        // P = 0.1 t, and the excess x has x' = P' + P/4 - x/2, so x = 0.1 + 0.05 t. Wound up, the output would be 3.25.
        near(at("h2", 11), 20, 0.02);
        near(at("ask_F2", 11), 1.5, 0.005);
      },
    ];
  },

  "a valve at its own max winds nothing up"() {
    return [
      twoTanks({}, {}, 1.1),
      ownTanks({ h2: 30 }),
      22,
      (at) => {
        // The level falls by 1 a minute, so x = P/2 - 0.1. The valve leaves its max at P = 0.2, 2 points above the setpoint.
        near(at("ask_F2", 17), 1.1, 1e-9);
        expect(at("h2", 19)).toBeGreaterThan(10);
        expect(at("ask_F2", 19)).toBeLessThan(1.095);
      },
    ];
  },

  "the selectors hand a limit at the product on to the feed"() {
    const own = ownTanks({ F2: "min(ask_F2, 5 - 4.5 * after(1))", measured: { "F2.flow": "F2" } });
    return [
      twoTanks({ bidirectional: true }),
      own,
      50,
      (at) => {
        // T2 rises by 5 a minute, so the high controller stands P/2 - 0.5 above the flow, and takes F1 at 80%, at t = 15.
        near(at("ask_F1", 14.8), 1, 1e-6);
        expect(at("ask_F1", 15.4)).toBeLessThan(0.95);
        near(at("ask_F0", 20), 1, 1e-6);
        near(at("ask_F0", 50), 0.5, 0.005);
        for (const level of ["h1", "h2"]) near(at(level, 50), 90, 0.05);
      },
    ];
  },

  "a start away from the setpoint and the nominal flow has no bump"() {
    const measured = { "F1.flow": "F1", "F2.flow": "F2" };
    const own = ownTanks({ h1: 30, h2: 5, flow: 1.2, measured, setpoints: { F0: "1.2" } });
    return [
      twoTanks(),
      own,
      4,
      (at) => {
        for (const flow of ["ask_F1", "ask_F2"]) near(at(flow, 0), 1.2, 1e-9);
        // With no slope at first, the error is 20 (1 + t/2) exp(-t/2).
        near(at("h1", 4), 10 + 60 * Math.exp(-2), 0.05);
      },
    ];
  },

  "a valve that passes just what it is asked starts at its nominal flow, whatever the error"() {
    return [
      twoTanks(),
      ownTanks({ h1: 30, h2: 5, measured: { "F1.flow": "F1", "F2.flow": "F2" } }),
      1,
      (at) => {
        for (const flow of ["ask_F1", "ask_F2"]) near(at(flow, 0), 1, 1e-9);
      },
    ];
  },

  "a P-only loop starts with no bump, and still returns to its setpoint"() {
    return [
      twoTanks({}, { controller: "P" }),
      ownTanks({ h1: 30 }),
      4,
      (at) => {
        near(at("ask_F1", 0), 1, 1e-9);
        // The offset fades in 4 tauC, so e' = 20 exp(-t/4) - e.
        near(at("h1", 4), 10 + (80 * Math.exp(-1) - 20 * Math.exp(-4)) / 3, 0.05);
      },
    ];
  },

  "a backup passes what the loop's own valve cannot"() {
    const plant = tanks({ ...TANKS, backups: { "T2.level": ["spill"] } }, [], 1, { tuning: { tauC: 1 } });
    const own = ownTanks({ setpoints: { F0: "1 + 0.3 * after(1)" } });
    own.flows.spill = [0, "ask_spill"];
    own.states.h2 = [10, "10 * (F1 - F2 - spill)"];
    return [
      plant,
      own,
      24,
      (at) => {
        near(at("ask_spill", 1.2), 0, 1e-9);
        near(at("ask_F2", 24), 1.05, 1e-9);
        near(at("ask_spill", 24), 0.25, 0.002);
      },
    ];
  },

  "a fixed ratio follows the measured feed, until an override opens its valve through a max-selector"() {
    const overrides = [{ variable: "M.x.A", limit: "high", valve: "water", setpoint: 0.3 }];
    const plant = blender(blending({}, { ratios: { water: { to: "feed" } }, overrides }), [], 1, {
      units: { M: { volume: 2 }, T: { volume: 2 } },
      tuning: { tauC: 0.1 },
    });
    // The feed's valve passes 1.2 from t = 1, whatever it is asked. Its A rises from 0.5 to 0.75 at t = 3.
    const own = {
      states: { xM: [0.25, "feed * (0.5 + 0.25 * after(3) - xM) - water * xM"] },
      flows: { feed: [1, "1 + 0.2 * after(1)"], water: [1, "ask_water"] },
      measured: { "M.level": "10", "T.level": "10", "M.x.A": "xM", "feed.flow": "feed" },
    };
    return [
      plant,
      own,
      20,
      (at) => {
        near(at("ask_water", 0.8), 1, 1e-6);
        near(at("ask_water", 2), 1.2, 1e-6);
        near(at("xM", 20), 0.3, 0.001);
        near(at("ask_water", 20), 1.2 * (0.75 / 0.3 - 1), 0.01);
      },
    ];
  },

  "a cascade onto a ratio starts where the plant is, follows the measured feed, and restores the product"() {
    const loops = { "product.x.A": "M.x.A.setpoint", "M.x.A": "water.ratio" };
    const plant = blender(blending(loops, { ratios: { water: { to: "feed" } } }), [], 1, {
      units: { M: { volume: 2 }, T: { volume: 2 } },
      tuning: { tauC: 0.1 },
    });
    // The feed has 0.6 of A, and its valve passes more than it is asked from t = 0.2. A leak adds 0.02 to the product.
    const own = {
      states: { xM: [0.3, "feed * (0.6 - xM) - water * xM"], xT: [0.32, "(feed + water) * (xM + 0.02 - xT)"] },
      flows: { feed: [1.1, "1.1 + 0.1 * after(0.1)"], water: [1.1, "ask_water"] },
      measured: {
        "M.level": "10",
        "T.level": "10",
        "M.x.A": "xM",
        "product.x.A": "xT",
        "feed.flow": "feed",
        "water.flow": "water",
      },
    };
    return [
      plant,
      own,
      40,
      (at) => {
        near(at("ask_water", 0), 1.1, 1e-6);
        near(at("ask_water", 0.2), 1.2, 0.03);
        near(at("xT", 40), 0.25, 0.001);
        near(at("ask_water", 40), 1.2 * (0.6 / 0.23 - 1), 0.01);
      },
    ];
  },
}).map(([name, make]) => [name, ...make()]);

describe.each(Object.keys(TARGETS))("in %s", (to) => {
  let results = [];
  beforeAll(async () => {
    if (lacks(to)) return;
    const runs = CASES.map(async ([, file, plant, until]) => ({ content: await alone(file, to), plant, until }));
    results = closedAround(to, await Promise.all(runs));
  });
  for (const [at, [name, , , , check]] of CASES.entries()) test.skipIf(lacks(to))(name, () => check(results[at]));
});

const inPython = (content, script) =>
  inFolder("controllers.py", content).run(python, "-S", "-c", script).replaceAll("\r\n", "\n");
const MAKE = "from controllers import *\nc = Controllers()\n";

describe.skipIf(lacks("python"))("the Python module", () => {
  test("says what is wrong with a call", async () => {
    const content = await alone(twoTanks(), "python");
    const both = '{"T1.level": 10, "T2.level": 10}';
    for (const [call, message] of [
      ['c.step({"T1.level": 10}, 1)', "The measurements lack T2.level."],
      ['c.step({"T1.level": 10, "T2.level": float("nan")}, 1)', "T2.level must be a finite number, but is nan."],
      [`c.step(${both}, -1)`, "dt must not be negative"],
      [`c.settings["F0"]["setpiont"] = 2; c.step(${both}, 1)`, "unknown or missing: [('F0', 'setpiont')]"],
    ])
      expect(() => inPython(content, MAKE + call)).toThrow(message);
  });

  test("stays stable at a sample time far longer than its tracking time", async () => {
    const script = `${MAKE}for k in range(9): out = c.step({"T1.level": 10, "T2.level": 30, "F2.flow": 0.9}, 50)\nprint(out["F2"])`;
    // The flow, and P tauT / tauI.
    near(Number(inPython(await alone(twoTanks(), "python"), script)), 0.9 + 1, 1e-6);
  });

  test.for([
    ["split range", { bidirectional: true, splitRange: "standard" }],
    ["feedforward", { feedforward: { F1: "F0", F2: "F0" } }],
    [
      "an override beyond its limit",
      { overrides: [{ variable: "T2.level", limit: "high", valve: "F0", setpoint: 60 }] },
    ],
    ["a loop on a flow", { loops: { ...TANKS.loops, "F2.flow": "F0" } }],
  ])("starts with no bump with %s", async ([, structure]) => {
    const script = `${MAKE}c.settings.get("F0", {}).update({"setpoint": 1.2} if "setpoint" in c.settings["F0"] else {})
print(*c.step({"T1.level": 35, "T2.level": 70, "F0.flow": 1.2, "F1.flow": 1.1, "F2.flow": 0.9}, 0.01).values())`;
    const flows = inPython(await alone(twoTanks(structure), "python"), script).split(" ");
    expect(flows.map(Number)).toEqual([1.2, 1.1, 0.9].map((flow) => expect.closeTo(flow, 9)));
  });

  test("runs the manual's example", async () => {
    const page = readText("docs/export.md");
    const [, script, printed] = /```python\n(from controllers.*?)```.*?```text\n(.*?)```/s.exec(page);
    const content = await alone(problem("three-tanks"), "python", "bidirectional");
    expect(inPython(content, script)).toBe(printed);
    for (const row of page.match(/^ {4}".*\},$/gm)) expect(content).toContain(row);
  });
});

test.skipIf(lacks("modelica"))("the manual's example runs in Modelica", async () => {
  const [model] = /^model Clog.*?end Clog;/ms.exec(readText("docs/export.md"));
  const block = await alone(problem("three-tanks"), "modelica", "bidirectional");
  const series = modelica(block + model, { time: [15, 60], series: { T3: [], product: [] } });
  // T3 loses 0.5 m3/min of its 6.4 m3 for 5 min, and ends at its low setpoint.
  expect(series.get("T3")).toEqual([90 - 250 / 6.4, 10].map((level) => expect.closeTo(level, 2)));
  expect(series.get("product")).toEqual([1, 0.5].map((flow) => expect.closeTo(flow, 3)));
});

test("the Octave function and script keep to the syntax that MATLAB shares", async () => {
  const plant = loadPlant(DELAYED);
  const script = (await exportPlant(plant, { structure: "closed", scenario: "upset", to: "octave" })).content;
  const files = { "plant.m": script, "controllers.m": await alone(plant, "octave", "closed") };
  for (const [name, content] of Object.entries(files)) {
    const code = content.replace(/(?<![\w)\]])'[^'\n]*'|%.*/g, "");
    // Octave's own comments, strings, operators, block ends and output, and indexing of a result.
    expect(code).not.toMatch(/["#!]|[-+*/^]=|\+\+|\*\*|\bend\w+|\b(printf|puts|until|unwind_protect)\b|[)\]][({]/);
    if (lacks("octave")) continue;
    const parse = `warning('error', 'Octave:language-extension'); __parse_file__('${name}'); warning('off', 'all');`;
    inFolder(name, content).run("octave", "--quiet", "--norc", "--no-history", "--eval", parse);
  }
});

test("the header says what sets each output, and what each input measures", async () => {
  const content = await alone(problem("three-tanks"), "python", "bidirectional");
  expect(content).toMatch(/^ {2}T1\.level +% of the volume$/m);
  expect(content).toMatch(/^ {2}F1 +m3\/min, nominally 1; set by T2\.level, or T1\.level \(min-selector\)$/m);
  expect(content).toMatch(
    /^ {2}F3 +m3\/min, nominally 1; set by its setpoint \(the TPM\), or T3\.level \(min-selector\)$/m,
  );
  const loops = { "product.x.A": "M.x.A.setpoint", "M.x.A": "water.ratio" };
  const ratios = { water: { to: "feed" } };
  for (const [plant, source] of [
    [blender(blending(loops, { ratios })), "product.x.A, through M.x.A, through its ratio to feed"],
    [
      blender(blending({}, { ratios: { water: { to: "product", plus: ["feed"] } } })),
      "the ratio of water + feed to product",
    ],
    [tanks({ ...TANKS, backups: { "T2.level": ["spill"] } }), "its setpoint, or T2.level (backup)"],
    [twoTanks({ feedforward: { F2: "F0" } }), "T2.level, with feedforward from F0"],
  ])
    expect(await alone(plant, "python")).toContain(`; set by ${source}\n`);
});

describe("names stay text", () => {
  const [tank, feed] = ['end"""\n*/ exit(3) # 槽', "%{ it's \\n"];
  const plant = loadPlant({
    name: '"""\nquit()\n*/ \\',
    units: { [tank]: { volume: 10 } },
    streams: { [feed]: { to: tank, flow: 1 }, out: { from: tank } },
    structures: { s: { tpm: feed, loops: { [`${tank}.level`]: "out" } } },
  });

  test.skipIf(lacks("python"))("in Python", async () => {
    const script = `${MAKE}import json\nprint(json.dumps(c.step({${JSON.stringify(`${tank}.level`)}: 50}, 1)))`;
    expect(JSON.parse(inPython(await alone(plant, "python"), script))).toEqual({ [feed]: 1, out: 1 });
  });

  test.skipIf(lacks("octave"))("in Octave, which names a missing measurement and an unknown setting", async () => {
    const script = `disp(controllers(struct('end_exit_3_level', 50), 1, []).out_command)
try, controllers(struct(), 1, []); catch fault, disp(fault.message); end
[~, c] = controllers(struct('end_exit_3_level', 50), 1, []); c.settings.Kc = 1;
try, controllers(struct(), 1, c); catch fault, disp(fault.message); end`;
    const { run } = inFolder("controllers.m", await alone(plant, "octave"));
    expect(run("octave", "--quiet", "--norc", "--no-history", "--eval", script)).toBe(
      "1\nThe measurements lack end_exit_3_level.\nThese settings are unknown or missing: Kc.\n",
    );
  });
});

test("the header lists what bears on the controllers, and nothing of the simulator's own model", async () => {
  const options = { structure: "conventional", to: "python" };
  const whole = await exportPlant(problem("reactor-recycle"), options);
  const { content, assumptions } = await exportPlant(problem("reactor-recycle"), { ...options, controllers: true });
  for (const ofModel of ["Reaction rates", "dynamics.trayHoldup", "dynamics.impurity", "inventories start"]) {
    expect(whole.assumptions.join()).toContain(ofModel);
    expect(assumptions.join() + content).not.toContain(ofModel);
  }
  for (const ofControl of ["dynamics.gasResidence", "With no tauC", "With no max", "P.x.A and D.x.B is tuned on"])
    expect(content).toContain(ofControl);
});

test("a quotation in the header stays readable", async () => {
  const { content } = await exportPlant(problem("preheated-flash"), { to: "python", controllers: true });
  expect(content).toMatch(/'kind:\s+valve'/);
});

test("what cannot be written is refused, with what to do instead", async () => {
  const mpc = twoTanks({ loops: { ...TANKS.loops, "F2.flow": "F0" }, mpc: { setpoints: ["T1.level"] } });
  await expect(alone(mpc, "python")).rejects.toThrow(/cannot express an MPC.*Without "mpc"/s);
  const update = twoTanks({ bidirectional: true, splitRange: "bias-update" });
  await expect(alone(update, "modelica")).rejects.toThrow(/bias update.*splitRange: standard/s);
  await expect(alone(twoTanks(), "svg")).rejects.toThrow(/cannot be written as svg.*python, octave or modelica/s);
});
