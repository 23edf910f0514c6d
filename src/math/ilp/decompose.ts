/** The fast path: presolve, then rank the paths of a decision diagram. What is too wide for one goes to a solver. */
import { compareCosts } from "./costs.js";
import { buildDiagram, countSolutions } from "./diagram.js";
import type { Pace, Steps } from "./pace.js";
import { presolve } from "./presolve.js";
import type { Cut, Program, Solution } from "./program.js";
import { Ranking } from "./ranking.js";
import { Stages } from "./stages.js";
import { breaks, type Stream, tabulate } from "./table.js";

/** Neither changes a result. Tests set them to reach the rarer paths with small programs. */
export interface Tuning {
  /** The most states in one layer of a diagram. */
  maxWidth: number;
  /** The work spent on skipping cut solutions before the diagram is rebuilt, as a share of a build's. */
  patience: number;
}

export const DEFAULT_TUNING: Tuning = { maxWidth: 100_000, patience: 0.25 };

/** Skipping often still beats a solver, so after the first rebuild that is too wide it goes on for this much work. */
const LAST_PATIENCE = 1e8;

export class Decomposition implements Stream {
  private source: Ranking | Stages | "infeasible" | undefined;
  private readonly cuts: Cut[] = [];
  /** The cuts that have caused a skip. Only they become rows, as each row can widen the diagram. */
  private readonly binding = new Set<Cut>();
  private readonly returned: number[][] = [];
  /** A new diagram starts from the top again. What has been returned costs less than `lastCost`, or is in `tied`. */
  private lastCost: number[] | undefined;
  private firstTied = 0;
  private replay: { cost: number[]; tied: Set<string> } | undefined;
  /** The work that may still go into skipping. */
  private allowance = 0;
  private rebuildFailed = false;

  constructor(
    private readonly program: Program,
    private readonly pace: Pace,
    private readonly tuning: Tuning,
  ) {}

  addCut(cut: Cut): void {
    this.cuts.push(cut);
    if (this.source instanceof Stages) this.source.addCut(cut);
  }

  count(): bigint | undefined {
    this.source ??= this.pace.runAtOnce(this.build(this.cuts));
    if (this.source === "infeasible") return BigInt(this.returned.length);
    return this.source instanceof Ranking ? countSolutions(this.source.diagram) : undefined;
  }

  async next(): Promise<Solution | undefined> {
    this.source ??= await this.pace.run(this.build(this.cuts));
    while (this.source instanceof Ranking) {
      const before = this.source.work;
      const solution = this.source.next();
      if (!solution) return undefined;
      const work = this.source.work - before + this.cuts.length + 1;
      const broken = this.cuts.filter((cut) => breaks(cut, solution.keys));
      if (broken.length > 0) {
        for (const cut of broken) this.binding.add(cut);
        this.allowance -= work;
        if (this.allowance < 0) this.source = await this.pace.run(this.build([...this.binding]));
      } else if (this.wasReturned(solution)) {
        this.allowance += work * this.tuning.patience;
      } else {
        if (!this.lastCost || compareCosts(solution.cost, this.lastCost) > 0) this.firstTied = this.returned.length;
        this.lastCost = solution.cost;
        this.returned.push(solution.keys);
        return { keys: solution.keys.slice(), cost: solution.cost.slice() };
      }
      await this.pace.pause();
    }
    return this.source === "infeasible" ? undefined : this.source.next();
  }

  private wasReturned({ keys, cost }: Solution): boolean {
    if (!this.replay) return false;
    const order = compareCosts(cost, this.replay.cost);
    return order < 0 || (order === 0 && this.replay.tied.has(keys.join()));
  }

  private *build(cuts: Cut[]): Steps<Ranking | Stages | "infeasible"> {
    const rows = new Set(cuts);
    for (const cut of cuts) this.binding.add(cut);
    const whole = tabulate(this.program, cuts);
    yield;
    const table = presolve(whole);
    if (!table) return "infeasible";
    yield;
    const diagram = yield* buildDiagram(table, this.tuning.maxWidth);
    if (diagram === "infeasible") return diagram;
    if (diagram !== "too wide") {
      const tied = new Set(this.returned.slice(this.firstTied).map((keys) => keys.join()));
      this.replay = this.lastCost && { cost: this.lastCost, tied };
      this.allowance = diagram.work * this.tuning.patience;
      return new Ranking(diagram);
    }
    if (this.source && !this.rebuildFailed) {
      this.rebuildFailed = true;
      this.allowance = LAST_PATIENCE * this.tuning.patience;
      return this.source;
    }
    const stages = new Stages(table, "auto", this.pace);
    for (const cut of this.cuts) if (!rows.has(cut)) stages.addCut(cut);
    for (const keys of this.returned) if (!this.cuts.some((cut) => breaks(cut, keys))) stages.exclude(keys);
    return stages;
  }
}
