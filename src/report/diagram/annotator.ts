/** Adds instruments, signals and tags to a layout one by one, each where it covers nothing that is already there. */
import { cached } from "../../math/collections.js";
import type { Flow } from "../../model/plant.js";
import { listOf } from "../../plant/wording.js";
import {
  around,
  type Box,
  distance,
  GRID,
  grown,
  hull,
  hullOfPoints,
  line,
  moved,
  overlap,
  type Point,
  plus,
  roundUp,
  segmentsOf,
  shortened,
} from "./geometry.js";
import { type Instrument, isBlock, type Mount, type Signal } from "./instruments.js";
import { frameOf, type Label, labelOf, movedLabel } from "./label.js";
import type { Layout, Placed, PlacedValve } from "./layout.js";
import { ABOVE_VALVE, VALVE_BODY } from "./parts.js";
import { RoutingGrid } from "./routing-grid.js";
import { BUBBLE_RADIUS, type Slot } from "./symbol.js";

export interface Tag {
  kind: "long" | "fault" | "changed" | "note" | "caption" | "bottleneck";
  label: Label;
}

export interface PlacedInstrument extends Instrument {
  at: Point;
  row: number;
  /** From the bubble to what it measures. */
  lead: Point[];
}

/** The places that would suit an instrument, the best first. */
interface Placements {
  sites: { at: Point; tap?: Point }[];
  row: number;
}

const ACTUATOR: Point = [0, -20];
/** Room for instruments and signals outside the equipment. */
const MARGIN = 200;

export const extentOf = ({ kind }: Instrument, at: Point): Box =>
  isBlock(kind) ? around(at, 36, 24) : around(at, 2 * BUBBLE_RADIUS);

function gridOf({ units, valves, pipes, bounds }: Layout): RoutingGrid {
  const grid = new RoutingGrid(grown(bounds, MARGIN));
  for (const { symbol, at } of units) {
    for (const body of [...symbol.bodies, ...symbol.labels.map((label) => label.box)]) grid.addBox(moved(body, at));
    for (const pipe of symbol.pipes) grid.addLine(pipe.map((point) => plus(point, at)));
  }
  for (const { labels, bottleneck, flow, at } of valves) {
    for (const label of labels) grid.addBox(moved(label.box, at));
    if (bottleneck) grid.addBox(moved(frameOf(bottleneck), at));
    if (flow?.kind !== "free") grid.addBox(moved(VALVE_BODY, at));
  }
  for (const { points, enters } of pipes) {
    grid.addLine(points);
    if (enters) grid.addBox(around(plus(points[0], [10, 0]), 20, 14));
  }
  return grid;
}

/** Every pipe on the sheet but a flow's own, with those that belong to a unit's symbol. */
const otherPipes = ({ pipes, units }: Layout, flow?: Flow): Point[][] => [
  ...pipes.filter((pipe) => pipe.flow !== flow).map(({ points }) => points),
  ...units.flatMap(({ symbol, at }) => symbol.pipes.map((pipe) => pipe.map((point) => plus(point, at)))),
];

/**
 * The places beside a pipe, the nearest to its valve first. Before a branch or after a join it carries other flows too,
 * so no lead may touch another pipe.
 */
function slotsAlong(layout: Layout, { at, flow }: PlacedValve): Slot[] {
  const pipe = layout.pipes.find((other) => other.flow === flow && flow)?.points ?? [];
  const others = otherPipes(layout, flow).flatMap(segmentsOf).map(hullOfPoints);
  const slots: Slot[] = [];
  for (const [a, b] of segmentsOf(pipe)) {
    const [dx, dy] = [Math.sign(b[0] - a[0]), Math.sign(b[1] - a[1])];
    for (let along = GRID; along < distance(a, b); along += GRID) {
      const tap = plus(a, [dx * along, dy * along]);
      const away = distance(tap, at);
      if (away >= 200 || distance(tap, pipe[0]) < 30 || (away < 20 && flow?.kind !== "free")) continue;
      for (const by of dy === 0 ? line(0, -50, 0, 50, 0, -90) : line(40, 0, -40, 0)) {
        const lead = grown(hullOfPoints([tap, plus(tap, by)]), 1);
        if (!others.some((other) => overlap(lead, other))) slots.push({ at: plus(tap, by), tap });
      }
    }
  }
  // Right beside the valve there is no room for a signal between the two.
  const cost = ({ at: [x, y] }: Slot): number =>
    distance([x, y], at) + (Math.abs(x - at[0]) < 40 && flow?.kind !== "free" ? 30 : 0);
  return slots.sort((a, b) => cost(a) - cost(b));
}

