/** The JSON Schema for editors. It knows the standard spelling only, and nothing of names or units of measure. */
import { plantFile } from "../src/plant/file/schema.js";
import type { Shape } from "../src/plant/file/shape.js";

const SCALARS = { name: ["string", "number"], quantity: ["number", "string"], text: ["string"], flag: ["boolean"] };

function schemaOf(shape: Shape): object {
  // An empty value, as in `precooler:`, is the same as none.
  const mayBeEmpty = shape.description !== undefined || (shape.kind === "keys" && shape.required.length === 0);
  const typed = (...types: string[]): object => ({
    description: shape.description,
    type: mayBeEmpty ? [...types, "null"] : types.length > 1 ? types : types[0],
  });
  switch (shape.kind) {
    case "ignored":
      return { description: shape.description };
    case "keyword":
      return { ...typed("string"), enum: mayBeEmpty ? [...shape.words, null] : shape.words };
    case "list":
      return { ...typed("array"), items: schemaOf(shape.item) };
    case "byName":
      return { ...typed("object"), propertyNames: { type: "string" }, additionalProperties: schemaOf(shape.item) };
    case "either": {
      const anyOf = [schemaOf(shape.word), schemaOf(shape.whole), ...(mayBeEmpty ? [{ type: "null" }] : [])];
      return { description: shape.description, anyOf };
    }
    case "keys":
      return {
        ...typed("object"),
        properties: Object.fromEntries(shape.keys.map((key) => [key, schemaOf(shape.shapes[key])])),
        required: shape.required.length > 0 ? shape.required : undefined,
        additionalProperties: false,
      };
    default:
      return typed(...SCALARS[shape.kind]);
  }
}

export const jsonSchema = (): object => ({
  title: "plantwide plant file",
  $schema: "http://json-schema.org/draft-07/schema#",
  ...schemaOf(plantFile),
});
