// Rewrites schema/plant.schema.json from the zod schema.
import { writeFileSync } from "node:fs";
import { jsonSchema } from "../src/plant/file/json-schema.js";

writeFileSync(new URL("../schema/plant.schema.json", import.meta.url), `${JSON.stringify(jsonSchema(), null, 2)}\n`);
