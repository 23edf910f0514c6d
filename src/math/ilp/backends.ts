/** The two integer solvers behind one interface. Each is loaded when first needed. */
import type { Pace } from "./pace.js";
import type { Row } from "./program.js";

export type Terms = [variable: number, coefficient: number][];

export interface Constraint extends Row {
  terms: Terms;
}

/** Minimise over whole variables, each from 0 to its upper bound. */
export interface Model {
  upper: number[];
  objective: Terms;
  /** Each has a term, and at least one finite bound. */
  constraints: Constraint[];
}

export interface Backend {
  /** The largest coefficient of a cost that the solver's tolerances leave exact. */
  radix: number;
  /** The values of an optimum, to within those tolerances; undefined if there is none. */
  solve(model: Model, pace: Pace): Promise<number[] | undefined>;
}

/** GLPK cannot be interrupted or resumed, so a solve that runs out of time starts again with more. */
const FIRST_SLICE_SECONDS = 2;

async function importGlpk(): Promise<Backend> {
  const glpk = await (await import("glpk.js/node")).default();
  const named = (terms: Terms) => terms.map(([variable, coef]) => ({ name: `x${variable}`, coef }));
  const bounds = (min: number, max: number) => {
    if (min === -Infinity) return { type: glpk.GLP_UP, lb: 0, ub: max };
    if (max === Infinity) return { type: glpk.GLP_LO, lb: min, ub: 0 };
    return { type: min === max ? glpk.GLP_FX : glpk.GLP_DB, lb: min, ub: max };
  };
  return {
    // GLPK takes a value within 1e-5 of a whole number as whole.
    radix: 4096,
    async solve({ upper, objective, constraints }, pace) {
      const names = upper.map((_, variable) => `x${variable}`);
      const problem = {
        name: "program",
        objective: { direction: glpk.GLP_MIN, name: "cost", vars: named(objective) },
        subjectTo: constraints.map((row, i) => ({
          name: `r${i}`,
          vars: named(row.terms),
          bnds: bounds(row.min, row.max),
        })),
        bounds: upper.map((max, variable) => ({ name: names[variable], ...bounds(0, max) })),
        generals: names,
      };
      for (let seconds = pace.canStop ? FIRST_SLICE_SECONDS : 1e6; ; seconds *= 3) {
        await pace.pause();
        const { result, time } = glpk.solve(problem, { msglev: glpk.GLP_MSG_OFF, mipgap: 0, tmlim: seconds });
        if (result.status === glpk.GLP_OPT) return names.map((name) => result.vars[name]);
        if (result.status === glpk.GLP_NOFEAS) return undefined;
        if (time < seconds / 2) throw new Error(`GLPK failed on the integer program, with status ${result.status}`);
      }
    },
  };
}

async function importLpSolver(): Promise<Backend> {
  const solver = (await import("javascript-lp-solver")).default as unknown as { Solve(model: object): unknown };
  return {
    radix: 256,
    async solve({ upper, objective, constraints }, pace) {
      await pace.pause();
      const rows: Record<string, { min?: number; max?: number }> = {};
      const columns: Record<string, number>[] = upper.map(() => ({}));
      upper.forEach((max, variable) => {
        rows[`u${variable}`] = { max };
        columns[variable][`u${variable}`] = 1;
      });
      for (const [variable, value] of objective) columns[variable].cost = value;
      constraints.forEach(({ terms, min, max }, i) => {
        rows[`r${i}`] = { ...(min > -Infinity && { min }), ...(max < Infinity && { max }) };
        for (const [variable, value] of terms) columns[variable][`r${i}`] = value;
      });
      const result = solver.Solve({
        optimize: "cost",
        opType: "min",
        constraints: rows,
        variables: Object.fromEntries(columns.map((column, variable) => [`x${variable}`, column])),
        ints: Object.fromEntries(columns.map((_, variable) => [`x${variable}`, 1])),
        options: { presolve: false },
      }) as Record<string, number>;
      return result.feasible ? upper.map((_, variable) => result[`x${variable}`] ?? 0) : undefined;
    },
  };
}

let glpk: Promise<Backend> | undefined;

export function loadBackend(solver: "auto" | "glpk" | "lp-solver"): Promise<Backend> {
  if (solver === "lp-solver") return importLpSolver();
  glpk ??= importGlpk();
  // A browser cannot load GLPK's build for Node.
  return solver === "glpk" ? glpk : glpk.catch(importLpSolver);
}