export class Annotator {
  readonly tags: Tag[] = [];
  readonly placed = new Map<Instrument, PlacedInstrument>();
  readonly valves: Map<string, PlacedValve>;
  private readonly grid: RoutingGrid;
  private readonly sharedLines = new Map<Instrument, Point[][]>();
  private readonly withStub = new Set<Instrument>();

  constructor(private readonly layout: Layout) {
    this.grid = gridOf(layout);
    this.valves = new Map(layout.valves.map((valve) => [valve.name, valve]));
  }

  /** Undefined where the mount is on another sheet. `valve` is the one that the instrument moves. */
  placementsFor(
    { mount, kind }: { mount: Mount; kind?: Instrument["kind"] },
    valve?: PlacedValve,
  ): Placements | undefined {
    if ("unit" in mount) {
      const part = this.layout.units.find(({ unit }) => unit.id === mount.unit);
      if (!part) return undefined;
      const pair = mount.paired ? part.symbol.slots.pair : undefined;
      const sites = (pair ?? part.symbol.slots[mount.variable]).map(({ at, tap }) => ({
        at: plus(at, part.at),
        tap: plus(tap, part.at),
      }));
      const inflowSide = mount.paired === "high" ? -GRID : GRID;
      const towards = valve?.row === part.row ? valve.at : pair ? plus(part.at, [inflowSide, 0]) : sites[0].at;
      // The usual place is kept unless another lies on the way to the valve, or the vessel lies between the two.
      const isBehind = ({ at: [x] }: Slot): boolean =>
        Math.abs(x - part.at[0]) > 40 && (x - part.at[0]) * (towards[0] - part.at[0]) < 0;
      const cost = (site: Slot): number =>
        distance(site.at, towards) +
        (isBehind(site) ? 80 : 0) +
        (pair || site === sites[0] ? 0 : 10 + 0.7 * distance(site.at, sites[0].at));
      return { sites: sites.toSorted((a, b) => cost(a) - cost(b)), row: part.row };
    }
    const host = this.valves.get("pipe" in mount ? mount.pipe : "valve" in mount ? mount.valve : mount.near);
    if (!host) return undefined;
    const { at, row } = host;
    const offsets = (from: Point, ...list: Point[]): Placements => ({
      sites: list.map((by) => ({ at: plus(from, by) })),
      row,
    });
    if ("near" in mount) return offsets(at, [0, -60], ABOVE_VALVE, [50, -40], [-50, -40], [60, 40], [-60, 40]);
    if ("pipe" in mount)
      return { sites: [...slotsAlong(this.layout, host), { at: plus(at, [40, -40]), tap: plus(at, [20, 0]) }], row };

    const selector = [...this.placed.values()].find(({ kind, name }) => kind === "selector" && name === mount.valve);
    if (selector) return offsets(selector.at, [0, -50], [50, 0], [-50, 0]);
    // A block stands level with the controllers above the tanks.
    return kind && isBlock(kind) ? offsets(at, [0, -80], ABOVE_VALVE) : offsets(at, ABOVE_VALVE);
  }

  place(instrument: Instrument, { sites, row }: Placements): void {
    const boxAt = (at: Point): Box => extentOf(instrument, at);
    // A caption that strayed from its bubble would seem to name another, so the two are placed as one. It stands
    // above, unless the lead comes from there.
    const caption = instrument.caption === undefined ? undefined : labelOf(instrument.caption, { size: 11, width: 80 });
    const captionAt = (at: Point, tap = at): Label[] => {
      const way = tap[0] === at[0] && tap[1] < at[1] ? 1 : -1;
      return caption ? [movedLabel(caption, plus(at, [0, way * (BUBBLE_RADIUS + frameOf(caption).bottom)]))] : [];
    };
    const roomAt = (at: Point, tap?: Point): Box => hull([boxAt(at), ...captionAt(at, tap).map(frameOf)]);
    const site = sites.find(({ at, tap = at }) => this.grid.isFree(roomAt(at, tap)) && !this.grid.meetsBox(at, tap));
    const { tap, at: first } = site ?? sites[0];
    const at = site?.at ?? this.grid.nearestFree(first, (point) => grown(roomAt(point), 6));
    for (const label of captionAt(at, site?.tap)) {
      this.grid.addBox(frameOf(label));
      this.tags.push({ kind: "caption", label });
    }
    this.grid.addBox(boxAt(at));
    const square = tap && site && (tap[0] === at[0] || tap[1] === at[1]);
    const lead = !tap ? [] : square ? [at, tap] : [...this.grid.route(at, tap), tap];
    this.grid.addLine(lead);
    this.placed.set(instrument, { ...instrument, at, row, lead });
  }

