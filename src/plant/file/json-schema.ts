import * as z from "zod/mini";
import { plantFile } from "./schema.js";

/** The JSON Schema for editors. It knows the standard spelling only, and nothing of names or units of measure. */
export function jsonSchema(): object {
  const schema = z.toJSONSchema(plantFile, {
    target: "draft-7",
    override: ({ zodSchema, jsonSchema: part }) => {
      // An empty value, as in `precooler:`, is the same as none.
      const mayBeEmpty =
        zodSchema._zod.def.type === "optional" || (zodSchema._zod.def.type === "object" && !part.required);
      if (!mayBeEmpty) return;
      if (part.enum) part.enum = [...new Set([...part.enum, null])];
      if (part.anyOf) part.anyOf = [...part.anyOf, { type: "null" }];
      if (part.type) Object.assign(part, { type: [...new Set([part.type, "null"].flat())] });
    },
  });
  return { title: "plantwide plant file", ...schema };
}
