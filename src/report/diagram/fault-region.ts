/** The dashed box of Aske and Skogestad (2009): the part of the plant whose balance fails. */
import type { Finding } from "../../check/finding.js";
import { ascending } from "../../math/collections.js";
import type { Flow, Plant } from "../../model/plant.js";
import { endsOf, isFeed, isProduct } from "../../plant/topology.js";
import { type Box, box, corners, grown, hull, line, moved, overlap, type Point } from "./geometry.js";
import type { Layout } from "./layout.js";

/** Rooms lie at least 20 apart, and outlines off the grid never run along a pipe or a signal. */
const CLEARANCE = 5;

const area = ({ left, top, right, bottom }: Box): number => (right - left) * (bottom - top);

/** The smallest notch from an edge of the box that leaves `room` out and every member in. If none does, it is a hole. */
function notchFor(room: Box, whole: Box, members: Box[]): Box {
  const sides = ["left", "top", "right", "bottom"] as const;
  const reach = (cut: Box, side: (typeof sides)[number]): Box => hull([cut, { ...cut, [side]: whole[side] }]);
  const spares = (cut: Box): boolean => !members.some((member) => overlap(cut, member));
  const [notch = room] = sides
    .map((side) => reach(room, side))
    .filter(spares)
    .sort((a, b) => area(a) - area(b));
  // A sliver beside the notch would enclose nothing.
  return sides.reduce(
    (cut, side) => (Math.abs(cut[side] - whole[side]) < 50 && spares(reach(cut, side)) ? reach(cut, side) : cut),
    notch,
  );
}

/** The closed outlines of a box less its cuts. */
function outlinesOf(whole: Box, cuts: Box[]): Point[][] {
  const xs = ascending([whole, ...cuts].flatMap(({ left, right }) => [left, right]));
  const ys = ascending([whole, ...cuts].flatMap(({ top, bottom }) => [top, bottom]));
  const cells = xs.slice(1).map((right, i) =>
    ys.slice(1).map((bottom, j) => {
      const cell = box(xs[i], ys[j], right, bottom);
      return overlap(cell, whole) && !cuts.some((cut) => overlap(cell, cut));
    }),
  );
  const edges: [Point, Point][] = [];
  for (const [i, column] of cells.entries()) {
    for (const [j, inside] of column.entries()) {
      const ring = line(xs[i], ys[j], xs[i + 1], ys[j], xs[i + 1], ys[j + 1], xs[i], ys[j + 1]);
      const beyond = [column[j - 1], cells[i + 1]?.[j], column[j + 1], cells[i - 1]?.[j]];
      for (const [side, next] of beyond.entries()) if (inside && !next) edges.push([ring[side], ring[(side + 1) % 4]]);
    }
  }
  const outlines: Point[][] = [];
  while (edges.length > 0) {
    const outline = [edges[0][0]];
    for (let at = 0; at >= 0; ) {
      const [[, end]] = edges.splice(at, 1);
      outline.push(end);
      at = edges.findIndex(([[x, y]]) => x === end[0] && y === end[1]);
    }
    outlines.push(corners(outline));
  }
  return outlines;
}

/**
 * A box around the units at fault, notched to leave out the sound units and the streams that cross its boundary. Where
 * most of the units in it would be sound, the notches would make a maze, so each unit gets a box of its own.
 */
export function faultRegion(plant: Plant, layout: Layout, finding: Finding): Point[][] {
  const atFault = new Set(finding.units);
  const isInner = (flow?: Flow): boolean =>
    flow !== undefined &&
    !isFeed(flow) &&
    !isProduct(flow) &&
    endsOf(flow).every((id) => atFault.has(plant.units[plant.holdups[id].unit].name));
  const units = layout.units.map(({ unit, room, at }) => ({ member: atFault.has(unit.name), room: moved(room, at) }));
  const rooms = [
    ...units,
    ...layout.valves
      .filter(({ flow }) => !flow?.input)
      .map(({ flow, room, at }) => ({ member: isInner(flow), room: moved(room, at) })),
  ];
  const members = rooms.filter(({ member }) => member).map(({ room }) => grown(room, CLEARANCE));
  if (members.length === 0) return [];
  const whole = grown(hull(members), 10);
  const within = units.filter(({ room }) => overlap(room, whole));
  const blamed = within.filter(({ member }) => member);
  if (2 * blamed.length < within.length) return blamed.flatMap(({ room }) => outlinesOf(grown(room, CLEARANCE), []));
  const cuts = rooms
    .filter(({ member, room }) => !member && overlap(grown(room, CLEARANCE), whole))
    .map(({ room }) => notchFor(grown(room, CLEARANCE), whole, members));
  return outlinesOf(whole, cuts);
}
