// Rewrites schema/plant.schema.json from src/plant/file/schema.ts.
import { writeFileSync } from "node:fs";
import { jsonSchema } from "./json-schema.js";

writeFileSync(new URL("../schema/plant.schema.json", import.meta.url), `${JSON.stringify(jsonSchema(), null, 2)}\n`);
