import fc from "fast-check";
import { expect, test } from "vitest";
import { DEFAULT_BASIS, parseQuantity, unitOfMeasure } from "../../src/plant/quantity.js";

const basis = (amount, time) => ({ amount: unitOfMeasure(amount), time: unitOfMeasure(time) });

// By the definitions: 1 ft = 0.3048 m, 1 US gal = 3.785411784 L, 1 bbl = 42 gal, 1 lb = 0.45359237 kg.
test.each([
  ["60 m3/h", "flow", 1],
  ["60m³/h", "flow", 1],
  ["60 M^3 / HR", "flow", 1],
  ["60 m³·h⁻¹", "flow", 1],
  ["60\u00a0m3 per hour", "flow", 1],
  ["10 l/s", "flow", 0.6],
  ["1000 gpm", "flow", 3.785411784],
  ["1440 bbl/d", "flow", 0.158987294928],
  ["1e3", "amount", 1000],
  ["1e3 L", "amount", 1],
  ["2 ML", "amount", 2000],
  ["2 mL", "amount", 2e-6],
  ["1000 US gal", "amount", 3.785411784],
  ["1 ft³", "amount", 0.028316846592],
  ["30 s", "time", 0.5],
  [".5 h", "time", 30],
  ["10 ft", "length", 3.048],
  ["100 ft2", "area", 9.290304],
  ["50 %", "fraction", 0.5],
  ["50%", "percent", 50],
  ["−2", "number", -2],
  ["007", "number", 7],
  ["-0", "number", 0],
])("%s as a %s is %d in m3 and min", (text, kind, value) => {
  expect(parseQuantity(text, kind, DEFAULT_BASIS)).toBe(value);
});

test("mass and molar bases", () => {
  expect(parseQuantity("1 kg/s", "flow", basis("t", "h"))).toBe(3.6);
  expect(parseQuantity("100 lb-mol/h", "flow", basis("kmol", "h"))).toBe(45.359237);
  // An ideal gas takes 22.414 m3/kmol at 0 °C, and 379.48 ft3/lbmol at 60 °F.
  expect(parseQuantity("22.414 Nm³", "amount", basis("kmol", "h"))).toBeCloseTo(1, 4);
  expect(parseQuantity("379.48 scf", "amount", basis("lbmol", "h"))).toBeCloseTo(1, 4);
});

test.each([
  ["5 kg/h", "flow", /measures mass.*m3/],
  ["5 m3", "flow", /wrong kind/],
  ["5 m3/h", "amount", /wrong kind/],
  ["5 m", "time", /wrong kind/],
  ["50%", "flow", /wrong kind/],
  ["1,5", "flow", /decimal comma/],
  ["1 000", "flow", /separator/],
  ["1.000.000", "flow", /separator/],
  ["5 tons/h", "flow", /metric, short or long/],
  ["5 furlongs", "length", /not known/],
  ["5 constructor", "flow", /not known/],
  ["0x10", "number", /not known/],
  [".inf", "flow", /finite/],
  [".nan", "flow", /finite/],
  ["1e999", "flow", /finite/],
  ["1e308 m3/s", "flow", /finite/],
  [Number.NaN, "flow", /finite/],
  ["", "flow", /not a number/],
])("%s as a %s is refused", (text, kind, cause) => {
  expect(parseQuantity(text, kind, DEFAULT_BASIS).cause).toMatch(cause);
});

test("any text gives a finite number or a refusal", () => {
  const piece = fc.constantFrom(..."019.e-+, /%^³", "m3", "h", "kg", "ft", "per", "gpm", "1e308", "__proto__");
  const text = fc.oneof(fc.string({ unit: piece }), fc.string({ unit: "binary", maxLength: 200 }));
  const kind = fc.constantFrom("amount", "flow", "time", "length", "area", "percent", "fraction", "number");
  const property = fc.property(text, kind, (value, as) => {
    const result = parseQuantity(value, as, DEFAULT_BASIS);
    return typeof result === "number" ? Number.isFinite(result) : result.cause !== "" && result.remedy !== "";
  });
  fc.assert(property, { seed: 1, numRuns: 5000 });
});
