/** Folds a layout that is too wide to read into rows, like lines of text, cutting it where the fewest pipes pass. */
import { ascending, largest, sum } from "../../math/collections.js";
import { type Box, corners, GRID, hull, hullOfPoints, line, type Point, plus, segmentsOf } from "./geometry.js";

const ROW_WIDTH = 1500;
/** A wider drawing, shrunk to a laptop's screen or a sheet of paper, has letters too small to read. */
const WIDEST_UNFOLDED = 1700;
const PIPE_SPACING = 20;

interface Cut {
  /** It lies between two grid lines, so that no corner is on it. */
  x: number;
  /** The heights of the pipes that pass it, from the top. */
  heights: number[];
}

/** The cheapest cuts, where a pipe around the end of a row costs about as much as a third of a row left empty. */
function chooseCuts(rooms: Box[], pipes: Point[][]): Cut[] {
  const { left, right } = hull(rooms);
  if (right - left <= WIDEST_UNFOLDED) return [];
  const segments = pipes.flatMap(segmentsOf);
  const cutAt = (x: number): Cut => ({
    x,
    heights: ascending(segments.filter(([a, b]) => a[0] < x !== b[0] < x).map(([a]) => a[1])),
  });
  const gaps = ascending(rooms.map((room) => room.left - GRID / 2)).filter(
    (x) => x > left && !rooms.some((room) => room.left < x && x < room.right),
  );
  const cuts = [left, ...gaps, right].map((x, at) => (at === 0 || x === right ? { x, heights: [] } : cutAt(x)));
  const best = [{ cost: 0, chosen: [] as Cut[] }];
  for (const cut of cuts.slice(1)) {
    const options = best.map(({ cost, chosen }, at) => {
      const slack = 1 - (cut.x - cuts[at].x) / ROW_WIDTH;
      return { cost: cost + (slack < 0 ? 12 : 2) * slack ** 2 + 0.25 * cut.heights.length, chosen };
    });
    const { cost, chosen } = options.reduce((a, b) => (b.cost < a.cost ? b : a));
    best.push({ cost, chosen: [...chosen, cut] });
  }
  return best[best.length - 1].chosen.slice(0, -1);
}

/** Maps a height to one from the top of its row, closing the empty bands that only other rows needed. */
function squeezing(boxes: Box[]): (y: number) => number {
  const [first, ...rest] = boxes.toSorted((a, b) => a.top - b.top);
  const gaps: { end: number; spare: number }[] = [];
  let reached = first.bottom;
  for (const { top, bottom } of rest) {
    if (top - reached > 2 * PIPE_SPACING) gaps.push({ end: top, spare: top - reached - 2 * PIPE_SPACING });
    reached = Math.max(reached, bottom);
  }
  return (y) => y - first.top - sum(gaps.filter(({ end }) => end <= y).map(({ spare }) => spare));
}

export function foldIntoRows(
  rooms: Box[],
  pipes: Point[][],
): { rooms: { row: number; shift: Point }[]; pipes: Point[][]; rowTops: number[] } {
  const cuts = chooseCuts(rooms, pipes);
  const rowAt = (x: number): number => cuts.filter((cut) => cut.x < x).length;
  const content = [
    ...rooms,
    ...pipes.flat().map((point) => hullOfPoints([point])),
    ...cuts.flatMap(({ x, heights }) =>
      heights.flatMap((y) => [-GRID / 2, GRID / 2].map((side) => hullOfPoints([[x + side, y]]))),
    ),
  ];
  const margin = PIPE_SPACING * largest(cuts.map(({ heights }) => heights.length));
  const rows: { place: (point: Point) => Point; top: number; right: number; bottom: number }[] = [];
  for (let row = 0, top = 0; row <= cuts.length; row++) {
    const boxes = content.filter(({ left }) => rowAt(left) === row);
    const [extent, squeeze, start] = [hull(boxes), squeezing(boxes), top];
    const place = ([x, y]: Point): Point => [x + margin - extent.left, start + squeeze(y)];
    const [right, bottom] = place([extent.right, extent.bottom]);
    rows.push({ place, top, right, bottom });
    top = bottom + PIPE_SPACING * (cuts[row]?.heights.length ?? 0) + 70;
  }

  /** The pipe from the end of a row to the start of the next. These pipes nest, so that they never cross. */
  const turn = (row: number, y: number): Point[] => {
    const [{ heights }, { right, bottom }] = [cuts[row], rows[row]];
    const [outer, inner] = [PIPE_SPACING * (heights.length - heights.indexOf(y)), PIPE_SPACING * heights.indexOf(y)];
    const [east, south, west] = [right + outer, bottom + outer + GRID, margin - GRID - inner];
    return line(east, rows[row].place([0, y])[1], east, south, west, south, west, rows[row + 1].place([0, y])[1]);
  };
  const fold = (points: Point[]): Point[] =>
    points.flatMap((point, at) => {
      const [from, to] = [rowAt(points[Math.max(0, at - 1)][0]), rowAt(point[0])];
      const turns: Point[] = [];
      for (let row = Math.min(from, to); row < Math.max(from, to); row++) turns.push(...turn(row, point[1]));
      return [...(from < to ? turns : turns.reverse()), rows[to].place(point)];
    });
  return {
    rooms: rooms.map(({ left, top }) => ({
      row: rowAt(left),
      shift: plus(rows[rowAt(left)].place([left, top]), [-left, -top]),
    })),
    pipes: pipes.map((points) => corners(fold(points))),
    rowTops: rows.map(({ top }) => top),
  };
}
