/**
 * Where the whole diagram is too wide, the part of it below a limit on reduced cost may not be. The limit rises
 * until the solutions that are asked for lie below it.
 */
import { Budget } from "./budget.js";
import { compareCosts } from "./costs.js";
import { buildDiagram, type Diagram, WORK_PER_OPTION } from "./diagram.js";
import type { Steps } from "./pace.js";
import { presolve } from "./presolve.js";
import type { Priced } from "./prices.js";
import type { Cut } from "./program.js";
import { tabulate } from "./table.js";

/** A diagram that has every solution below `limit`, or every solution if there is no limit. */
export interface Window {
  diagram: Diagram | "infeasible" | "too wide";
  limit?: number[];
}

const FIRST_WIDTH = 2000;

export class Deepening {
  /** Whether the last window was held back by its width. */
  wasLowered = false;
  /** The options' costs above 0, in rising order; the limit is the one at `rung`. */
  private readonly ladder: number[][];
  private rung = 0;
  private width: number;

  constructor(
    readonly priced: Priced,
    private readonly maxWidth: number,
  ) {
    const costs = priced.program.groups.flatMap((group) => group.map((option) => option.cost));
    this.ladder = costs.filter((cost) => cost.some(Boolean)).sort(compareCosts);
    this.width = Math.min(FIRST_WIDTH, maxWidth);
  }

  /** Relaxes whichever held the last window back, its limit or its width. False if the width is at its most. */
  deepen(): boolean {
    if (!this.wasLowered) this.rung = Math.ceil(1.6 * this.rung) + 8;
    else if (this.width < this.maxWidth) this.width = Math.min(4 * this.width, this.maxWidth);
    else return false;
    return true;
  }

  *build(cuts: Cut[]): Steps<Window> {
    if (this.ladder.length === 0) return { diagram: "too wide" };
    const { groups, rows } = this.priced.program;
    const limit = this.ladder[this.rung] ?? this.ladder[0].map(() => Infinity);
    const cheap = groups.map((group) => group.filter((option) => compareCosts(option.cost, limit) < 0));
    const table = presolve(tabulate({ groups: cheap, rows }, cuts));
    yield WORK_PER_OPTION * (table?.key.length ?? 0);
    const budget = table && new Budget(table, limit);
    const diagram = table ? yield* buildDiagram(table, this.width, budget) : "infeasible";
    this.wasLowered = budget?.lowered ?? false;
    const reached = budget?.limit ?? limit;
    return { diagram, limit: reached[0] === Infinity ? undefined : reached };
  }
}
