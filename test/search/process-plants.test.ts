import fc from "fast-check";
import { expect, test } from "vitest";
import { judge } from "../../src/check/judge.js";
import { effectOnThroughput } from "../../src/check/throughput.js";
import { check, design, loadPlant } from "../../src/index.js";
import { errorsOf, keyOf, pairings, verdictOf } from "../support/plants.js";
import { phasePlants, reactingPlants } from "../support/process-plants.js";

const RUNS = Number(process.env.RUNS ?? 1);
const forAll = (plants, seed, numRuns, body) =>
  fc.assert(fc.asyncProperty(plants, body), { seed, numRuns: numRuns * RUNS, endOnFailure: true });
const valvesOf = (plant) => plant.flows.filter(({ kind }) => kind === "valve");

/** Puts every structure before the checker, with no ILP and no cuts, and keeps those with no loop to spare. */
function bruteForce(plant, options, longLoops = 0, ratios = []) {
  const found = [];
  for (const loops of pairings(options)) {
    const spare = (name) => !Object.values(loops).includes(name);
    for (const ratio of [undefined, ...ratios.filter(({ flow }) => spare(flow.name))]) {
      const structure = { loops, ratios: ratio ? { [ratio.flow.name]: ratio.ratio } : {} };
      const judgement = judge(plant, structure);
      const loose = judgement.trapped.some((holdups) => holdups.every((id) => !judgement.wiring.inventoryLoops[id]));
      if (!["local", "consistent"].includes(judgement.verdict) || loose || judgement.longLoops.length > longLoops)
        continue;
      const tpms = valvesOf(plant)
        .filter(({ role }) => role === "main")
        .filter(
          (tpm) => spare(tpm.name) && tpm !== ratio?.flow && effectOnThroughput(plant, judgement, tpm) === "raises",
        );
      found.push(...tpms.map(({ name }) => keyOf({ ...structure, tpm: name })));
    }
  }
  const isQuality = (word) => /\.x\.|\.profile|^ratio/.test(word);
  const words = found.map((key) => key.replace(/ratio /g, "ratio:").split(" "));
  const hasSpare = (design) =>
    words.some(
      (other) =>
        other.length < design.length &&
        other.every((word) => design.includes(word)) &&
        design.every((word) => other.includes(word) || isQuality(word)),
    );
  return found.filter((_, at) => !hasSpare(words[at]));
}

const scores = ({ saturationConflicts, longLoopCost }) => [saturationConflicts, longLoopCost];

test.each([0, 1])(
  "with phases and free flows, --all equals brute force with up to %i long loops",
  async (longLoops) => {
    await forAll(phasePlants(longLoops ? 2 : 3), 70 + longLoops, 30, async (file) => {
      const plant = loadPlant(file);
      const near = (holdup, { from, to }) =>
        longLoops > 0 ||
        [from, ...to].some((end) => end === holdup.id || plant.units[plant.holdups[end]?.unit]?.type === "junction");
      const options = plant.holdups.map((holdup) => [
        holdup.variable,
        [
          undefined,
          ...valvesOf(plant)
            .filter((flow) => near(holdup, flow))
            .map(({ name }) => name),
        ],
      ]);
      const { designs, notes } = await design(plant, { all: true, longLoops });
      expect(notes.length > 0 ? [] : designs.map(keyOf).sort()).toEqual(bruteForce(plant, options, longLoops).sort());
      expect(designs.map(scores)).toEqual(designs.map(scores).sort((a, b) => a[0] - b[0] || a[1] - b[1]));
    });
  },
);

/**
 * What docs/method.md offers, worked out for this family of plants: each fresh feed for its reactant, the purge for the
 * inert, and FB plus the recycle in ratio to FA where at least 30% of that recycle is B.
 */
function compositionControl({ streams, components }, { flowByName, point }) {
  const loops = [
    ["R.x.A", "FA"],
    ["R.x.B", "FB"],
    ["purge.x.I", "purge"],
  ].filter(([, valve]) => valve in streams);
  const recycle = flowByName.get(streams.D2 ? "D2" : "D");
  const shareOfB = point.componentFlows[recycle.id].get(components.indexOf("B")) / point.massFlows[recycle.id];
  const ratio = { flow: flowByName.get("FB"), ratio: { to: "FA", plus: [recycle.name] } };
  return { loops, ratios: shareOfB >= 0.3 ? [ratio] : [] };
}

