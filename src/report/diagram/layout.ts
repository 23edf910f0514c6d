/**
 * Places a sheet's equipment and pipes with the Eclipse Layout Kernel. The layout depends on the plant alone, so the
 * picture stays still, and needs no new layout, when the control structure changes.
 */
import type { ELK, ElkExtendedEdge, ElkNode, ElkPort } from "elkjs/lib/elk-api.js";
import type { Flow, Plant } from "../../model/plant.js";
import type { FlowOrder } from "./flow-order.js";
import { type Box, corners, hull, hullOfPoints, line, moved, type Point, plus, snap } from "./geometry.js";
import { layersOf } from "./layers.js";
import { partsOf, type StreamPart, type UnitPart, type ValveSymbol, valveSymbolOf } from "./parts.js";
import { foldIntoRows } from "./rows.js";
import { straightened } from "./straighten.js";
import type { Side } from "./symbol.js";

export interface Placed {
  /** Where its origin lies on the sheet. */
  at: Point;
  row: number;
}

export type PlacedValve = ValveSymbol & Placed & { leftwards: boolean };

export interface Pipe {
  flow?: Flow;
  /** In the direction of flow. */
  points: Point[];
  main: boolean;
  /** Whether it starts outside the sheet. */
  enters: boolean;
}

export interface Layout {
  sheet: number;
  sheets: number;
  units: (UnitPart & Placed)[];
  valves: PlacedValve[];
  pipes: Pipe[];
  rowTops: number[];
  bounds: Box;
  placement: Placement;
}

/** What the kernel works out, as plain data. A page carries it, since the kernel takes seconds to start in a browser. */
export interface Placement {
  /** Of each unit, and then of each stream. */
  origins: Point[];
  /** By the id of the edge. */
  routes: Record<string, Point[]>;
}

const OPTIONS = {
  "elk.algorithm": "layered",
  "elk.direction": "RIGHT",
  "elk.edgeRouting": "ORTHOGONAL",
  "elk.padding": "[top=0,left=0,bottom=0,right=0]",
  "elk.separateConnectedComponents": "false",
  "elk.spacing.nodeNode": "20",
  "elk.spacing.edgeNode": "20",
  "elk.spacing.edgeEdge": "20",
  "elk.layered.spacing.nodeNodeBetweenLayers": "20",
  "elk.layered.spacing.edgeNodeBetweenLayers": "10",
  "elk.layered.spacing.edgeEdgeBetweenLayers": "20",
  "elk.layered.layering.strategy": "INTERACTIVE",
  "elk.layered.considerModelOrder.strategy": "NODES_AND_EDGES",
  "elk.layered.nodePlacement.strategy": "NETWORK_SIMPLEX",
};

/** The straightest placement takes seconds where pipes pass more layers than this in all. */
const MOST_PASSES = 300;
const FAST_OPTIONS = { "elk.layered.nodePlacement.strategy": "BRANDES_KOEPF", "elk.layered.thoroughness": "1" };

let engine: Promise<ELK> | undefined;

/** The library takes longer to load than a small plant takes to design. */
function loadEngine(): Promise<ELK> {
  engine ??= import("elkjs/lib/elk.bundled.js").then((module) => new (module.default as unknown as new () => ELK)());
  return engine;
}

function nodeOf(id: string, room: Box, ports: { id: string; side: Side; at: Point }[]): ElkNode {
  const portOf = ({ id, side, at }: (typeof ports)[number]): ElkPort => ({
    id,
    x: at[0] - room.left,
    y: at[1] - room.top,
    width: 0,
    height: 0,
    layoutOptions: { "elk.port.side": side },
  });
  const size = { width: room.right - room.left, height: room.bottom - room.top };
  return { id, ...size, ports: ports.map(portOf), layoutOptions: { "elk.portConstraints": "FIXED_POS" } };
}

function streamNode({ room, pipe }: StreamPart, index: number): ElkNode {
  const port = (end: string, at: Point) =>
    ({ id: `${end} ${index}`, side: at[0] === room.left ? "WEST" : "EAST", at }) as const;
  return nodeOf(`stream ${index}`, room, [port("in", pipe[0]), port("out", pipe[pipe.length - 1])]);
}

/** Recycles are handed over reversed, so that the kernel breaks no cycle in a place of its own choosing. */
function edgesOf({ link, source, target, recycle, main }: StreamPart, index: number): ElkExtendedEdge[] {
  const edge = (id: string, ends: string[], reversed: boolean, straightness: number): ElkExtendedEdge => ({
    id: `${id} ${index}`,
    sources: [ends[reversed ? 1 : 0]],
    targets: [ends[reversed ? 0 : 1]],
    layoutOptions: { "elk.layered.priority.straightness": String(main ? 50 : straightness) },
  });
  return [
    ...(source ? [edge("before", [source.id, `in ${index}`], recycle && link.from !== link.to, 2)] : []),
    ...(target ? [edge("after", [`out ${index}`, target.id], recycle, 1)] : []),
  ];
}

