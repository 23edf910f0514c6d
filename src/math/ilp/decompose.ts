/**
 * The fast path: presolve, then rank the paths of a decision diagram. If that is too wide, of its cheapest part;
 * and what is too wide even then goes to a solver.
 */
import { compareCosts } from "./costs.js";
import { Deepening, type Window } from "./deepening.js";
import { buildDiagram, countSolutions, WORK_PER_OPTION } from "./diagram.js";
import { type Pace, type Steps, Stopped } from "./pace.js";
import { presolve } from "./presolve.js";
import { reprice } from "./prices.js";
import type { Cut, Program, Solution } from "./program.js";
import { Ranking } from "./ranking.js";
import { loadBackend, Stages } from "./stages.js";
import { type Stream, tabulate, testOf } from "./table.js";

/** None changes a result. Tests set them to reach the rarer paths with small programs. */
export interface Tuning {
  /** The most states in one layer of a whole diagram, and of one limited in cost. */
  maxWidth: number;
  maxLimitedWidth: number;
  /** The work spent on skipping cut solutions before the diagram is rebuilt, as a share of a build's. */
  patience: number;
  /** From this many solutions on, a diagram that is limited in cost takes at most `mostCuts` cuts as rows. */
  longSearch: number;
  mostCuts: number;
}

/** Prices take longer to find on a large program, so a wide whole diagram is worth more there. */
export function defaultTuning({ groups }: Program): Tuning {
  return {
    maxWidth: Math.min(8000 + 100 * groups.length, 200_000),
    maxLimitedWidth: 500_000,
    patience: 2,
    longSearch: 100,
    mostCuts: 24,
  };
}

/** Skips count as few while there are fewer than this for each solution returned. */
const FEW_SKIPS = 100;
/** Pricing an option takes about as long as trying this many. */
const WORK_PER_PRICE = 1000;
/** A diagram that turns out too wide has taken about this much work for each state of its widest layer. */
const WORK_PER_STATE = 2000;

export class Decomposition implements Stream {
  private window: Window | undefined;
  private ranking: Ranking | undefined;
  private deepening: Deepening | undefined;
  private stages: Stages | undefined;
  private readonly cuts: Cut[] = [];
  private readonly tests: ReturnType<typeof testOf>[] = [];
  /** The cuts given before the start, and those that have caused skips, with how many. Only they become rows, which add width. */
  private readonly binding = new Map<Cut, number>();
  private skips = 0;
  private readonly returned: number[][] = [];
  /** The cost of the last solution returned, and the place of the first with that cost. */
  private lastCost: number[] | undefined;
  private firstTied = 0;
  /** A new diagram starts from the top again. What had been returned by then costs less than this, or is in `tied`. */
  private replay: { cost: number[]; tied: Set<string> } | undefined;
  /** The work that may still go into skipping. */
  private allowance = 0;
  private hasSkippedOn = false;
  /** How often a diagram with surplus cuts has been held back by its width. Each time halves the cuts that it takes. */
  private crowded = 0;

  constructor(
    private readonly program: Program,
    private readonly pace: Pace,
    private readonly tuning: Tuning,
  ) {}

  addCut(cut: Cut): void {
    this.cuts.push(cut);
    this.tests.push(testOf(cut));
    if (!this.window) this.binding.set(cut, Infinity);
    this.stages?.addCut(cut);
  }

  count(): bigint | undefined {
    const { diagram, limit } = this.window ?? this.pace.runAtOnce(this.build());
    if (limit || diagram === "too wide" || this.stages) return undefined;
    return diagram === "infeasible" ? BigInt(this.returned.length) : countSolutions(diagram);
  }

  async next(): Promise<Solution | undefined> {
    while (!this.stages) {
      const { diagram, limit } = this.window ?? (await this.pace.run(this.build()));
      const before = this.ranking?.work ?? 0;
      const found = this.ranking?.next();
      const work = (this.ranking?.work ?? 0) - before + this.cuts.length + 1;
      if (found && (!limit || compareCosts(found.cost, limit) < 0)) {
        const solution = this.deepening
          ? { keys: found.keys.slice(0, this.program.groups.length), cost: this.deepening.priced.restore(found.cost) }
          : found;
        if (this.admit(solution, work)) return { keys: solution.keys.slice(), cost: solution.cost.slice() };
        if (this.allowance < 0) await this.pace.run(this.build());
      } else if (!limit && diagram !== "too wide") {
        return undefined;
      } else if (!(await this.widen())) return undefined;
      await this.pace.pause(work);
    }
    // The work of the simplex method grows with the square of a program's size.
    await this.pace.pause(2 * this.program.groups.flat().length ** 2);
    return this.stages.next();
  }

