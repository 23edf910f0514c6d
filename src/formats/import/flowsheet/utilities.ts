import { groupBy } from "../../../math/collections.js";
import { type Notes, noteOn } from "../imported.js";
import { type Auxiliary, type Item, isVessel, type Line, trainsOf } from "./lines.js";

/**
 * Finds the items of the trains that only pass through the far side of an exchanger, and the lines that stay in the
 * network. The utility of a reboiler or condenser does not: it is the column's own input, and joins `auxiliaries`.
 */
export function separateUtilities(
  lines: Line[],
  auxiliaries: Map<Item, Auxiliary>,
  driven: Set<Item>,
): { lines: Line[]; utilityItems: Set<Item> } {
  const trains = trainsOf(lines);
  const hasVessel = (train: Line[]): boolean => train.some(({ from, to }) => isVessel(from) || isVessel(to));
  const itemsOf = (train: Line[]): Item[] => train.flatMap(({ items }) => items);
  const main = trains.find(hasVessel) ?? trains[0];
  const sides = groupBy([...auxiliaries.keys(), ...itemsOf(lines)], ({ exchanger }) => exchanger);
  const utilityItems = new Set<Item>();
  const aside = new Set<Line>();
  for (const train of trains) {
    const feed = train.find(({ from }) => !from);
    if (train === main || !feed || hasVessel(train)) continue;
    const items = itemsOf(train);
    const own = new Set(items);
    const farSides = items
      .flatMap(({ exchanger }) => (exchanger === undefined ? [] : (sides.get(exchanger) ?? [])))
      .filter((side) => !own.has(side));
    const served = farSides.map((side) => auxiliaries.get(side)).find((part) => part?.input);
    const valves = items.filter((item) => item.role === "valve" || (item.role === "machine" && driven.has(item)));
    if (farSides.length === 0 || (valves.length > 1 && !served)) continue;
    for (const item of items) utilityItems.add(item);
    if (!served) continue;
    for (const line of train) aside.add(line);
    for (const item of items) auxiliaries.set(item, served);
  }
  return { lines: lines.filter((line) => !aside.has(line)), utilityItems };
}

/** Makes a unit of each exchanger that has two sides in the lines. Any other stays folded into its line. */
export function addExchangers(lines: Line[], notes: Notes): void {
  const guessed: Item[] = [];
  for (const [exchanger, sides] of groupBy(
    lines.flatMap(({ items }) => items),
    ({ exchanger }) => exchanger,
  )) {
    if (exchanger === undefined || sides.length !== 2) continue;
    const [first, second] = sides;
    const shell: Item = {
      name: first.name.replace(/(?<=-\d+)\/\w+$/, ""),
      role: "node",
      unit: { type: "exchanger" },
      place: first.place,
    };
    if (first.side === second.side) guessed.push(shell);
    const isHot = first.side === second.side || first.side === "hot" || second.side === "cold";
    Object.assign(first, { shell, side: isHot ? "hot" : "cold" });
    Object.assign(second, { shell, side: isHot ? "cold" : "hot" });
  }
  noteOn(notes, guessed, "The first side is called the hot one, which changes no verdict, in");
}
