/** A drawing of equipment and pipes, as DWSIM and SFILES both give it, reduced to lines between holdups and tees. */

import { groupBy } from "../../../math/collections.js";
import type { Port } from "../../../model/spec.js";
import type { OwnInput } from "../../../units/definition.js";
import { caveatOn, type Notes, type Place, type UnitData } from "../imported.js";
import { IMPORTED_TYPES } from "../unit-types.js";

export interface Item {
  name: string;
  /**
   * A node becomes a unit. The rest have one inlet and one outlet at most, and are folded into their line: a machine
   * is a pump, compressor or turbine, and a label only names the line.
   */
  role: "node" | "valve" | "machine" | "passive" | "label" | "instrument";
  unit?: UnitData;
  /** Shared by the sides of one exchanger. */
  exchanger?: string;
  /** Which side it is, where the drawing says. */
  side?: "hot" | "cold";
  /** The exchanger that it is a side of, where that becomes a unit of the plant. */
  shell?: Item;
  /** Whether it adds or removes heat. */
  heats?: boolean;
  place?: Place;
}

export interface Link {
  from: Item;
  to: Item;
  fromPort?: Port;
  toPort?: Port;
}

/** The pipe from one node to the next. No `from`: a feed; no `to`: a product. */
export interface Line extends Partial<Link> {
  items: Item[];
  /** Only to tell main lines from side lines. */
  flow?: number;
  /** An opening inside a vessel, where no valve can be. */
  open?: boolean;
}

/** The unit that an item is part of, as a reflux valve is of a column, and the unit's own input that it lies in. */
export interface Auxiliary {
  node: Item;
  input?: OwnInput["name"];
}

export const junction = (name: string, place?: Place): Item => ({
  name,
  role: "node",
  unit: { type: "junction" },
  place,
});
export const isJunction = (item?: Item): boolean => item?.unit?.type === "junction";
export const isVessel = (item?: Item): boolean => item?.role === "node" && !isJunction(item);

/** Whether a line that leaves the node by this port carries the node's pressure. */
export const holdsPressure = (node?: Item, port?: Port): boolean =>
  isJunction(node) ||
  node?.unit?.phase === "gas" ||
  ["vapor", "vent", "hot", "cold"].includes(port ?? "") ||
  (port === "top" && node?.unit?.condenser === false);

/** A feed for each node that has no inlet, and a product for each that has no outlet. */
function openEnds(items: Item[], links: Link[], notes: Notes): Line[] {
  const [fed, drained] = [new Set(links.map(({ to }) => to)), new Set(links.map(({ from }) => from))];
  const lines = items.flatMap((node): Line[] => {
    if (!node.unit) return [];
    const named = (word: string): Item[] => [{ name: `${node.name} ${word}`, role: "label", place: node.place }];
    const feed = { to: node, items: named("feed") };
    const product = { from: node, fromPort: IMPORTED_TYPES[node.unit.type].ports?.[1], items: named("product") };
    return [...(fed.has(node) ? [] : [feed]), ...(drained.has(node) ? [] : [product])];
  });
  const names = lines.map(({ items }) => items[0].name);
  caveatOn(
    notes,
    names,
    "Streams are added where a unit has no inlet or no outlet:",
    "Draw them, if the plant has them.",
  );
  return lines;
}

export function linesOf(items: Item[], links: Link[], notes: Notes): Line[] {
  const outlets = groupBy(links, ({ from }) => from);
  const fed = new Set(links.map(({ to }) => to));
  const folded = new Set<Item>();
  const follow = (line: Line, first: Item, firstPort?: Port): Line => {
    let next: Pick<Link, "to" | "toPort"> | undefined = { to: first, toPort: firstPort };
    while (next && next.to.role !== "node" && !folded.has(next.to)) {
      folded.add(next.to);
      line.items.push(next.to);
      next = outlets.get(next.to)?.[0];
    }
    return next?.to.role === "node" ? { ...line, to: next.to, toPort: next.toPort } : line;
  };
  const lines = items.flatMap((item) => {
    if (item.role !== "node") return fed.has(item) ? [] : [follow({ items: [] }, item)];
    const links = outlets.get(item) ?? [];
    return links.map(({ to, toPort, fromPort }) => follow({ from: item, fromPort, items: [] }, to, toPort));
  });
  // What is left lies on rings with no node at all.
  const rest = items.filter((item) => item.role !== "node" && !folded.has(item));
  for (const item of [...rest.filter(({ role }) => role === "machine" || role === "valve"), ...rest]) {
    if (folded.has(item)) continue;
    const node = junction(`before ${item.name}`, item.place);
    lines.push({ ...follow({ from: node, items: [] }, item), to: node });
  }
  return [...lines, ...openEnds(items, links, notes)];
}

/** Sets of nodes that merge as lines join them. */
export function nodeSets(): { find(node: Item): Item; join(a: Item, b: Item): boolean } {
  const parents = new Map<Item, Item>();
  const find = (node: Item): Item => {
    let root = node;
    for (let parent = parents.get(root); parent; parent = parents.get(root)) {
      parents.set(root, parents.get(parent) ?? parent);
      root = parent;
    }
    return root;
  };
  const join = (a: Item, b: Item): boolean => {
    const [first, second] = [find(a), find(b)];
    if (first !== second) parents.set(second, first);
    return first !== second;
  };
  return { find, join };
}

/** The groups of lines between which no material passes. */
export function trainsOf(lines: Line[]): Line[][] {
  const sets = nodeSets();
  for (const { from, to } of lines) if (from && to) sets.join(from, to);
  const trainOf = (line: Line): Item | Line => {
    const node = line.from ?? line.to;
    return node ? sets.find(node) : line;
  };
  return [...groupBy(lines, trainOf).values()];
}
