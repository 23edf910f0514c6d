/** Records what covers each grid point of a sheet, to find room for one more instrument or a route for one more signal. */
import { Heap } from "../../math/heap.js";
import {
  type Box,
  corners,
  distance,
  GRID,
  grown,
  hullOfPoints,
  onGrid,
  overlap,
  type Point,
  STEPS,
  segmentsOf,
  shortened,
} from "./geometry.js";

/** Costs are in steps along the grid. Nothing is forbidden outright, so that a route always exists. */
const COST = { bend: 4, crossing: 5, sideways: 9, cramped: 6, closeBy: 1.2, grazing: 4, overlay: 40, solid: 150 };

export class RoutingGrid {
  private readonly area: Box;
  private readonly columns: number;
  private readonly boxes: Box[] = [];
  /** By grid point: one more than the position of the box that covers it. */
  private readonly cover: Int32Array;
  /** By grid point: bit 0 where a line runs across, bit 1 where one runs down. */
  private readonly lines: Uint8Array;

  constructor(area: Box) {
    this.area = onGrid(area);
    this.columns = (this.area.right - this.area.left) / GRID + 1;
    const cells = this.columns * ((this.area.bottom - this.area.top) / GRID + 1);
    this.cover = new Int32Array(cells);
    this.lines = new Uint8Array(cells);
  }

  private cellAt([x, y]: Point): number {
    return Math.round((y - this.area.top) / GRID) * this.columns + Math.round((x - this.area.left) / GRID);
  }

  private pointOf(cell: number): Point {
    return [this.area.left + GRID * (cell % this.columns), this.area.top + GRID * Math.floor(cell / this.columns)];
  }

  private cellsIn({ left, top, right, bottom }: Box): number[] {
    const cells: number[] = [];
    for (let y = Math.ceil(top / GRID) * GRID; y <= bottom; y += GRID) {
      for (let x = Math.ceil(left / GRID) * GRID; x <= right; x += GRID) cells.push(this.cellAt([x, y]));
    }
    return cells;
  }

  /** Nothing will be placed over it, and signals go around it unless it is `passable`. */
  addBox(box: Box, passable = false): void {
    this.boxes.push(box);
    if (!passable) for (const cell of this.cellsIn(grown(box, 2))) this.cover[cell] = this.boxes.length;
  }

  addLine(points: readonly Point[]): void {
    for (const [a, b] of segmentsOf(points)) {
      for (const cell of this.cellsIn(hullOfPoints([a, b]))) this.lines[cell] |= a[1] === b[1] ? 1 : 2;
    }
  }

  isFree(box: Box): boolean {
    const { left, top, right, bottom } = grown(this.area, -2 * GRID);
    if (box.left < left || box.top < top || box.right > right || box.bottom > bottom) return false;
    const padded = grown(box, 2);
    return (
      !this.cellsIn(padded).some((cell) => this.lines[cell]) && !this.boxes.some((other) => overlap(padded, other))
    );
  }

  /** Whether the straight way between two points passes a box other than those at its ends. */
  meetsBox(from: Point, to: Point): boolean {
    const ends = [0, this.cover[this.cellAt(from)], this.cover[this.cellAt(to)]];
    return this.cellsIn(hullOfPoints([from, to])).some((cell) => !ends.includes(this.cover[cell]));
  }

  /** The grid point nearest to `wanted` at which a box is free. On a full sheet it is `wanted` itself. */
  nearestFree(wanted: Point, boxAt: (at: Point) => Box): Point {
    const most = (this.area.right - this.area.left + this.area.bottom - this.area.top) / GRID;
    for (let reach = 0; reach < most; reach++) {
      for (let dy = -reach; dy <= reach; dy++) {
        for (const side of [1, -1]) {
          const at: Point = [wanted[0] + side * GRID * (reach - Math.abs(dy)), wanted[1] + GRID * dy];
          if (this.isFree(boxAt(at))) return at;
        }
      }
    }
    return wanted;
  }

