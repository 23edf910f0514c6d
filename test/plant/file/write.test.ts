import fc from "fast-check";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { inYaml } from "../../../src/plant/file/write.js";

test("any names are read back as they were written", () => {
  const name = fc.oneof(fc.string({ unit: "grapheme" }), fc.string(), fc.constantFrom("null", "No", "007", "a ", "F1"));
  const property = fc.property(name, fc.array(name), fc.integer(), (key, valves, setpoint) => {
    const value = { [key]: valves, "": { setpoint } };
    expect(parse(inYaml(value))).toEqual(value);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
