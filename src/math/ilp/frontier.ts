/** The states of one layer of a diagram, and the step that takes them across a group to the next layer. */
import { scramble } from "../arithmetic.js";
import type { Budget } from "./budget.js";
import { grown } from "./costs.js";
import { Reach, type Table } from "./table.js";

/** The arcs of node n run from first[n] up to first[n + 1]. Nodes are numbered layer by layer, from the root, 0. */
export interface Arcs {
  first: Int32Array;
  option: Int32Array;
  to: Int32Array;
}

/** Each row holds a slot of the state from its first group to its last, and then hands it on. */
function assignSlots(table: Table, order: number[]): { slotOf: Int32Array; slots: number } {
  const { firstCell, cellRow } = table;
  const left = new Int32Array(table.rows.length);
  for (const row of cellRow) left[row]++;
  const slotOf = new Int32Array(table.rows.length).fill(-1);
  const free: number[] = [];
  let slots = 0;
  for (const group of order) {
    for (let cell = firstCell[group]; cell < firstCell[group + 1]; cell++) {
      if (slotOf[cellRow[cell]] < 0) slotOf[cellRow[cell]] = free.pop() ?? slots++;
    }
    for (let cell = firstCell[group]; cell < firstCell[group + 1]; cell++) {
      if (--left[cellRow[cell]] === 0) free.push(slotOf[cellRow[cell]]);
    }
  }
  return { slotOf, slots };
}

/** A state is the partial sums of the open rows: all that the groups still to come need to know of those before. */
export class Frontier {
  readonly arcs: Arcs = { first: new Int32Array(64), option: new Int32Array(64), to: new Int32Array(64) };
  readonly slots: number;
  arcCount = 0;
  /** The current layer's first node, and its number of nodes. */
  firstNode = 0;
  width = 1;
  /** Options tried, over all states. */
  work = 0;
  private readonly slotOf: Int32Array;
  private readonly salts: Int32Array;
  /** Its row sums cover only the groups still to come. */
  private readonly rest: Reach;
  private readonly groupsLeft: Int32Array;
  private states: Float64Array;
  private nextStates: Float64Array;
  private hashes = new Int32Array(1);
  private nextHashes = new Int32Array(1);
  private buckets = new Int32Array(64);
  private adds = new Float64Array(64);
  private bounds = new Float64Array(64);
  private cellSlots = new Int32Array(16);

  constructor(
    private readonly table: Table,
    order: number[],
    private readonly budget?: Budget,
  ) {
    const { slotOf, slots } = assignSlots(table, order);
    this.slotOf = slotOf;
    this.slots = slots;
    this.salts = Int32Array.from({ length: slots }, (_, slot) => scramble(slot + 1) | 1);
    this.rest = new Reach(table);
    this.groupsLeft = new Int32Array(table.rows.length);
    for (const row of table.cellRow) this.groupsLeft[row]++;
    this.states = new Float64Array(slots);
    this.nextStates = new Float64Array(slots);
  }

  /** Lays out what each option adds to each of the group's rows, and the five bounds that `expand` reads for a row. */
  private prepare(group: number): void {
    const { firstOption, firstTerm, termCell, termValue, firstCell, cellRow, rows } = this.table;
    const { rowLow, rowHigh, cellLow, cellHigh } = this.rest;
    const cells = firstCell[group + 1] - firstCell[group];
    const size = cells * (firstOption[group + 1] - firstOption[group]);
    this.adds = grown(this.adds, size).fill(0, 0, size);
    this.bounds = grown(this.bounds, 5 * cells);
    this.cellSlots = grown(this.cellSlots, cells);
    const { adds, bounds } = this;
    for (let option = firstOption[group], at = -firstCell[group]; option < firstOption[group + 1]; option++) {
      for (let term = firstTerm[option]; term < firstTerm[option + 1]; term++) {
        adds[at + termCell[term]] = termValue[term];
      }
      at += cells;
    }
    for (let i = 0, cell = firstCell[group]; i < cells; i++, cell++) {
      const row = cellRow[cell];
      const { min, max } = rows[row];
      rowLow[row] -= cellLow[cell];
      rowHigh[row] -= cellHigh[cell];
      this.cellSlots[i] = this.slotOf[row];
      // Sums outside the first pair are lost. Those inside the second can no longer fail, so one stands for all.
      bounds[5 * i] = min - rowHigh[row];
      bounds[5 * i + 1] = max - rowLow[row];
      bounds[5 * i + 2] = min - rowLow[row];
      bounds[5 * i + 3] = max - rowHigh[row];
      bounds[5 * i + 4] = --this.groupsLeft[row] === 0 ? 0 : bounds[max === Infinity ? 5 * i + 2 : 5 * i + 3];
    }
  }

