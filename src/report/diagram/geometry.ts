/** Pipes, nozzles and instruments all sit on a grid of this pitch, so that signals meet them squarely. */
export const GRID = 10;

export type Point = readonly [x: number, y: number];

export interface Box {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

export const box = (left: number, top: number, right: number, bottom: number): Box => ({ left, top, right, bottom });

export const around = ([x, y]: Point, width: number, height = width): Box =>
  box(x - width / 2, y - height / 2, x + width / 2, y + height / 2);

export const centre = ({ left, top, right, bottom }: Box): Point => [(left + right) / 2, (top + bottom) / 2];

export const plus = ([x, y]: Point, [dx, dy]: Point): Point => [x + dx, y + dy];

export const moved = ({ left, top, right, bottom }: Box, [dx, dy]: Point): Box =>
  box(left + dx, top + dy, right + dx, bottom + dy);

export const grown = ({ left, top, right, bottom }: Box, by: number): Box =>
  box(left - by, top - by, right + by, bottom + by);

export const overlap = (a: Box, b: Box): boolean =>
  a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;

const joined = (a: Box, b: Box): Box =>
  box(Math.min(a.left, b.left), Math.min(a.top, b.top), Math.max(a.right, b.right), Math.max(a.bottom, b.bottom));

export const hull = (boxes: readonly Box[]): Box => boxes.reduce(joined, boxes[0] ?? box(0, 0, 0, 0));

export const hullOfPoints = (points: readonly Point[]): Box => hull(points.map((point) => around(point, 0)));

/** The small offset makes halves round the same way whatever the rounding error in them. */
export const snap = (value: number): number => Math.round(value / GRID + 1e-4) * GRID;

export const roundUp = (value: number, step = GRID): number => Math.ceil(value / step) * step;

export const onGrid = ({ left, top, right, bottom }: Box): Box =>
  box(-roundUp(-left), -roundUp(-top), roundUp(right), roundUp(bottom));

/** The distance along the grid lines, not the straight one. */
export const distance = (a: Point, b: Point): number => Math.abs(a[0] - b[0]) + Math.abs(a[1] - b[1]);

/** A line from its coordinates, x then y. */
export const line = (...xy: number[]): Point[] => xy.flatMap((x, at) => (at % 2 ? [] : [[x, xy[at + 1]] as const]));

/** East, south, west, north. A direction's axis is its lowest bit. */
export const STEPS = line(1, 0, 0, 1, -1, 0, 0, -1);

export const segmentsOf = (points: readonly Point[]): [Point, Point][] =>
  points.slice(1).map((point, at) => [points[at], point]);

/** The same line with only its ends and corners. */
export function corners(points: readonly Point[]): Point[] {
  const kept: Point[] = [];
  for (const point of points) {
    const [a, b] = [kept.at(-2), kept.at(-1)];
    if (b && distance(b, point) === 0) continue;
    if (a && b && [0, 1].some((axis) => a[axis] === b[axis] && b[axis] === point[axis])) kept.pop();
    kept.push(point);
  }
  return kept;
}

/** The same line with its last segment shortened. */
export function shortened(points: readonly Point[], by: number): Point[] {
  if (points.length < 2) return [...points];
  const [a, b] = points.slice(-2);
  const step = Math.min(by, distance(a, b) - 1);
  return [...points.slice(0, -1), plus(b, [Math.sign(a[0] - b[0]) * step, Math.sign(a[1] - b[1]) * step])];
}
