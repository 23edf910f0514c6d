/** One thing wrong with the input. */
export interface Problem {
  /** Where in the plant file, as keys and list positions. The reader turns it into a line. */
  path?: (string | number)[];
  line?: number;
  column?: number;
  cause: string;
  remedy: string;
}

/** Bad input or usage: the command exits with 2 and lists every problem. */
export class InputError extends Error {
  readonly problems: Problem[];

  constructor(problems: Problem[]) {
    super(problems.map(({ line, cause, remedy }) => `${line ? `line ${line}: ` : ""}${cause} ${remedy}`).join("\n"));
    this.name = "InputError";
    this.problems = problems;
  }
}

export function refuseAny(problems: Problem[]): void {
  if (problems.length > 0) throw new InputError(problems);
}

/** A design was asked for, and the plant has none. That is a verdict, so the command exits with 1. */
export class NoDesignError extends InputError {}