  /** Records a solution as returned, unless it breaks a cut or has been returned before. */
  private admit({ keys, cost }: Solution, work: number): boolean {
    const order = this.replay ? compareCosts(cost, this.replay.cost) : 1;
    if (order < 0 || (order === 0 && this.replay?.tied.has(keys.join()))) {
      // The next rebuild will have to pass it again.
      this.allowance += work * this.tuning.patience;
      return false;
    }
    const broken = this.cuts.filter((_, at) => this.tests[at](keys));
    if (broken.length > 0) {
      for (const cut of broken) this.binding.set(cut, (this.binding.get(cut) ?? 0) + 1);
      this.skips++;
      this.allowance -= work;
      return false;
    }
    if (!this.lastCost || compareCosts(cost, this.lastCost) > 0) this.firstTied = this.returned.length;
    this.lastCost = cost;
    this.returned.push(keys);
    return true;
  }

  /** A long search gathers more cuts than a diagram can hold. While skips are few, it does better without most of them. */
  private hasSurplusCuts(): boolean {
    const { length } = this.returned;
    const { longSearch, mostCuts } = this.tuning;
    return length >= longSearch && this.binding.size > mostCuts && this.skips < FEW_SKIPS * length;
  }

  /** The cuts that become rows of a diagram that is limited in cost. */
  private rows(): Cut[] {
    if (!this.hasSurplusCuts()) return [...this.binding.keys()];
    const mostSkipsFirst = [...this.binding].sort((a, b) => b[1] - a[1] || 0);
    if (this.deepening?.wasLowered) this.crowded++;
    return mostSkipsFirst.slice(0, this.tuning.mostCuts / 2 ** this.crowded).map(([cut]) => cut);
  }

  private *build(): Steps<Window> {
    const window = yield* this.deepening ? this.deepening.build(this.rows()) : this.wholeDiagram();
    const { diagram } = window;
    // Cuts can keep GLPK busy for minutes, so the search first goes on skipping: for good, if its work is limited.
    if (diagram === "too wide" && this.window && (this.pace.isLimited || !(this.deepening || this.hasSkippedOn))) {
      const { patience, maxWidth } = this.tuning;
      this.allowance = this.pace.isLimited ? Infinity : patience * maxWidth * WORK_PER_STATE;
      this.hasSkippedOn = true;
      return this.window;
    }
    const tied = new Set(this.returned.slice(this.firstTied).map((keys) => keys.join()));
    this.replay = this.lastCost && { cost: this.lastCost, tied };
    this.ranking = typeof diagram === "string" ? undefined : new Ranking(diagram);
    this.allowance = typeof diagram === "string" ? 0 : diagram.work * this.tuning.patience;
    this.window = window;
    return window;
  }

  private *wholeDiagram(): Steps<Window> {
    const whole = tabulate(this.program, [...this.binding.keys()]);
    yield WORK_PER_OPTION * whole.key.length;
    const table = presolve(whole);
    yield 0;
    return { diagram: table ? yield* buildDiagram(table, this.tuning.maxWidth) : "infeasible" };
  }

  /** Takes the cheapest step that may bring more solutions into view. False if presolve finds that none is left. */
  private async widen(): Promise<boolean> {
    const { deepening } = this;
    const stuck = this.window?.diagram === "too wide";
    // Prices that ignore some cuts are too low, and leave too much below the limit.
    const isUnderpriced = deepening?.wasLowered && this.binding.size > 0 && !this.hasSurplusCuts();
    if (stuck || isUnderpriced || !deepening?.deepen()) {
      const needsPrices = !deepening || this.binding.size > 0;
      const table = presolve(tabulate(this.program, this.cuts));
      if (!table) return false;
      await this.pace.pause(WORK_PER_PRICE * table.key.length);
      const priced = needsPrices && (await reprice(table, await loadBackend("auto"), this.pace));
      if (!priced) {
        if (this.pace.isLimited) throw new Stopped();
        this.ranking = undefined;
        this.window = { diagram: "too wide" };
        this.stages = new Stages(table, "auto", this.pace);
        for (const keys of this.returned) if (!this.tests.some((test) => test(keys))) this.stages.exclude(keys);
        return true;
      }
      this.deepening = new Deepening(priced, this.tuning.maxLimitedWidth);
      this.binding.clear(); // The priced program has them all as rows.
    }
    await this.pace.run(this.build());
    return true;
  }
}