  /** Adds the arcs of a group. Past `maxWidth` states it lowers its budget or, having none, gives up for good. */
  cross(group: number, maxWidth: number): boolean {
    this.prepare(group);
    while (!this.expand(group, maxWidth)) {
      if (!this.budget || maxWidth === 0) return false;
      this.budget.lower(maxWidth);
    }
    this.budget?.nextLayer();
    return true;
  }

  private expand(group: number, maxWidth: number): boolean {
    const { budget, table, arcs, slots, salts, states, hashes, width } = this;
    const firstOption = table.firstOption[group];
    const options = table.firstOption[group + 1] - firstOption;
    const cells = table.firstCell[group + 1] - table.firstCell[group];
    const { adds, bounds, cellSlots } = this;
    const most = Math.min(width * options, maxWidth) + 1;
    const mask = 2 ** (33 - Math.clz32(most)) - 1;
    this.buckets = grown(this.buckets, mask + 1).fill(-1, 0, mask + 1);
    this.nextStates = grown(this.nextStates, most * slots);
    this.nextHashes = grown(this.nextHashes, most);
    arcs.first = grown(arcs.first, this.firstNode + width + 2);
    const { buckets, nextStates, nextHashes } = this;
    const nextFirst = this.firstNode + width;
    let found = 0;
    let count = this.arcCount;
    for (let state = 0; state < width; state++) {
      if (count + options > arcs.to.length) {
        arcs.to = grown(arcs.to, count + options);
        arcs.option = grown(arcs.option, count + options);
      }
      const from = state * slots;
      for (let option = 0, add = 0; option < options; option++, add += cells) {
        if (budget && !budget.allows(state, firstOption + option)) continue;
        let i = 0;
        for (; i < cells; i++) {
          const sum = states[from + cellSlots[i]] + adds[add + i];
          if (sum < bounds[5 * i] || sum > bounds[5 * i + 1]) break;
        }
        if (i < cells) continue;
        const at = found * slots;
        for (let slot = 0; slot < slots; slot++) nextStates[at + slot] = states[from + slot];
        let hash = hashes[state];
        for (i = 0; i < cells; i++) {
          const slot = cellSlots[i];
          let sum = states[from + slot] + adds[add + i];
          if (sum >= bounds[5 * i + 2] && sum <= bounds[5 * i + 3]) sum = bounds[5 * i + 4];
          nextStates[at + slot] = sum;
          hash = (hash + Math.imul((sum - states[from + slot]) | 0, salts[slot])) | 0;
        }
        let bucket = scramble(hash) & mask;
        for (; buckets[bucket] >= 0; bucket = (bucket + 1) & mask) {
          if (nextHashes[buckets[bucket]] !== hash) continue;
          const other = buckets[bucket] * slots;
          let slot = 0;
          while (slot < slots && nextStates[other + slot] === nextStates[at + slot]) slot++;
          if (slot === slots) break;
        }
        const isNew = buckets[bucket] < 0;
        if (isNew) {
          if (found >= maxWidth) return false;
          nextHashes[found] = hash;
          buckets[bucket] = found++;
        }
        budget?.spend(state, firstOption + option, buckets[bucket], isNew);
        arcs.option[count] = firstOption + option;
        arcs.to[count++] = nextFirst + buckets[bucket];
      }
      arcs.first[this.firstNode + state + 1] = count;
    }
    this.work += width * options;
    this.arcCount = count;
    this.firstNode = nextFirst;
    this.width = found;
    this.states = nextStates;
    this.nextStates = states;
    this.hashes = nextHashes;
    this.nextHashes = hashes;
    return true;
  }
}
