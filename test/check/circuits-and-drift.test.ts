/** Solvent circuits, condensers, and inventories with no loop. The verdicts are derived by hand. */
import { expect, test } from "vitest";
import { checkStructure } from "../../src/check/check.js";
import { design, loadPlant } from "../../src/index.js";
import { errorsOf, verdictOf } from "../support/plants.js";

const lv = (name, top) => ({
  [`${name}.pressure`]: `${name}.cooling`,
  [`${name}.drum`]: top,
  [`${name}.profile`]: `${name}.boilup`,
});

test("the solvent of an extractive distillation is a closed circuit, and its last sump floats", async () => {
  const plant = loadPlant(`
    components: [a, b, S]
    units: { C1: { type: column, top: [a], bottom: [b, S] }, C2: { type: column, top: [b], bottom: [S], sump: 100 } }
    streams:
      F: { to: C1, flow: 100, composition: { a: 0.5, b: 0.5 } }
      D1: { from: C1.top }
      B1: { from: C1.bottom, to: C2 }
      D2: { from: C2.top }
      solvent: { from: C2.bottom, to: C1, flow: 200 }`);
  const loops = { ...lv("C1", "D1"), ...lv("C2", "D2"), "C1.sump": "B1" };
  expect(checkStructure(plant, "", { tpm: "F", loops })).toMatchObject({ verdict: "local", floating: ["C2.sump"] });
  expect(errorsOf(plant, { tpm: "F", loops: { ...loops, "C2.sump": "solvent" } })).toMatchObject([
    { rule: "closed-circuit" },
  ]);
  expect((await design(plant)).designs[0].loops).toEqual(loops);
});

test("a dissolved catalyst needs no floating level", () => {
  const plant = loadPlant(`
    components: [A, B, cat]
    units: { R: { type: reactor, reactions: [A + cat -> B + cat] }, C: { type: column, top: [B], bottom: [A, cat] } }
    streams: { F0: { to: R, flow: 10, composition: { A: 1 } }, F: { from: R, to: C }, P: { from: C.top }, back: { from: C.bottom, to: R, flow: 20 } }`);
  expect(verdictOf(plant, { tpm: "F0", loops: { ...lv("C", "P"), "R.level": "F", "C.sump": "back" } })).toBe("local");
});

test("in a refrigeration loop one duty boils and the other condenses", () => {
  const plant = loadPlant(`
    units: { E: { type: flash, duty: true }, C: { type: flash, duty: true } }
    streams: { compressor: { from: E.vapor, to: C.vapor, flow: 1 }, choke: { from: C.liquid, to: E.liquid } }`);
  const loops = { "E.pressure": "compressor", "E.level": "choke" };
  expect(checkStructure(plant, "", { tpm: "E.duty", loops: { ...loops, "C.pressure": "C.duty" } })).toMatchObject({
    verdict: "local",
    floating: ["C.level"],
  });
  expect(verdictOf(plant, { tpm: "E.duty", loops })).toBe("inconsistent");
});

test("a missing level or pressure loop is a phase fault, with component lists too", () => {
  const plant = loadPlant(`
    components: [a, b]
    units: { V: { type: flash, vapor: [a, b], liquid: [a, b] } }
    streams: { F: { to: V, flow: 10, composition: { a: 0.5, b: 0.5 } }, G: { from: V.vapor, flow: 4 }, L: { from: V.liquid } }`);
  expect(errorsOf(plant, { tpm: "F", loops: { "V.pressure": "G" } })).toMatchObject([
    { balance: "phase", streams: ["F", "L"] },
  ]);
  expect(errorsOf(plant, { tpm: "F", loops: { "V.level": "L" } })).toMatchObject([
    { balance: "phase", streams: ["F", "G"] },
  ]);
});

test("a reaction that takes up gas regulates the pressure, but makes an uncontrolled level run away", () => {
  const plant = loadPlant(`
    basis: { amount: kmol }
    components: [H2, A, B]
    units: { R: { type: flash, vapor: [H2], liquid: [A, B], reactions: [A + H2 -> B] } }
    streams: { FA: { to: R, flow: 10, composition: { A: 1 } }, FH: { to: R, flow: 9, composition: { H2: 1 } }, P: { from: R.liquid } }`);
  expect(verdictOf(plant, { tpm: "FA", loops: { "R.level": "P" } })).toBe("consistent");
  expect(errorsOf(plant, { tpm: "FA", loops: { "R.pressure": "FH" } })).toMatchObject([
    { balance: "phase", units: ["R"] },
  ]);
});
