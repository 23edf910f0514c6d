import { expect, test } from "vitest";
import { loadPlant } from "../../src/plant/load.js";
import { doubtAboutMainFeed } from "../../src/plant/roles.js";
import { problem } from "../support/plants.js";

const auxiliaries = ({ flows }) =>
  Object.fromEntries(flows.flatMap(({ name, role }) => (role === "main" ? [] : [[name, role]])));
const mainFeed = (plant) => plant.flows[plant.mainFeed].name;
const mixer = (feeds, rest = {}) =>
  loadPlant({
    units: { T: { type: "tank" } },
    streams: {
      ...Object.fromEntries(Object.entries(feeds).map(([name, data]) => [name, { to: "T", ...data }])),
      out: { from: "T" },
    },
    ...rest,
  });

test.each([
  ["preheated-flash", { water: "utility", return: "utility" }],
  ["scrubber", { water: "make-up" }],
  ["grinding-circuit", { "mill-water": "make-up", "sump-water": "make-up" }],
  ["activated-sludge", { "waste-sludge": "purge" }],
  ["extractive-distillation", { "make-up": "make-up", lean: "utility", solvent: "utility" }],
  ["tennessee-eastman", { purge: "purge" }],
  ["ammonia-loop", { purge: "purge" }],
  ["recycle", {}],
  ["two-reactants", {}],
])("the streams of %s have the roles that an engineer would give them, and those are listed", (name, roles) => {
  const plant = problem(name);
  expect(auxiliaries(plant)).toEqual(roles);
  const listed = plant.assumptions.filter((text) => text.startsWith("The role")).join(" ");
  for (const stream of Object.keys(roles)) expect(listed).toContain(stream);
});

test.each(["dilution water", "makeUp", "Wash_Water2", "quench", "CW-supply"])(
  "%s is no main feed, however large",
  (name) => {
    const plant = mixer({ ore: { flow: 100 }, [name]: { flow: 180 } });
    expect([mainFeed(plant), doubtAboutMainFeed(plant)]).toEqual(["ore", undefined]);
  },
);

test("a name is read by its words, and a plant's only feed and product are main whatever their names", () => {
  expect(auxiliaries(mixer({ a: { flow: 1 }, "washed pulp": { flow: 1 } }))).toEqual({});
  const streams = { steam: { to: "T", flow: 1 }, vent: { from: "T" } };
  expect(auxiliaries(loadPlant({ units: { T: { type: "tank" } }, streams }))).toEqual({});
});

test("where only size chose the main feed, the line to add is given, and either key settles it", () => {
  const feeds = { S1: { flow: 100 }, S2: { flow: 180 } };
  expect(doubtAboutMainFeed(mixer(feeds))).toMatch(/^S2 .* largest.*"mainFeed: S2".* S1 /);
  for (const plant of [
    mixer(feeds, { mainFeed: "S1" }),
    mixer({ ...feeds, S1: { flow: 100, role: "main" } }),
    mixer({ ...feeds, S2: { flow: 180, role: "make-up" } }),
  ])
    expect([mainFeed(plant), doubtAboutMainFeed(plant)]).toEqual(["S1", undefined]);
});

test("the file's role overrules the name, and a role that does not exist is an error", () => {
  expect(mainFeed(mixer({ ore: { flow: 100 }, solvent: { flow: 1, role: "main" } }))).toBe("solvent");
  expect(() => mixer({ ore: { flow: 100, role: "side" } })).toThrow(/side/);
});

const reformer = (streams) =>
  loadPlant({
    components: ["CH4", "H2O", "CO", "H2", "N2"],
    molarMass: { CH4: 16, H2O: 18, CO: 28, H2: 2, N2: 28 },
    basis: { amount: "kmol", time: "h" },
    units: { R: { type: "reactor", phase: "gas", reactions: ["CH4 + H2O -> CO + 3 H2"] }, T: { phase: "gas" } },
    streams: {
      gas: { to: "R", flow: 100, composition: { CH4: 1 } },
      ...streams,
      effluent: { from: "R", to: "T" },
      syngas: { from: "T" },
    },
  });
const water = (flow, to = "R") => ({ to, flow, composition: { H2O: 1 } });

test.each(["steam", "cooling water", "make-up water"])("%s that reacts is main, but not the main feed", (name) => {
  const plant = reformer({ [name]: water(300) });
  expect([auxiliaries(plant), mainFeed(plant), doubtAboutMainFeed(plant)]).toEqual([{}, "gas", undefined]);
  expect(plant.assumptions).toContain("The main feed is gas, by its name.");
});

test.each([
  ["is a small part of the supply", water(5)],
  ["joins after the reactor", water(300, "T")],
  ["is a trace in the feed", { to: "R", flow: 1000, composition: { N2: 0.95, H2O: 0.05 } }],
  ["is only guessed to be there", { to: "R", flow: 300 }],
])("a name still counts where the reactant %s", (_, seal) => {
  expect(auxiliaries(reformer({ steam: water(300), seal }))).toEqual({ seal: "utility" });
});
