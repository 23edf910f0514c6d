import { readSpec } from "../../../src/plant/load.js";
import { InputError } from "../../../src/plant/problem.js";

export const specOf = (source) => readSpec(source).spec;

/** Each problem as "line: cause remedy". */
export function problemsOf(source) {
  try {
    readSpec(source);
    return [];
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return error.problems.map(({ line, cause, remedy }) => `${line}: ${cause} ${remedy}`);
  }
}
