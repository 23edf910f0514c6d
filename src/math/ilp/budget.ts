/** A limit on cost for a diagram under construction. What is left out costs at least the limit; the rest is exact. */
import { compareCosts, grown, lowerTo } from "./costs.js";
import { optionsOf, type Table } from "./table.js";

const SAMPLES = 256;
/** The share of a crowded layer that stays below the lowered limit. */
const KEPT = 0.6;

export class Budget {
  /** Whether the limit had to be lowered to keep the diagram narrow. */
  lowered = false;
  private readonly words: number;
  /** The sum of the cheapest options. The other costs here are what comes on top of it. */
  private readonly base: number[];
  private readonly extra: Float64Array;
  private room: number[];
  /** The least cost of reaching each state of this layer, and of the next. */
  private spent: Float64Array;
  private nextSpent: Float64Array = new Float64Array(0);

  constructor(table: Table, limit: number[]) {
    this.words = limit.length;
    this.base = limit.map(() => 0);
    this.extra = new Float64Array(table.key.length * this.words);
    this.spent = new Float64Array(this.words);
    for (let group = 0; group < table.groups; group++) {
      const options = optionsOf(table, group);
      const least = options.map((option) => table.cost[option]).reduce((a, b) => (compareCosts(b, a) < 0 ? b : a));
      for (const [word, value] of least.entries()) {
        this.base[word] += value;
        for (const option of options) this.extra[option * this.words + word] = table.cost[option][word] - value;
      }
    }
    this.room = limit.map((value, word) => value - this.base[word]);
  }

  get limit(): number[] {
    return this.room.map((value, word) => value + this.base[word]);
  }

  allows(state: number, option: number): boolean {
    const { words, spent, extra, room } = this;
    for (let word = 0; word < words; word++) {
      const cost = spent[state * words + word] + extra[option * words + word];
      if (cost !== room[word]) return cost < room[word];
    }
    return false;
  }

  spend(state: number, option: number, target: number, isNew: boolean): void {
    const { words } = this;
    if (isNew) {
      if ((target + 1) * words > this.nextSpent.length) this.nextSpent = grown(this.nextSpent, (target + 1) * words);
      this.nextSpent[target * words] = Infinity;
    }
    lowerTo(this.nextSpent, target * words, this.spent, state * words, this.extra, option * words, words);
  }

  /** Lowers the limit below some of the next layer's first `states` states. */
  lower(states: number): void {
    const { words } = this;
    const sample = Array.from({ length: SAMPLES }, (_, i) => {
      const at = words * Math.floor((i * states) / SAMPLES);
      return [...this.nextSpent.subarray(at, at + words)];
    });
    this.room = sample.sort(compareCosts)[Math.floor(KEPT * SAMPLES)];
    this.lowered = true;
  }

  nextLayer(): void {
    [this.spent, this.nextSpent] = [this.nextSpent, this.spent];
  }
}
