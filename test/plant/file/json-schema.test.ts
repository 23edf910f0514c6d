import { readdirSync, readFileSync } from "node:fs";
import { Ajv } from "ajv";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { jsonSchema } from "../../../scripts/json-schema.js";
import { STARTER } from "../../../src/cli/starter.js";

const shipped = JSON.parse(readFileSync("schema/plant.schema.json", "utf8"));
const validate = new Ajv({ allowUnionTypes: true }).compile(shipped);
const errorsOf = (text) => (validate(parse(text, { merge: true })) ? [] : validate.errors);

test("the shipped schema is current (npm run schema)", () => {
  expect(shipped).toEqual(jsonSchema());
});

test.each(readdirSync("problems").filter((name) => name.endsWith(".yaml")))("it accepts %s", (name) => {
  expect(errorsOf(readFileSync(`problems/${name}`, "utf8"))).toEqual([]);
});

test("it accepts the starter, and empty values", () => {
  expect(errorsOf(STARTER)).toEqual([]);
  expect(errorsOf("units: { T: { phase: } }\nstreams: { a: { to: T, from: } }\ninputs: { precooler: }")).toEqual([]);
});

test.each(["units: {}", "units: { T: { type: tnak } }\nstreams: {}", "units: { T: { volme: 1 } }\nstreams: {}"])(
  "it refuses %j",
  (text) => expect(errorsOf(text)).not.toEqual([]),
);
