import { readdirSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parse, stringify } from "yaml";
import { parseQuickly } from "../../../src/plant/file/quick.js";
import { parseYaml } from "../../../src/plant/file/yaml.js";
import { readSpec } from "../../../src/plant/load.js";
import { InputError } from "../../../src/plant/problem.js";
import { readText } from "../../support/text.js";

const read = (name) => readText(`problems/${name}`);
const forms = (text) => {
  const data = parse(text);
  return [
    text,
    stringify(data, { indentSeq: false, aliasDuplicateObjects: false }),
    JSON.stringify(data),
    JSON.stringify(data, null, "\t"),
  ];
};
const samples = ["two-reactants.yaml", "cooled-tank.yaml", "three-tanks.yaml"].flatMap((name) => forms(read(name)));

/** The tree with its order and its offsets, as text. */
function dump({ tree, offsets }) {
  return JSON.stringify(tree, (_, node) =>
    offsets.has(node) ? { items: [...node], at: [...offsets.get(node)], map: node instanceof Map } : node,
  );
}

/** Whether the fast path took the text; if so, it must agree with the general parser. */
function agrees(text) {
  const offsets = new Map();
  const tree = parseQuickly(text, offsets);
  if (!tree) return false;
  const problems = [];
  expect(dump({ tree, offsets })).toBe(dump(parseYaml(text, problems)));
  expect(problems).toEqual([]);
  return true;
}

const PIECES = [
  ..." \n\t:,#-{}[]\"'&*!|>?%~\\.0a\u00a0\u0085é",
  ": ",
  "- ",
  " #",
  "\n  ",
  "\n- ",
  "null",
  "---",
  "<<",
  "",
];
const damaged = fc
  .tuple(
    fc.constantFrom(...samples),
    fc.array(fc.tuple(fc.noBias(fc.nat(1e6)), fc.nat(3), fc.constantFrom(...PIECES)), { minLength: 1, maxLength: 3 }),
  )
  .map(([sample, edits]) =>
    edits.reduce(
      (text, [at, cut, piece]) => text.slice(0, at % text.length) + piece + text.slice((at % text.length) + cut),
      sample,
    ),
  );

test("the fast path takes the usual forms of YAML and JSON", () => {
  for (const text of samples) expect(agrees(text)).toBe(true);
  for (const name of readdirSync("problems").filter((file) => file.endsWith(".yaml"))) agrees(read(name));
});

test("on damaged files it gives up, or agrees with the general parser", () => {
  const taken = fc.sample(damaged, { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 3000) }).filter(agrees);
  expect(taken.length).toBeGreaterThan(300);
});

test("a damaged file gives a spec or located errors, never a crash", () => {
  for (const text of fc.sample(damaged, { seed: 2, numRuns: Number(process.env.FUZZ_RUNS ?? 1000) })) {
    try {
      expect(readSpec(text).spec.units.length).toBeGreaterThan(0);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      expect(error.problems.length > 0 && error.problems.every(({ line, remedy }) => line >= 1 && remedy), text).toBe(
        true,
      );
    }
  }
});
