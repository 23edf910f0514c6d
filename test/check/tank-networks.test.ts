import fc from "fast-check";
import { expect, test } from "vitest";
import { checkStructure } from "../../src/check/check.js";
import { check, loadPlant } from "../../src/index.js";
import {
  assignments,
  determinant,
  loopsOf,
  OUT,
  plantFile,
  tankNetworks,
  verdictByTheory,
} from "../support/tank-networks.js";

const every = (items, most) => items.filter((_, at) => at % Math.ceil(items.length / most) === 0);

test("the verdict agrees with Rule 1 on every subset, and with determinants", () => {
  const seen = new Set();
  fc.assert(
    fc.property(tankNetworks({ fewest: 2 }), (network) => {
      const plant = loadPlant(plantFile(network, false));
      for (const valves of every([...assignments(network.edges, network.size)], 150)) {
        const { verdict } = checkStructure(plant, "", { loops: loopsOf(valves) });
        expect(verdict, JSON.stringify(valves)).toBe(verdictByTheory(valves));
        seen.add(verdict);
      }
    }),
    { seed: 1, numRuns: 40 },
  );
  expect(seen.size).toBe(4);
});

test("a witness is a smallest set with only given flows around it, and a closing order has a gain at every step", () => {
  fc.assert(
    fc.property(tankNetworks({ fewest: 2 }), (network) => {
      const plant = loadPlant(plantFile(network, false));
      for (const valves of every([...assignments(network.edges, network.size)], 60)) {
        const { findings, closingOrder } = checkStructure(plant, "", { loops: loopsOf(valves) });
        const around = (units) =>
          network.edges.filter(
            ({ from, to }) => (from !== OUT && units.includes(`T${from}`)) !== (to !== OUT && units.includes(`T${to}`)),
          );
        const sealed = (units) => around(units).every((edge) => !valves.includes(edge));
        for (const { units, streams } of findings.filter(({ balance }) => balance === "total")) {
          expect(streams).toEqual(around(units).map(({ name }) => name));
          for (let subset = 1; subset < 2 ** units.length; subset++) {
            expect(sealed(units.filter((_, at) => (subset >> at) & 1))).toBe(subset === 2 ** units.length - 1);
          }
        }
        const order = closingOrder.map((name) => Number(name.match(/\d+/)[0]));
        for (const closed of order.map((_, at) => order.slice(0, at + 1))) {
          expect(
            determinant(
              closed.map((i) => closed.map((j) => Number(valves[j].to === i) - Number(valves[j].from === i))),
            ),
          ).not.toBe(0);
        }
      }
    }),
    { seed: 2, numRuns: 25 },
  );
});

test("no sound structure is nearer to a faulty one than its repair", async () => {
  await fc.assert(
    fc.asyncProperty(tankNetworks({ fewest: 2, extras: 2 }), async (network) => {
      const plant = loadPlant(plantFile(network, false));
      const all = [...assignments(network.edges, network.size)];
      const isSound = (valves) => ["local", "consistent"].includes(verdictByTheory(valves));
      const sound = all.filter(isSound);
      for (const valves of every(
        all.filter((valves) => !isSound(valves)),
        5,
      )) {
        const { repair } = (await check(plant, { structure: { loops: loopsOf(valves) } })).structures[0];
        const repaired = valves.map((_, tank) =>
          network.edges.find(({ name }) => name === repair.structure.loops[`T${tank}.level`]),
        );
        expect(isSound(repaired)).toBe(true);
        expect(repair.steps.length).toBe(
          Math.min(...sound.map((other) => other.filter((edge, at) => edge !== valves[at]).length)),
        );
      }
    }),
    { seed: 3, numRuns: 20 },
  );
});