  /** Where a branch can leave a line: in the open, and not where another line crosses it. */
  private forksOf(trunk: Point[]): number[] {
    const bends = trunk.slice(1, -1).map((point) => this.cellAt(point));
    const along = segmentsOf(shortened(trunk, 4 * GRID)).flatMap((segment) => this.cellsIn(hullOfPoints(segment)));
    return along.filter((cell) => !this.cover[cell] && (this.lines[cell] !== 3 || bends.includes(cell)));
  }

  /**
   * The cheapest way along the grid (A*), from a point or from one of the `sharedLines` that already leave it. It runs
   * straight out of the box in which it starts and into that in which it ends, and otherwise goes around those too.
   */
  route(from: Point, to: Point, { fromAbove = false, sharedLines = [] as Point[][] } = {}): Point[] {
    const { columns, cover, lines } = this;
    const [start, goal] = [this.cellAt(from), this.cellAt(to)];
    const [goalColumn, goalRow] = [goal % columns, Math.floor(goal / columns)];
    const leadsTo = (end: number, cell: number): boolean =>
      cover[cell] === cover[end] &&
      (cell % columns === end % columns || Math.floor(cell / columns) === Math.floor(end / columns));
    const isOwn = (cell: number): boolean => cover[cell] > 0 && (leadsTo(start, cell) || leadsTo(goal, cell));
    const reached = new Map<number, number>();
    const open = new Heap<{ cell: number; heading: number; cost: number; bound: number; before: number }>(
      (a, b) => a.bound - b.bound || b.cost - a.cost,
    );
    for (const cell of [start, ...sharedLines.flatMap((trunk) => this.forksOf(trunk))]) {
      const bound = distance(this.pointOf(cell), to) / GRID;
      for (const heading of STEPS.keys()) open.push({ cell, heading, cost: 0, bound, before: -1 });
    }
    for (let step = open.pop(); step; step = open.pop()) {
      const { cell, heading, cost, before } = step;
      const state = 4 * cell + heading;
      if (reached.has(state)) continue;
      reached.set(state, before);
      if (cell === goal) {
        const way: Point[] = [];
        for (let at = state; at >= 0; at = reached.get(at) as number) way.push(this.pointOf(at >> 2));
        return corners(way.reverse());
      }
      for (const turn of isOwn(cell) ? [0] : [0, 1, 3]) {
        const onward = (heading + turn) % 4;
        const [dx, dy] = STEPS[onward];
        const [column, next] = [(cell % columns) + dx, cell + dx + dy * columns];
        if (column < 0 || column >= columns || next < 0 || next >= cover.length || reached.has(4 * next + onward))
          continue;
        const [along, aside] = dx === 0 ? [2, 1] : [1, columns];
        let price = 1 + (turn === 0 ? 0 : COST.bend + (lines[cell] ? COST.overlay : 0));
        if (next === goal && fromAbove && dy <= 0) price += dy < 0 ? COST.solid : COST.sideways;
        // An arrowhead needs a straight run before it.
        if (turn !== 0 && (next === goal || (isOwn(next) && cover[next] === cover[goal]))) price += COST.cramped;
        if (cover[next] > 0 && !isOwn(next)) price += COST.solid;
        if (next !== goal && lines[next]) price += lines[next] & along ? COST.overlay : COST.crossing;
        if (!isOwn(next) && (lines[next - aside] | lines[next + aside]) & along) price += COST.closeBy;
        // A line that grazes a bubble seems to come from it.
        if (!isOwn(next) && (cover[next - aside] || cover[next + aside])) price += COST.grazing;
        const [across, down] = [Math.abs(goalColumn - column), Math.abs(goalRow - Math.floor(next / columns))];
        const bound = cost + price + across + down + (across > 0 && down > 0 ? COST.bend : 0);
        open.push({ cell: next, heading: onward, cost: cost + price, bound, before: state });
      }
    }
    return corners([from, [from[0], to[1]], to]);
  }
}
