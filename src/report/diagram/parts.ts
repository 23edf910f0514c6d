/** The things on a sheet before they are placed: each unit, and for each stream the stretch that holds its valve. */
import type { Flow, Plant, Unit } from "../../model/plant.js";
import type { Port } from "../../model/spec.js";
import { type FlowOrder, isUpper, type Link } from "./flow-order.js";
import { around, type Box, box, hull, hullOfPoints, line, moved, onGrid, type Point, plus } from "./geometry.js";
import { centredBelow, frameOf, type Label, labelOf, movedLabel } from "./label.js";
import { BUBBLE_RADIUS, type Connection, type Side, type UnitSymbol } from "./symbol.js";
import { symbolOf } from "./unit-symbols.js";

/** A valve with its names. A stream with no valve has one too, drawn as a plain pipe. Its origin is on the pipe. */
export interface ValveSymbol {
  name: string;
  /** Absent for an input that is not a flow of the plant. */
  flow?: Flow;
  labels: Label[];
  /** The tag of the permanent bottleneck. */
  bottleneck?: Label;
  /** The space that it needs, including that for a controller above it. */
  room: Box;
}

interface Nozzle {
  id: string;
  side: Side;
  /** From the shell to the edge of the unit's room. */
  pipe: Point[];
}

export interface UnitPart {
  unit: Unit;
  symbol: UnitSymbol;
  valves: { valve: ValveSymbol; at: Point }[];
  nozzles: Nozzle[];
  room: Box;
}

export interface StreamPart {
  link: Link;
  valve: ValveSymbol;
  recycle: boolean;
  main: boolean;
  /** Absent where that end is off the sheet or outside the plant. */
  source?: Nozzle;
  target?: Nozzle;
  /** Its own stretch of pipe, in the direction of flow. */
  pipe: Point[];
  room: Box;
}

/** Where a valve's own controller stands. */
export const ABOVE_VALVE: Point = [0, -50];
export const VALVE_BODY = box(-12, -22, 12, 8);

export function valveSymbolOf(plant: Plant, name: string, notes: string[] = []): ValveSymbol {
  const flow = plant.flowByName.get(name);
  const labels: Label[] = [];
  const add = (label: Label, gap = 0): Label => centredBelow(label, [0, (labels.at(-1)?.box.bottom ?? 11) + gap]);
  labels.push(add(labelOf(flow?.input ?? name, { size: flow?.input ? 11 : 13, width: 90 })));
  for (const note of notes) labels.push(add(labelOf(note, { size: 11, mostLines: 2 })));
  const limits = flow !== undefined && flow.id === plant.bottleneck;
  const bottleneck = limits ? add(labelOf("bottleneck", { size: 11, bold: true }), 4) : undefined;
  const tag = bottleneck ? [frameOf(bottleneck)] : [];
  const head = flow?.kind === "free" ? [] : [around(ABOVE_VALVE, 2 * BUBBLE_RADIUS)];
  const room = onGrid(hull([box(-20, -10, 20, 10), ...head, ...tag, ...labels.map((label) => label.box)]));
  return { name, flow, labels, bottleneck, room };
}

/** A recycle joins its unit wherever it arrives, unless the place has a meaning. An absorber's feeds join their phase. */
function inletPort({ spec, units, holdups }: Plant, { id, to, shares }: Flow, recycle: boolean): Port | undefined {
  const { port } = spec.streams[id].to ?? {};
  const unit = units[holdups[to[0]]?.unit];
  if (unit?.isCounterCurrent && !unit.hasProfile) return port ?? holdups[to[shares.indexOf(Math.max(...shares))]].port;
  return recycle && !unit.hasSides ? undefined : port;
}

/** A recycle of gas or distillate leaves upwards, and any other downwards. One from a branch returns on the branch's side. */
function connectionsOf(
  plant: Plant,
  { branches }: FlowOrder,
  { flow, from, to }: Link,
  recycle: boolean,
): [source: Connection, target: Connection] {
  const leaves = isUpper(plant, flow) ? "NORTH" : "SOUTH";
  const returns = branches.get(from) === branches.get(to) ? leaves : (branches.get(from) ?? leaves);
  return [
    { inlet: false, port: flow.draw ?? plant.holdups[flow.from]?.port, side: recycle && from !== to ? leaves : "EAST" },
    { inlet: true, port: inletPort(plant, flow, recycle), side: recycle ? returns : "WEST" },
  ];
}

const nozzleId = (unit: number | undefined, { inlet, side, port }: Connection): string =>
  [unit, inlet, side, port].join(" ");