test("on small reacting plants, --all equals brute force", async () => {
  await forAll(
    reactingPlants.filter(({ units, streams }) => !(units.T && streams.FB && units.S.type === "column")),
    80,
    8,
    async (file) => {
      const plant = loadPlant(file);
      const { loops, ratios } = compositionControl(file, plant);
      const own = (holdups) =>
        valvesOf(plant)
          .filter(({ from, to }) => holdups.some((id) => id === from || to.includes(id)))
          .map(({ name }) => name);
      const options = [
        ...plant.holdups.map(({ id, variable }) => [variable, own([id])]),
        ...plant.units
          .filter(({ type }) => type === "column")
          .map(({ name, holdups }) => [`${name}.profile`, own(holdups)]),
        ...loops.map(([variable, valve]) => [variable, [undefined, valve]]),
      ];
      const { designs } = await design(plant, { all: true });
      expect(designs.map(keyOf).sort()).toEqual(bruteForce(plant, options, 0, ratios).sort());
    },
  );
});

test("every design of a reacting plant passes check when pasted back", async () => {
  await forAll(reactingPlants, 81, 15, async (file) => {
    const { designs } = await design(loadPlant(file));
    const structures = Object.fromEntries(designs.map((found) => [`d${found.rank}`, found]));
    const checked = await check(loadPlant(JSON.stringify({ ...file, structures })));
    expect(checked.structures.map(({ verdict }) => verdict)).toEqual(designs.map(() => "local"));
  });
});

/** Sound and faulty structures alike: each design, and each with one of its loops opened or a composition held. */
async function someStructures(plant) {
  const { designs } = await design(plant, { top: 12 });
  return designs.flatMap(({ tpm, loops, ratios, details }) => [
    { tpm, loops, ratios },
    ...Object.keys(loops).map((opened) => ({
      tpm,
      ratios,
      loops: Object.fromEntries(Object.entries(loops).filter(([name]) => name !== opened)),
    })),
    ...details.spareValves
      .filter(() => !loops["R.x.A"])
      .map((valve) => ({ tpm, ratios, loops: { ...loops, "R.x.A": valve } })),
  ]);
}

test("splitting a component into two that behave alike changes no verdict", async () => {
  await forAll(reactingPlants, 82, 12, async (file) => {
    const twin = structuredClone(file);
    const [name, copy] = file.components.includes("I") ? ["I", "I2"] : ["P", "P2"];
    for (const list of [twin.components, ...Object.values(twin.units.S).filter(Array.isArray)])
      if (list.includes(name)) list.push(copy);
    if (name === "I") twin.streams.FA.composition = { A: 0.98, I: 0.015, I2: 0.005 };
    else twin.units.R.reactions[0] = file.units.R.reactions[0].replace("-> P", "-> 0.75 P + 0.25 P2");
    const [plant, split] = [loadPlant(file), loadPlant(twin)];
    for (const structure of await someStructures(plant))
      expect(verdictOf(split, structure), JSON.stringify(structure)).toBe(verdictOf(plant, structure));
  });
});

test("adding a controlled tank to a line changes no verdict", async () => {
  await forAll(fc.tuple(reactingPlants, fc.nat()), 83, 12, async ([file, pick]) => {
    const plant = loadPlant(file);
    const lines = Object.keys(file.streams);
    const line = lines[pick % lines.length];
    const { from, to, composition } = file.streams[line];
    for (const structure of await someStructures(plant)) {
      // The old valve stays next to the unit whose loop uses it, and the new tank's loop radiates on from there.
      const user = Object.entries(structure.loops).find(([, valve]) => valve === line)?.[0];
      const staysDownstream = user ? user.split(".")[0] === to : !from;
      if (structure.ratios[line] || Object.values(structure.ratios).some(({ plus }) => plus?.includes(line))) continue;
      const streams = staysDownstream
        ? { [line]: { from: "X", to, flow: file.streams[line].flow }, extra: { from, to: "X", composition } }
        : { [line]: { ...file.streams[line], to: "X" }, extra: { from: "X", to } };
      const longer = loadPlant(
        JSON.stringify({
          ...file,
          units: { ...file.units, X: { type: "tank" } },
          streams: { ...file.streams, ...streams },
          mainFeed: staysDownstream && line === "FA" ? "extra" : "FA",
        }),
      );
      expect(
        verdictOf(longer, { ...structure, loops: { ...structure.loops, "X.level": "extra" } }),
        `${line} ${JSON.stringify(structure)}`,
      ).toBe(verdictOf(plant, structure));
    }
  });
});

test("removing an inert's only exit is always found", async () => {
  await forAll(
    reactingPlants.filter(({ streams }) => streams.purge),
    84,
    15,
    async (file) => {
      const { purge: _, ...streams } = file.streams;
      const closed = loadPlant({ ...file, streams });
      const { designs, findings } = await design(closed);
      expect(designs).toEqual([]);
      expect(findings).toContainEqual(
        expect.objectContaining({ components: ["I"], fix: expect.stringContaining("purge") }),
      );
      for (const { tpm, loops } of (await design(loadPlant(file))).designs.filter(
        (found) => !keyOf(found).includes("purge"),
      )) {
        expect(errorsOf(closed, { tpm, loops })).toContainEqual(
          expect.objectContaining({ balance: "component", components: ["I"] }),
        );
      }
    },
  );
});