  /** Keeps tags off a line that signals may cross. */
  keepClear(points: Point[]): void {
    for (const segment of segmentsOf(points)) this.grid.addBox(hullOfPoints(segment), true);
  }

  /**
   * Puts a tag at the first of the choices that is free, or else as near to the first as there is room. One that has to
   * move names its `owner`, or it would be read as a neighbour's.
   */
  tag(kind: Tag["kind"], text: string, choices: (frame: Box) => Point[], owner?: string): Point {
    const label = labelOf(text, { size: 11, bold: kind !== "note", width: kind === "fault" ? 240 : 100 });
    const boxAt = (at: Point): Box => moved(frameOf(label), at);
    const points = choices(frameOf(label));
    const free = points.find((point) => this.grid.isFree(boxAt(point)));
    if (!free && owner !== undefined) return this.tag(kind, `${owner}: ${text}`, choices);
    const at = free ?? this.grid.nearestFree(points[0], boxAt);
    this.grid.addBox(boxAt(at));
    this.tags.push({ kind, label: movedLabel(label, at) });
    return at;
  }

  /** Names the far end of a signal, on the grid beside a bubble or a valve, with room for the signal to reach it. */
  private farEnd(text: string, [x, y]: Point): Point {
    return this.tag("note", text, ({ right, bottom }) => {
      const [dx, dy] = [right, bottom].map((half) => roundUp(half + BUBBLE_RADIUS + 12));
      return line(x, y - dy, x + dx, y, x - dx, y, x, y + dy);
    });
  }

  /** Puts a tag beside the first of the segments that has room. */
  tagAlong(kind: Tag["kind"], text: string, segments: [Point, Point][]): void {
    this.tag(kind, text, ({ right, bottom }) =>
      segments.flatMap(([a, b]) =>
        [0.5, 0.3, 0.7, 0.1, 0.9].flatMap((share) =>
          [-1, 1].map((side): Point => {
            const [x, y] = [0, 1].map((axis) => a[axis] + share * (b[axis] - a[axis]));
            return a[1] === b[1] ? [x, y + side * (bottom + 4)] : [x - side * (right + 5), y];
          }),
        ),
      ),
    );
  }

  private wire(from: Point, to: Point, options?: Parameters<RoutingGrid["route"]>[2]): Point[] {
    const points = this.grid.route(from, to, options);
    this.grid.addLine(points);
    return points;
  }

  private targetOf({ to }: Signal): Placed | undefined {
    return typeof to === "string" ? this.valves.get(to) : this.placed.get(to);
  }

  /**
   * Draws a signal as one line. Between sheets, and between rows unless the loop is long, it is drawn instead as a stub
   * at each end that names the other end.
   */
  route(signal: Signal, all: Signal[], long: boolean): Point[][] {
    const { from, to } = signal;
    const toValve = typeof to === "string";
    const [source, target] = [this.placed.get(from), this.targetOf(signal)];
    const end = target && (toValve ? plus(target.at, ACTUATOR) : target.at);
    const arrive = (start: Point, finish: Point, sharedLines: Point[][] = []): Point[] => {
      const points = this.wire(start, finish, { fromAbove: toValve, sharedLines });
      sharedLines.push(points);
      const { right, bottom } = toValve ? { right: 7, bottom: 2 } : extentOf(to, [0, 0]);
      return shortened(points, points.at(-2)?.[1] === finish[1] ? right : bottom);
    };
    if (source && end && (long || source.row === target?.row)) {
      // Signals that carry the same value share a line for as long as they can.
      const shared = signal.setpoint || from.kind === "transmitter";
      return [arrive(source.at, end, shared ? cached(this.sharedLines, from, () => []) : [])];
    }
    const stubs: Point[][] = [];
    if (source && !this.withStub.has(from)) {
      this.withStub.add(from);
      const far = all.filter((other) => other.from === from && this.targetOf(other)?.row !== source.row);
      const valves = far.map(({ valve }) => valve);
      stubs.push(this.wire(source.at, this.farEnd(`to ${listOf(valves, "and", 3)}`, source.at)));
    }
    if (end) stubs.push(arrive(this.farEnd(`from ${from.name}`, end), end));
    return stubs;
  }
}
