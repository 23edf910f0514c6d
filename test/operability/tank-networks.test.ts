/** Margins on networks of tanks against Cramer's rule, and the search against its own structural list. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { design, loadPlant } from "../../src/index.js";
import { keyOf } from "../support/plants.js";
import { determinant, plantFile, tankNetworks } from "../support/tank-networks.js";

const forAll = (seed, numRuns, body) =>
  fc.assert(fc.asyncProperty(tankNetworks({ most: 4, extras: 3 }), body), { seed, numRuns });
const withUpsets = (network, data) => loadPlant({ ...plantFile(network, data), upsets: {} });

/** The share of an offset in one held flow that is taken up before some valve shuts. */
function marginByHand({ edges, size }, { loops, ratios, tpm }, name, share) {
  const isMoved = (edge) => edge.name === name || (name === tpm && ratios[edge.name]);
  const gain = (tank, { from, to }) => Number(to === tank) - Number(from === tank);
  const tanks = Array.from({ length: size }, (_, tank) => tank);
  const valves = tanks.map((tank) => edges.find((edge) => edge.name === loops[`T${tank}.level`]));
  const excess = tanks.map((tank) =>
    edges.filter(isMoved).reduce((all, edge) => all + gain(tank, edge) * share * edge.flow, 0),
  );
  const matrix = tanks.map((tank) => valves.map((valve) => gain(tank, valve)));
  const changes = valves.map(
    (_, at) => determinant(matrix.map((row, tank) => row.with(at, -excess[tank]))) / determinant(matrix),
  );
  const shutting = valves.map(({ flow }, at) => (changes[at] < -1e-9 ? -flow / changes[at] : Infinity));
  // Nothing is asked of the plant once the upset flow itself has stopped.
  return Math.min(...shutting.filter((margin) => margin * share > 1e-9 - 1));
}

test("every margin is that of the balances", async () => {
  await forAll(1, 15, async (network) => {
    for (const found of (await design(withUpsets(network, false), { top: 30 })).designs) {
      expect(found.operability.upsets.length).toBeGreaterThan(1);
      for (const { name, margin } of found.operability.upsets) {
        const [, subject, percent] = /^(\S+) ([+-][\d.]+)%$/.exec(name);
        const expected = marginByHand(network, found, subject === "throughput" ? found.tpm : subject, percent / 100);
        if (expected === Infinity) expect(margin).toBeNull();
        else expect(margin / expected).toBeCloseTo(1, 1.9);
      }
    }
  });
});

test("the designs are the structural ones, in their order, with those that fail moved to the end", async () => {
  let failing = 0;
  await forAll(2, 25, async (network) => {
    const structural = (await design(loadPlant(plantFile(network)), { all: true })).designs.map(keyOf);
    const { designs } = await design(withUpsets(network), { all: true });
    const fails = new Set(designs.filter(({ operability }) => operability.status === "fails").map(keyOf));
    failing += fails.size;
    expect(designs.map(keyOf)).toEqual(structural.toSorted((a, b) => fails.has(a) - fails.has(b)));
    expect((await design(withUpsets(network), { top: 3 })).designs.map(keyOf)).toEqual(designs.slice(0, 3).map(keyOf));
  });
  expect(failing).toBeGreaterThan(10);
});
