/** The column of the drawing that each unit and valve stands in. A valve stays beside the unit that it drains. */
import { groupBy, largest, sum } from "../../math/collections.js";
import { reachable } from "../../math/graph.js";
import type { StreamPart, UnitPart } from "./parts.js";

/**
 * Returns the layers of the units, which must come upstream first, and then those of the streams. Units take the odd ones.
 * `passes` is the length of all pipes between units, in layers.
 */
export function layersOf(units: UnitPart[], streams: StreamPart[]): { layers: number[]; passes: number } {
  const arcs = streams
    .filter(({ source, target, link }) => source && target && link.from !== link.to)
    .map(({ link: { from, to }, recycle }) => (recycle ? { left: to, right: from } : { left: from, right: to }));
  const [before, after] = [groupBy(arcs, ({ right }) => right), groupBy(arcs, ({ left }) => left)];
  const layers = new Map<number | undefined, number>();
  const layerOf = (unit?: number): number => layers.get(unit) as number;
  for (const { unit } of units) {
    const upstream = (before.get(unit.id) ?? []).map(({ left }) => layerOf(left) + 2);
    layers.set(unit.id, largest(upstream, 1));
  }
  // A side train moves up to where it joins, last unit first.
  const branches = reachable(
    streams.filter(({ main }) => main).map(({ link }) => link.to),
    (id) => (after.get(id) ?? []).map(({ right }) => right),
  );
  for (const { unit } of units.toReversed()) {
    const next = after.get(unit.id) ?? [];
    if (next.length > 0 && !branches.has(unit.id))
      layers.set(unit.id, Math.min(...next.map(({ right }) => layerOf(right))) - 2);
  }
  const valves = streams.map(({ link: { from, to }, source, recycle }) =>
    source ? layerOf(from) + (recycle && from !== to ? -1 : 1) : layerOf(to) - 1,
  );
  return {
    layers: [...units.map(({ unit }) => layerOf(unit.id)), ...valves],
    passes: sum(arcs.map(({ left, right }) => layerOf(right) - layerOf(left))),
  };
}
