import fc from "fast-check";
import { expect, test } from "vitest";
import { parseReaction } from "../../src/plant/reaction.js";

const NAMES = ["A", "B", "C", "1-butene", "2-butene", "acetic acid", "Na+", "Cl-", "C7+", "1,3-BD", "7", "__proto__"];
const components = new Set(NAMES);
const sides = (text) =>
  parseReaction(text, components).map(({ reactants, products }) => [reactants, products].map(Object.fromEntries));

test.each([
  ["A + B -> 2 C", { A: 1, B: 1 }, { C: 2 }],
  ["2A+B→C", { A: 2, B: 1 }, { C: 1 }],
  ["A + A => 0.5 C", { A: 2 }, { C: 0.5 }],
  ["1/2 A --> 3*B", { A: 0.5 }, { B: 3 }],
  ["A + B -> 2 B", { A: 1, B: 1 }, { B: 2 }],
  ["1-butene -> 2-butene", { "1-butene": 1 }, { "2-butene": 1 }],
  ["2 1-butene -> 2 acetic acid", { "1-butene": 2 }, { "acetic acid": 2 }],
  ["Na+ + Cl- -> C7+", { "Na+": 1, "Cl-": 1 }, { "C7+": 1 }],
  ["Na++Cl-->2 1,3-BD", { "Na+": 1, "Cl-": 1 }, { "1,3-BD": 2 }],
])("%s", (text, reactants, products) => {
  expect(sides(text)).toEqual([[reactants, products]]);
});

test.each(["<->", "<=>", "⇌"])("%s makes two reactions", (arrow) => {
  expect(sides(`A ${arrow} 2 B`)).toEqual([
    [{ A: 1 }, { B: 2 }],
    [{ B: 2 }, { A: 1 }],
  ]);
});

test.each([
  ["A + B", /no arrow/],
  ["A -> B -> C", /more than one arrow/],
  ["A + -> B", /missing/],
  ["-> B", /missing/],
  ["A -> 0 B", /positive/],
  ["A -> 1/0 B", /positive/],
  ["A -> -2 B", /positive/],
  ["A -> 0,5 B", /point for decimals/],
  ["A + 2 X -> B", /^"X" .* not a component/],
  ["A + B -> B + A", /changes nothing/],
  [`${"A + ".repeat(1000)}A -> B`, /longer/],
])("refusal %#", (text, cause) => {
  expect(parseReaction(text, components).cause).toMatch(cause);
});

test("a reaction that is written out reads back", () => {
  const side = fc.uniqueArray(fc.tuple(fc.constantFrom(...NAMES), fc.integer({ min: 1, max: 20 })), {
    minLength: 1,
    selector: ([name]) => name,
  });
  const write = (terms) => terms.map(([name, moles]) => (moles === 1 ? name : `${moles} ${name}`)).join(" + ");
  const property = fc.property(side, side, (left, right) => {
    fc.pre(String(left.toSorted()) !== String(right.toSorted()));
    const [{ reactants, products }] = parseReaction(`${write(left)} -> ${write(right)}`, components);
    expect([[...reactants], [...products]]).toEqual([left, right]);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test("any text gives positive coefficients or a refusal", () => {
  const unit = fc.constantFrom(...NAMES, ..."+ 0123./*-<>=", " + ", " -> ", "<=>");
  const property = fc.property(fc.string({ unit }), (text) => {
    const result = parseReaction(text, components);
    if (!Array.isArray(result)) return result.cause !== "" && result.remedy !== "";
    const terms = result.flatMap(({ reactants, products }) => [...reactants, ...products]);
    return terms.every(([name, moles]) => components.has(name) && moles > 0 && Number.isFinite(moles));
  });
  fc.assert(property, { seed: 1, numRuns: 10000 });
});