/** Further inputs belong to no unit, so they stand in rows of their own below the plant. */
function addInputs(plant: Plant, layout: Layout): void {
  const { left, right, bottom } = layout.bounds;
  const perRow = Math.max(3, Math.floor((right - left) / 200));
  const inputs = plant.spec.inputs.filter(({ name }) => !plant.flowByName.has(name));
  for (const [index, { name }] of inputs.entries()) {
    const [x, y] = [left + 80 + 200 * (index % perRow), bottom + 130 + 190 * Math.floor(index / perRow)];
    const valve = valveSymbolOf(plant, name);
    layout.valves.push({ ...valve, at: [x, y], row: 0, leftwards: false });
    layout.pipes.push({ points: line(x - 50, y, x + 50, y), main: false, enters: false });
    layout.bounds = hull([layout.bounds, moved(valve.room, [x, y]), hullOfPoints(line(x - 50, y, x + 50, y))]);
  }
}

async function runKernel(units: UnitPart[], streams: StreamPart[]): Promise<Placement> {
  const { layers, passes } = layersOf(units, streams);
  const unitNodes = units.map(({ room, nozzles }, index) =>
    nodeOf(
      `unit ${index}`,
      room,
      nozzles.map(({ id, side, pipe }) => ({ id, side, at: pipe[pipe.length - 1] })),
    ),
  );
  const graph: ElkNode = await (await loadEngine()).layout({
    id: "sheet",
    layoutOptions: { ...OPTIONS, ...(passes > MOST_PASSES && FAST_OPTIONS) },
    // The kernel reads the layers from where the nodes stand at first.
    children: [...unitNodes, ...streams.map(streamNode)].map((node, index) => ({ ...node, x: 1000 * layers[index] })),
    edges: streams.flatMap(edgesOf),
  });

  const parts = [...units, ...streams];
  const origins = (graph.children ?? []).map(
    ({ x = 0, y = 0 }, index): Point => [snap(x) - parts[index].room.left, snap(y) - parts[index].room.top],
  );
  const routes = Object.fromEntries(
    (graph.edges ?? []).map(({ id, sections = [] }) => [
      id,
      sections
        .flatMap(({ startPoint, bendPoints = [], endPoint }) => [startPoint, ...bendPoints, endPoint])
        .map(({ x, y }): Point => [snap(x), snap(y)]),
    ]),
  );
  return { origins, routes };
}

/** The whole course of each pipe, from nozzle to nozzle. */
function pipesOf(units: UnitPart[], streams: StreamPart[], { origins, routes }: Placement): Pipe[] {
  const nozzlePipes = new Map(
    units.flatMap(({ nozzles }, index) =>
      nozzles.map(({ id, pipe }) => [id, pipe.map((point) => plus(point, origins[index]))] as const),
    ),
  );
  return streams.map(({ link, source, target, recycle, main, pipe }, index): Pipe => {
    const [before, after] = [routes[`before ${index}`] ?? [], routes[`after ${index}`] ?? []];
    const points = corners([
      ...(nozzlePipes.get(source?.id ?? "") ?? []),
      ...(recycle && link.from !== link.to ? before.toReversed() : before),
      ...pipe.map((point) => plus(point, origins[units.length + index])),
      ...(recycle ? after.toReversed() : after),
      ...(nozzlePipes.get(target?.id ?? "") ?? []).toReversed(),
    ]);
    return { flow: link.flow, points, main, enters: !source };
  });
}

export async function layOut(plant: Plant, order: FlowOrder, sheet: number, known?: Placement): Promise<Layout> {
  const { units, streams } = partsOf(plant, order, sheet);
  const placement = known ?? (await runKernel(units, streams));
  const [{ origins }, pipes] = [placement, pipesOf(units, streams, placement)];
  const parts = [...units, ...streams];
  const rooms = parts.map(({ room }, index) => moved(room, origins[index]));
  const straight = straightened(
    pipes.map(({ points }) => points),
    rooms,
  );
  const folded = foldIntoRows(rooms, straight);
  const foldedRooms = rooms.map((room, index) => moved(room, folded.rooms[index].shift));
  const courses = straightened(folded.pipes, foldedRooms);
  const placed = origins.map((origin, index): Placed => {
    const { shift, row } = folded.rooms[index];
    return { at: plus(origin, shift), row };
  });
  const layout: Layout = {
    sheet,
    sheets: order.sheets.length,
    units: units.map((part, index) => ({ ...part, ...placed[index] })),
    valves: [
      ...streams.map(({ valve, pipe, room }, index) => ({
        ...valve,
        room,
        ...placed[units.length + index],
        leftwards: pipe[0][0] > 0,
      })),
      ...units.flatMap(({ valves }, index) =>
        valves.map(({ valve, at }) => ({
          ...valve,
          at: plus(at, placed[index].at),
          row: placed[index].row,
          leftwards: true,
        })),
      ),
    ],
    pipes: pipes.map((pipe, index) => ({ ...pipe, points: courses[index] })),
    rowTops: folded.rowTops,
    bounds: hull([...foldedRooms, ...courses.map(hullOfPoints)]),
    placement,
  };
  if (sheet === 0) addInputs(plant, layout);
  return layout;
}
