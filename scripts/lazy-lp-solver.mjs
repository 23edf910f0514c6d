// Most runs never solve a linear program with this library, so the command loads it at its first use.
import { createRequire } from "node:module";

const load = createRequire(import.meta.url);

export default { Solve: (model) => load("javascript-lp-solver").Solve(model) };
