/** The plain method: an integer solver minimises each entry of the cost in turn, and a no-good cut bars each solution. */
import { type Backend, type Constraint, satisfies, type Terms } from "./backend.js";
import { type Column, type Costs, reduceCosts } from "./costs.js";
import { loadGlpk } from "./glpk.js";
import { loadLpSolver } from "./lp-solver.js";
import type { Pace } from "./pace.js";
import type { Cut, Solution, Solver } from "./program.js";
import { optionsOf, type Stream, type Table, termsOf } from "./table.js";

/** The option taken in each group. */
type Choice = number[];

/** What holds a column at its optimum: constraints, and the upper bounds of the variables that they bring. */
interface Level {
  constraints: Constraint[];
  upper: number[];
  /** The same, without those variables, for the exact check. */
  holds: (choice: Choice) => boolean;
}

const MAX_ATTEMPTS = 3;

let glpk: Promise<Backend> | undefined;

export function loadBackend(solver: Solver): Promise<Backend> {
  if (solver === "lp-solver") return loadLpSolver();
  glpk ??= loadGlpk();
  // A browser cannot load GLPK's build for Node.
  return solver === "glpk" ? glpk : glpk.catch(loadLpSolver);
}

function total(values: Float64Array, choice: Choice): number {
  return choice.reduce((sum, option) => sum + values[option], 0);
}

export class Stages implements Stream {
  private readonly costs: Costs;
  private readonly constraints: Constraint[] = [];
  /** The first columns' optima. They stay from one solution to the next, until no solution is left at them. */
  private readonly levels: Level[] = [];
  private infeasible = false;

  constructor(
    private readonly table: Table,
    private readonly solver: Solver,
    private readonly pace: Pace,
  ) {
    this.costs = reduceCosts(table);
    const rows: Terms[] = table.rows.map(() => []);
    for (let group = 0; group < table.groups; group++) {
      const options = optionsOf(this.table, group);
      this.require(
        options.map((option) => [option, 1]),
        1,
        1,
      );
      for (const option of options) {
        for (const [row, value] of termsOf(table, option)) rows[row].push([option, value]);
      }
    }
    for (const [row, { min, max }] of table.rows.entries()) this.require(rows[row], min, max);
  }

  addCut({ terms, max }: Cut): void {
    const sums = new Map<number, number>();
    for (const [group, key, value] of terms) {
      for (const option of optionsOf(this.table, group)) {
        if (this.table.key[option] === key) sums.set(option, (sums.get(option) ?? 0) + value);
      }
    }
    this.require([...sums], -Infinity, max);
  }

  /** Bars the solution with these keys. Groups with one key are left out, to keep the row short. */
  exclude(keys: number[]): void {
    const terms: Cut["terms"] = [];
    keys.forEach((key, group) => {
      if (optionsOf(this.table, group).some((option) => this.table.key[option] !== key)) terms.push([group, key, 1]);
    });
    this.addCut({ terms, max: terms.length - 1 });
  }

  count(): undefined {
    return undefined;
  }

  async next(): Promise<Solution | undefined> {
    if (this.infeasible) return undefined;
    const choice = this.table.groups === 0 ? [] : await this.best(await loadBackend(this.solver));
    if (!choice) {
      this.infeasible = true;
      return undefined;
    }
    const keys = choice.map((option) => this.table.key[option]);
    const cost = this.costs.base.slice();
    for (const { entry, unit, values } of this.costs.columns) cost[entry] += unit * total(values, choice);
    this.exclude(keys);
    return { keys, cost };
  }

  private require(all: Terms, min: number, max: number): void {
    const terms = all.filter(([, value]) => value !== 0);
    if (terms.length === 0 ? min > 0 || max < 0 : min > max) this.infeasible = true;
    else if (terms.length > 0 && (min > -Infinity || max < Infinity)) this.constraints.push({ terms, min, max });
  }

  private async best(backend: Backend): Promise<Choice | undefined> {
    const { levels } = this;
    const { columns } = this.costs;
    if (columns.length === 0) return this.solve(backend, [], []);
    let choice: Choice | undefined;
    while (levels.length < columns.length) {
      const found = await this.minimise(backend, columns[levels.length], choice);
      if (found) {
        choice = found.choice;
        levels.push(found.level);
      } else if (!levels.pop()) return undefined;
    }
    levels.pop();
    return choice;
  }

  /**
   * Tolerances would blur large costs, so a column is minimised one digit at a time, from the highest. Lower digits
   * can outweigh a higher one when summed, so the excess of the sum so far over its least becomes a whole variable,
   * which is carried into the next digit's objective. The last such excess is 0.
   */
  private async minimise(
    backend: Backend,
    { values }: Column,
    known?: Choice,
  ): Promise<{ choice: Choice; level: Level } | undefined> {
    const { radix } = backend;
    const largest = values.reduce((a, b) => Math.max(a, b));
    let scale = 1;
    while (largest >= scale * radix) scale *= radix;
    const firstExcess = this.levels.reduce((sum, level) => sum + level.upper.length, values.length);
    const level: Level = { constraints: [], upper: [], holds: () => true };
    const minima: { scale: number; least: number }[] = [];
    let choice = known;
    for (; ; scale /= radix) {
      const leading = values.map((value) => Math.floor(value / scale));
      const objective: Terms = [];
      leading.forEach((value, option) => {
        if (value % radix > 0) objective.push([option, value % radix]);
      });
      if (minima.length > 0) objective.push([firstExcess + minima.length - 1, radix]);
      const floor = radix * (minima.at(-1)?.least ?? 0);
      for (let attempt = 0; !choice || total(leading, choice) > floor; attempt++) {
        if (attempt === MAX_ATTEMPTS) throw new Error("The integer solver missed a solution that is known to exist");
        const found = await this.solve(backend, objective, [...this.levels, level], attempt);
        if (!found && !choice) return undefined;
        if (!found || (choice && total(leading, found) > total(leading, choice))) continue;
        choice = found;
        break;
      }
      const least = total(leading, choice);
      const cost = total(values, choice);
      minima.push({ scale, least });
      if (scale > 1) objective.push([firstExcess + minima.length - 1, -1]);
      level.constraints.push({ terms: objective, min: -Infinity, max: least - floor });
      level.upper = minima
        .filter((digit) => digit.scale > 1)
        .map((digit, i) => Math.min(level.upper[i] ?? Infinity, Math.floor(cost / digit.scale) - digit.least));
      if (scale === 1) return { choice, level: { ...level, holds: (other) => total(values, other) === cost } };
    }
  }

  /** A solver's answer counts only if it holds in exact arithmetic. One that does not is barred, and it tries again. */
  private async solve(backend: Backend, objective: Terms, levels: Level[], attempt = 0): Promise<Choice | undefined> {
    const upper = [...Array.from(this.table.key, () => 1), ...levels.flatMap((level) => level.upper)];
    const constraints = [...this.constraints, ...levels.flatMap((level) => level.constraints)];
    for (const barred = new Set<string>(); ; ) {
      const values = (await backend.solve({ upper, objective, constraints }, this.pace, attempt))?.map(Math.round);
      if (!values) return undefined;
      const choice = [...this.table.key.keys()].filter((option) => values[option] === 1);
      if (this.constraints.every((row) => satisfies(row, values)) && levels.every((level) => level.holds(choice))) {
        return choice;
      }
      if (choice.length !== this.table.groups || barred.has(choice.join())) {
        throw new Error("The integer solver returned a solution that breaks the program");
      }
      barred.add(choice.join());
      constraints.push({ terms: choice.map((option) => [option, 1]), min: -Infinity, max: choice.length - 1 });
    }
  }
}