function unitPart(plant: Plant, unit: Unit, connections: Connection[]): UnitPart {
  const symbol = symbolOf(unit, connections);
  const valves = Object.entries(symbol.valves).map(([input, at]) => {
    const valve = valveSymbolOf(plant, `${unit.name}.${input}`);
    // The drum leaves no room below the cooling valve.
    const tag = input === "cooling" ? valve.bottleneck && movedLabel(valve.bottleneck, [-60, -75]) : valve.bottleneck;
    return { valve: { ...valve, bottleneck: tag }, at };
  });
  const distinct = [...new Map(connections.map((connection) => [nozzleId(unit.id, connection), connection]))];
  const room = onGrid(
    hull([
      ...symbol.bodies,
      ...symbol.labels.map((label) => label.box),
      ...[...symbol.pipes, ...connections.map(symbol.nozzle)].map(hullOfPoints),
      ...valves.flatMap(({ valve, at }) =>
        [valve.room, valve.bottleneck ? frameOf(valve.bottleneck) : valve.room].map((part) => moved(part, at)),
      ),
      ...Object.entries(symbol.slots).flatMap(([variable, [first]]) =>
        variable === "quality" || variable === "pair" ? [] : [around(first.at, 2 * BUBBLE_RADIUS)],
      ),
    ]),
  );
  const nozzles = distinct.map(([id, connection]): Nozzle => {
    const pipe = symbol.nozzle(connection);
    const [x, y] = pipe[pipe.length - 1];
    const edges: Record<Side, Point> = {
      NORTH: [x, room.top],
      EAST: [room.right, y],
      SOUTH: [x, room.bottom],
      WEST: [room.left, y],
    };
    return { id, side: connection.side, pipe: [...pipe, edges[connection.side]] };
  });
  return { unit, symbol, valves, nozzles, room };
}

/** A main line that leaves a column's end comes back to the height of its feed, or a train would form a staircase. */
function riseOf({ main, source, target }: Pick<StreamPart, "main" | "source" | "target">): number {
  const height = main && source && target ? source.pipe[source.pipe.length - 1][1] : 0;
  return height > 100 ? -height : 0;
}

export function partsOf(plant: Plant, order: FlowOrder, sheet: number): { units: UnitPart[]; streams: StreamPart[] } {
  const shown = new Set<number | undefined>(order.sheets[sheet].units);
  const links = order.sheets[sheet].links
    // The main line comes first and so lies on top, where side streams do not cross its signals.
    .toSorted((a, b) => Number(order.mainLine.has(b.flow)) - Number(order.mainLine.has(a.flow)))
    .map((link) => {
      const recycle = order.recycles.has(link.flow) && shown.has(link.from) && shown.has(link.to);
      const [source, target] = connectionsOf(plant, order, link, recycle);
      return { link, recycle, source, target };
    });
  const connectionsAt = (id: number): Connection[] =>
    links.flatMap(({ link, source, target }) => [
      ...(link.from === id ? [source] : []),
      ...(link.to === id ? [target] : []),
    ]);
  const units = order.sheets[sheet].units.map((id) => unitPart(plant, plant.units[id], connectionsAt(id)));
  const nozzles = new Map(units.flatMap((part) => part.nozzles).map((nozzle) => [nozzle.id, nozzle]));
  const streams = links.map(({ link, recycle, ...ends }): StreamPart => {
    const [source, target] = [nozzleId(link.from, ends.source), nozzleId(link.to, ends.target)].map((id) =>
      nozzles.get(id),
    );
    const notes = (["from", "to"] as const).flatMap((end) => {
      const unit = link[end];
      if (unit === undefined || shown.has(unit)) return [];
      const number = order.sheets.findIndex((other) => other.units.includes(unit) && other.links.includes(link));
      return [`${end} ${plant.units[unit].name}, sheet ${number + 1}`];
    });
    const valve = valveSymbolOf(plant, link.flow.name, notes);
    const main = order.mainLine.has(link.flow);
    const rise = riseOf({ main, source, target });
    const [left, right] = [Math.min(valve.room.left, source ? 0 : -50), Math.max(valve.room.right, target ? 0 : 50)];
    const straight = line(left, 0, right, 0);
    const pipe = rise
      ? [...straight, ...line(10, 0, 10, rise, 20, rise).map((point) => plus(point, [right, 0]))]
      : straight;
    if (recycle && link.from !== link.to) pipe.reverse();
    return { link, valve, recycle, main, source, target, pipe, room: hull([valve.room, hullOfPoints(pipe)]) };
  });
  return { units, streams };
}
