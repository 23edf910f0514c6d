/** GLPK as a back end. */
import type { Backend, Constraint, Terms } from "./backend.js";

/** GLPK cannot be interrupted or resumed, so a solve that runs out of time starts again with more. */
const FIRST_SLICE_SECONDS = 2;
const RELAXATION_SECONDS = 10;

/**
 * Rows with large coefficients that meet in one point make the simplex method cycle, or report no solution.
 * Easing them by less than 1 parts them, and lets no further whole solution in. Each attempt takes the next.
 */
const EASINGS = [0.002, 0.03, 0.25];
const LARGE_COEFFICIENT = 8;

export async function loadGlpk(): Promise<Backend> {
  const glpk = await (await import("glpk.js/node")).default();
  const named = (terms: Terms) => terms.map(([variable, coef]) => ({ name: `x${variable}`, coef }));
  const bounds = (min: number, max: number) => {
    if (min === -Infinity) return { type: glpk.GLP_UP, lb: 0, ub: max };
    if (max === Infinity) return { type: glpk.GLP_LO, lb: min, ub: 0 };
    return { type: min === max ? glpk.GLP_FX : glpk.GLP_DB, lb: min, ub: max };
  };
  const row = ({ terms, min, max }: Constraint, index: number, easing: number) => {
    const by = terms.some(([, value]) => Math.abs(value) > LARGE_COEFFICIENT) ? easing : 0;
    return { name: `r${index}`, vars: named(terms), bnds: bounds(min - by, max + by) };
  };
  return {
    // GLPK takes a value within 1e-5 of a whole number as whole.
    radix: 1024,
    relax({ objective, constraints }) {
      const { result } = glpk.solve(
        {
          name: "relaxation",
          objective: { direction: glpk.GLP_MIN, name: "cost", vars: named(objective) },
          subjectTo: constraints.flatMap((constraint, i) => (constraint.terms.length > 0 ? row(constraint, i, 0) : [])),
        },
        { msglev: glpk.GLP_MSG_OFF, tmlim: RELAXATION_SECONDS },
      );
      if (result.status !== glpk.GLP_OPT) return undefined;
      const values: number[] = [];
      for (const [variable] of objective) values[variable] = result.vars[`x${variable}`];
      return { values, prices: constraints.map((_, index) => result.dual?.[`r${index}`] ?? 0) };
    },
    async solve({ upper, objective, constraints }, pace, attempt) {
      const names = upper.map((_, variable) => `x${variable}`);
      for (let tries = 0, failures = 0; ; tries++) {
        await pace.pause();
        const easing = EASINGS[(attempt + tries) % EASINGS.length];
        const seconds = FIRST_SLICE_SECONDS * 3 ** (tries - failures);
        const { result, time } = glpk.solve(
          {
            name: "program",
            objective: { direction: glpk.GLP_MIN, name: "cost", vars: named(objective) },
            subjectTo: constraints.map((constraint, index) => row(constraint, index, easing)),
            bounds: upper.map((max, variable) => ({ name: names[variable], ...bounds(0, max) })),
            generals: names,
          },
          { msglev: glpk.GLP_MSG_OFF, mipgap: 0, tmlim: seconds },
        );
        if (result.status === glpk.GLP_OPT) return names.map((name) => result.vars[name]);
        if (result.status === glpk.GLP_NOFEAS) return undefined;
        if (time < seconds / 2 && ++failures === EASINGS.length) {
          throw new Error(`GLPK failed on the integer program, with status ${result.status}`);
        }
      }
    },
  };
}
