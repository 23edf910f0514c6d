/**
 * The solutions of a diagram, best first: Lawler's partitioning (1972), on keys and not on paths. A walk follows all
 * the paths with the same keys together, as in Mohri and Riley's n best strings (2002), so that it never meets a
 * duplicate, however many paths share a solution.
 */

import { Heap } from "../heap.js";
import { compareCosts, grown, lowerTo } from "./costs.js";
import type { Diagram } from "./diagram.js";
import type { Solution } from "./program.js";

/** All the solutions that agree with `keys` before `layer` and take `key` there. */
interface Sidetrack {
  /** The least among them, packed. */
  cost: number[];
  keys: number[];
  layer: number;
  key: number;
  /** Set on the last of a batch: how many more sidetracks of `keys` to fetch once this one is taken. */
  more: number;
  /** The first layer at which `keys` has sidetracks of its own. */
  from: number;
}

/** A solution has a sidetrack at most layers and few are ever taken, so they are fetched in growing batches. */
const FIRST_BATCH = 4;

function compare(a: Sidetrack, b: Sidetrack): number {
  return compareCosts(a.cost, b.cost) || a.layer - b.layer || a.key - b.key;
}

export class Ranking {
  /** Arcs looked at so far. */
  work = 0;
  private readonly heap = new Heap(compare);
  /** The nodes that the keys so far lead to, and the least cost of reaching each. */
  private nodes = new Int32Array(1);
  private spent: Float64Array;
  private size = 0;
  private nextNodes = new Int32Array(1);
  private nextSpent: Float64Array;
  /** Where a node stands in `nextNodes`, if it is there. */
  private readonly place: Int32Array;
  /** The keys that can come next, and the least cost of a whole solution with each. */
  private readonly offers: number[] = [];
  private offerCosts: Float64Array = new Float64Array(0);
  private readonly sum: Float64Array;

  constructor(readonly diagram: Diagram) {
    const { table, costs, toGo } = diagram;
    this.place = new Int32Array(diagram.nodes);
    this.spent = new Float64Array(costs.words);
    this.nextSpent = new Float64Array(costs.words);
    this.sum = new Float64Array(costs.words);
    const keys = Array.from({ length: table.groups }, (_, group) => table.key[table.firstOption[group]]);
    this.heap.push({ cost: [...toGo.subarray(0, costs.words)], keys, layer: -1, key: 0, more: 0, from: 0 });
  }

  /** The ranking goes on reading the solution's keys, so they must not be changed. */
  next(): Solution | undefined {
    const taken = this.heap.pop();
    if (!taken) return undefined;
    if (taken.more > 0) this.walk(taken.keys, taken.from, taken.more, taken);
    const keys = taken.keys.slice();
    if (taken.layer >= 0) keys[this.diagram.order[taken.layer]] = taken.key;
    this.walk(keys, taken.layer + 1, FIRST_BATCH);
    return { keys, cost: this.diagram.costs.unpack(taken.cost) };
  }

  /** Completes `keys` at least cost from layer `from` on, and queues the best sidetracks that rank behind `after`. */
  private walk(keys: number[], from: number, limit: number, after?: Sidetrack): void {
    const { order, costs } = this.diagram;
    const { words } = costs;
    const batch: Sidetrack[] = [];
    let complete = true;
    this.size = 1;
    this.nodes[0] = 0;
    this.spent.fill(0, 0, words);
    for (let layer = 0; layer < order.length; layer++) {
      if (layer >= from) {
        const offers = this.listOffers();
        const { offerCosts } = this;
        let best = 0;
        for (let offer = 1; offer < offers; offer++) {
          if (isBelow(offerCosts, offer * words, offerCosts, best * words, words)) best = offer;
        }
        keys[order[layer]] = this.offers[best];
        for (let offer = 0; offer < offers; offer++) {
          if (offer === best) continue;
          if (batch.length === limit && isBelow(batch[limit - 1].cost, 0, offerCosts, offer * words, words)) {
            complete = false;
            continue;
          }
          const cost: number[] = [];
          for (let word = 0; word < words; word++) cost.push(offerCosts[offer * words + word]);
          const sidetrack = { cost, keys, layer, key: this.offers[offer], more: 0, from };
          if (after && compare(sidetrack, after) <= 0) continue;
          let at = batch.length;
          for (; at > 0 && compare(sidetrack, batch[at - 1]) < 0; at--) batch[at] = batch[at - 1];
          batch[at] = sidetrack;
          if (batch.length > limit) {
            batch.pop();
            complete = false;
          }
        }
      }
      this.advance(keys[order[layer]]);
    }
    if (!complete) batch[limit - 1].more = 4 * limit;
    for (const sidetrack of batch) this.heap.push(sidetrack);
  }

  private listOffers(): number {
    const { arcs, table, costs, toGo } = this.diagram;
    const { words, values } = costs;
    const { nodes, spent, offers, sum } = this;
    let count = 0;
    for (let member = 0; member < this.size; member++) {
      for (let arc = arcs.first[nodes[member]], end = arcs.first[nodes[member] + 1]; arc < end; arc++) {
        const option = arcs.option[arc];
        let offer = count - 1;
        while (offer >= 0 && offers[offer] !== table.key[option]) offer--;
        if (offer < 0) {
          offer = count++;
          offers[offer] = table.key[option];
          if (count * words > this.offerCosts.length) this.offerCosts = grown(this.offerCosts, count * words);
          if (words > 0) this.offerCosts[offer * words] = Infinity;
        }
        for (let word = 0; word < words; word++)
          sum[word] = spent[member * words + word] + values[option * words + word];
        lowerTo(this.offerCosts, offer * words, sum, 0, toGo, arcs.to[arc] * words, words);
      }
    }
    return count;
  }

  private advance(key: number): void {
    const { arcs, table, costs } = this.diagram;
    const { words, values } = costs;
    const { nodes, spent, place } = this;
    let size = 0;
    for (let member = 0; member < this.size; member++) {
      const end = arcs.first[nodes[member] + 1];
      this.work += end - arcs.first[nodes[member]];
      for (let arc = arcs.first[nodes[member]]; arc < end; arc++) {
        if (table.key[arcs.option[arc]] !== key) continue;
        const to = arcs.to[arc];
        if (place[to] >= size || this.nextNodes[place[to]] !== to) {
          if (size === this.nextNodes.length) {
            this.nextNodes = grown(this.nextNodes, size + 1);
            this.nextSpent = grown(this.nextSpent, this.nextNodes.length * words);
          }
          if (words > 0) this.nextSpent[size * words] = Infinity;
          this.nextNodes[size] = to;
          place[to] = size++;
        }
        lowerTo(this.nextSpent, place[to] * words, spent, member * words, values, arcs.option[arc] * words, words);
      }
    }
    this.size = size;
    this.nodes = this.nextNodes;
    this.spent = this.nextSpent;
    this.nextNodes = nodes;
    this.nextSpent = spent;
  }
}

function isBelow(a: ArrayLike<number>, aAt: number, b: Float64Array, bAt: number, words: number): boolean {
  for (let word = 0; word < words; word++) if (a[aAt + word] !== b[bAt + word]) return a[aAt + word] < b[bAt + word];
  return false;
}
