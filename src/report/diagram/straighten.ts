/** Takes the needless steps out of pipes: the layout kernel hugs each node in turn, where a draughtsman bends once. */
import { type Box, corners, grown, hullOfPoints, overlap, type Point, segmentsOf } from "./geometry.js";

const heading = (a: Point, b: Point): string => `${Math.sign(b[0] - a[0])} ${Math.sign(b[1] - a[1])}`;

const spansOf = (points: Point[]): Box[] => segmentsOf(points).map(hullOfPoints);

export function straightened(pipes: Point[][], rooms: Box[]): Point[][] {
  const result = [...pipes];
  const obstacles = rooms.map((room) => grown(room, 5));
  /** Neither the old corner nor the new one may touch a room, which may hold the pipe's valve, or another pipe. */
  const isClear = (points: Point[], own: number): boolean =>
    spansOf(points).every((span) => {
      const reach = grown(span, 5);
      const touches = (pipe: Point[], other: number): boolean =>
        other !== own && spansOf(pipe).some((theirs) => overlap(reach, theirs));
      return !obstacles.some((room) => overlap(span, room)) && !result.some(touches);
    });
  for (const own of result.keys()) {
    for (let at = 0; at + 4 < result[own].length; at++) {
      const [a, b, c, d, e] = result[own].slice(at, at + 5);
      if (heading(a, b) !== heading(c, d) || heading(b, c) !== heading(d, e)) continue;
      const corner: Point = [b[0] + d[0] - c[0], b[1] + d[1] - c[1]];
      if (!isClear([b, c, d, corner, b], own)) continue;
      result[own] = corners(result[own].toSpliced(at + 2, 1, corner));
      at = -1;
    }
  }
  return result;
}
