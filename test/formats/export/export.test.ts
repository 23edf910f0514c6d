import Papa from "papaparse";
import { describe, expect, it } from "vitest";
import { exportPlant, loadPlant, simulate } from "../../../src/index.js";
import { DELAYED } from "../../simulate/runs.js";
import { problem } from "../../support/plants.js";
import { TARGETS } from "./targets.js";

const NAMES = ['end"""\n*/ exit(3) #', "=1+1", "槽", "罐", "%{ it's \\n 😀", "__proto__", "1", "x".repeat(90)];
const hostile = loadPlant({
  name: '"""\nquit()\n*/ \\',
  units: new Map(NAMES.map((name) => [name, { type: "tank", volume: 4 }])),
  streams: new Map([
    ["model", { to: NAMES[0], flow: 1 }],
    ...NAMES.map((name, at) => [`${name}!`, { from: name, ...(NAMES[at + 1] && { to: NAMES[at + 1] }) }]),
  ]),
});
const slowDown = (until) => ({ until, events: [{ at: until / 10, throughput: { share: 0.9 } }] });
const dilute = { until: 5, events: [{ at: 0.5, for: 3, stream: "F0", composition: { B: 0.2 } }] };

const RUNS = [
  ["a bidirectional plant", problem("three-tanks"), { structure: "bidirectional", scenario: "F1-drop", interval: 0.5 }],
  ["tanks that run dry", problem("three-tanks"), { structure: "on-demand", scenario: "F0-drop", interval: 0.02 }],
  [
    "a reacting plant",
    problem("reactor-recycle"),
    { structure: "conventional", scenario: slowDown(5), interval: 0.025 },
  ],
  [
    "a feed that changes its composition",
    problem("reactor-recycle"),
    { structure: "conventional", scenario: dilute, interval: 0.025 },
  ],
  ["an absorber", problem("scrubber"), { scenario: slowDown(2), interval: 0.01 }],
  ["a column with a side draw", problem("side-draw"), { scenario: slowDown(4), interval: 0.02 }],
  [
    "a column with an exchanger and a decanter",
    problem("azeotropic-column"),
    { scenario: slowDown(4), interval: 0.02 },
  ],
  ["a separator", problem("grinding-circuit"), { scenario: slowDown(2), interval: 0.01 }],
  ["awkward names", hostile, { tpm: "model", scenario: slowDown(30), interval: 0.5 }],
  [
    "transport delays, an overflow, an event at time 0, and a name that OpenModelica has for itself",
    loadPlant({ ...DELAYED, name: "distribution" }),
    {
      structure: "closed",
      scenario: {
        until: 40,
        events: [
          { at: 0, throughput: { share: 1.2 } },
          { at: 20, for: 6, stream: "F1", max: { flow: 0.3 } },
        ],
      },
      interval: 0.5,
    },
  ],
];

describe.each(Object.entries(TARGETS))("%s", (to, { needs, present, run }) => {
  it.for(RUNS)("follows the built-in simulator on %s", async ([, plant, options], { skip }) => {
    if (!present && !process.env.PLANTWIDE_NEEDS_TOOLS) {
      console.warn(`Skipped: running the ${to} export needs ${needs}.`);
      skip();
    }
    const own = await simulate(plant, options);
    const theirs = run((await exportPlant(plant, { ...options, to })).content, own);
    expect([...theirs.keys()]).toEqual(["time", ...Object.keys(own.series)]);
    expect(theirs.get("time")).toEqual(own.time);
    const gap = (name) => Math.max(...own.series[name].map((value, at) => Math.abs(value - theirs.get(name)[at])));
    const levels = own.summary.levels.map(({ variable }) => variable);
    expect(Math.max(...own.summary.levels.map(({ lowest, highest }) => highest - lowest))).toBeGreaterThan(0.4);
    expect(Math.max(...levels.map(gap))).toBeLessThan(0.02);
    for (const name of Object.keys(own.series).filter((name) => name.includes(".x.")))
      expect(gap(name)).toBeLessThan(1e-4);
  });
});

it("lists the loops with their tunings and selectors", async () => {
  const { content } = await exportPlant(problem("three-tanks"), { structure: "bidirectional", to: "csv" });
  const rows = Papa.parse(content.trimEnd(), { header: true }).data;
  expect(rows.map(({ valve }) => valve)).toEqual(["F3", "F0", "F1", "F1", "F2", "F2", "F3"]);
  expect(rows.at(-1)).toMatchObject({
    controlled: "T3.level",
    selector: "min of F3.flow (TPM), T3.level (PI low)",
    action: "direct",
    setpoint: "10",
    gain_per_metre: "-4",
    integral_time: "2",
  });
});

it("keeps names as text in the loop list", async () => {
  expect((await exportPlant(hostile, { to: "csv" })).content).toContain(",'=1+1.level,");
});
