/** What the nodes of an SFILES string are: vessels, tees, valves, instruments and things to fold away. */

import { cached, groupBy } from "../../math/collections.js";
import { type Item, junction, type Link } from "../import/flowsheet/lines.js";
import { caveatOn, type Notes, type Place, refuse, type UnitData } from "../import/imported.js";
import { IMPORTED_TYPES } from "../import/unit-types.js";
import { keyMatching } from "../text.js";
import type { SfilesEdge, SfilesGraph, SfilesNode } from "./graph.js";
import { holdsLevel, limitOf, measuredBy } from "./tags.js";

/** The notation's units, by what each is read as. */
const UNIT_WORDS = {
  boundary: /^(raw|prod|io)$/,
  valve: /^v$/,
  machine: /^(pp|comp|blwr|turb|expand)$/,
  exchanger: /^(hex|reb|cond)$/,
  pipe: /^(pipe|orif)$/,
  instrument: /^C$/,
  tee: /^(mix|splt)$/,
  separator: /^(lfil|gfil|centr|cycl|hcycl|egclean)$/,
  column: /^(dist|rect|col)$/,
  absorber: /^(abs|strip|scrub)$/,
  vessel: /^(tank|r|sep|flash|extr)$/,
};
type Kind = keyof typeof UNIT_WORDS;
const VESSELS = new Set<Kind | undefined>(["column", "absorber", "vessel"]);

const kindOf = (type: string): Kind | undefined => keyMatching(UNIT_WORDS, type);

export interface Equipment {
  /** By node. An exchanger with two sides in one node, or a boundary with two streams, has more in `items`. */
  byNode: Item[];
  items: Item[];
  links: Link[];
  /** The SFILES type of each item, in lower case but for `C`. */
  types: Map<Item, string>;
  /** For each instrument on a branch of its own, the node that it hangs from. */
  mounts: Map<number, number>;
  /** Separators whose outlets do not say which is the top one. */
  untagged: Item[];
}

/** Instruments that no material passes through, with the stream that leads to each. */
function mountsOf({ nodes, streams }: SfilesGraph): Map<number, number> {
  const inlets = groupBy(streams, ({ to }) => to);
  const outlets = nodes.map(() => 0);
  for (const { from } of streams) outlets[from]++;
  const mounts = new Map<number, number>();
  const ends = [...nodes.keys()].filter((node) => nodes[node].type === "C" && outlets[node] === 0);
  for (const node of ends) {
    for (const { from } of inlets.get(node) ?? []) {
      mounts.set(node, from);
      if (--outlets[from] === 0 && nodes[from].type === "C") ends.push(from);
    }
    if (!mounts.has(node)) mounts.set(node, node);
  }
  return mounts;
}

/** `letters` are those of the instruments on the vessel and at its outlets. */
function vesselOf(type: string, outlets: SfilesEdge[], letters: string[]): UnitData {
  const has = (tag: string): boolean => outlets.some(({ tags }) => tags.includes(tag));
  const levels = letters.filter((code) => measuredBy(code) === "level");
  const hasPressure = letters.some((code) => measuredBy(code) === "pressure");
  const twoLevels =
    levels.filter((code) => holdsLevel(code) && !limitOf(code)).length > 1 || levels.some((code) => code[0] === "I");
  const kind = kindOf(type);
  if (kind === "column" || kind === "absorber") return { type: kind };
  if (kind === "separator" && outlets.length > 1)
    return /^(gfil|cycl|egclean)$/.test(type) ? { type: kind, phase: "gas" } : { type: kind };
  if (type === "extr" || (type === "sep" && twoLevels && !hasPressure)) return { type: "decanter" };
  const separates = type === "flash" || (type === "sep" && outlets.length > 1);
  if (separates || (has("tout") && has("bout"))) return { type: "flash" };
  const unit: UnitData = { type: type === "r" ? "reactor" : "tank" };
  return hasPressure && levels.length === 0 ? { ...unit, phase: "gas" } : unit;
}

/** A unit of the string, with its streams. */
interface Drawn {
  item: Item;
  type: string;
  inlets: Pipe[];
  outlets: Pipe[];
  /** The instruments that hang from it. */
  instruments: SfilesNode[];
}

/** A stream, whose link gets its ends as the units are read. */
interface Pipe extends SfilesEdge {
  link: Link;
  next: SfilesNode;
}

function add(equipment: Equipment, item: Item, type: string, inlets: Pipe[], outlets: Pipe[]): void {
  equipment.items.push(item);
  equipment.types.set(item, type);
  if (item.heats) item.side = keyMatching({ hot: /\bhot_in/, cold: /\bcold_in/ }, String(inlets[0]?.tags));
  for (const { link } of inlets) link.to = item;
  for (const { link } of outlets) link.from = item;
}

function setPorts(equipment: Equipment, { item, type, inlets, outlets }: Drawn): void {
  const ports = item.unit && IMPORTED_TYPES[item.unit.type].ports;
  if (!ports) return;
  const isTop = ({ tags, next }: Pipe): boolean | undefined => {
    if (tags.includes("tout") || tags.includes("bout")) return tags.includes("tout");
    if (["cond", "comp", "blwr"].includes(next.type) || measuredBy(next.code) === "pressure") return true;
    return next.type === "reb" ? false : undefined;
  };
  let hasTop = outlets.some(isTop);
  const isColumn = kindOf(type) === "column" || type === "strip";
  const hasEnds = hasTop && outlets.some((outlet) => isTop(outlet) === false);
  if (!hasEnds && kindOf(type) !== "separator" && outlets.filter((outlet) => isTop(outlet) === undefined).length > 1)
    equipment.untagged.push(item);
  for (const outlet of outlets) {
    const top: boolean = isTop(outlet) ?? (!hasTop && outlets.length > 1);
    hasTop ||= top;
    outlet.link.fromPort = isColumn && hasEnds && isTop(outlet) === undefined ? "side" : ports[top ? 0 : 1];
  }
  if (kindOf(type) === "separator") return;
  // In counter-current the heavy phase comes in at the top.
  for (const { tags, link } of inlets) {
    if (tags.includes("tin") && kindOf(type) !== "column") link.toPort = ports[1];
    if (tags.includes("bin")) link.toPort = kindOf(type) === "column" ? "bottom" : ports[0];
  }
}

/** Both sides of an exchanger in one node: `{hot_in}` goes on as `{hot_out}`. */
function addSides(equipment: Equipment, { item, type, inlets, outlets }: Drawn): void {
  item.exchanger ??= item.name;
  for (const [i, inlet] of inlets.entries()) {
    const side = inlet.tags.find((tag) => tag.endsWith("_in"))?.replace(/in$/, "out");
    const outlet = outlets.find(({ tags, link }) => side && tags.includes(side) && !link.from);
    if (!outlet) {
      const remedy = "Tag them {1_in}, {1_out}, {2_in} and {2_out}, or write each side as (hex){1}.";
      refuse(`The streams of ${item.name} do not say which side they belong to.`, remedy, item.place);
    }
    add(equipment, i === 0 ? item : { ...item }, type, [inlet], [outlet]);
  }
}

/** Several streams at a valve or pump meet in a tee that the string leaves out. */
function addInLine(equipment: Equipment, { item, type, inlets, outlets }: Drawn): void {
  add(equipment, item, type, inlets, outlets);
  if (inlets.length > 1) {
    const tee = junction(`before ${item.name}`, item.place);
    add(equipment, tee, type, inlets, []);
    equipment.links.push({ from: tee, to: item });
  }
  if (outlets.length > 1) {
    const tee = junction(`after ${item.name}`, item.place);
    add(equipment, tee, type, [], outlets);
    equipment.links.push({ from: item, to: tee });
  }
}

function addUnit(equipment: Equipment, drawn: Drawn): void {
  const { item, type, inlets, outlets, instruments } = drawn;
  const kind = kindOf(type);
  const lettersOf = (nodes: SfilesNode[]): string[] => nodes.flatMap(({ code }) => code ?? []);
  const hasOutlet = (tag: string): boolean => outlets.some(({ tags }) => tags.includes(tag));
  const hasLevel =
    (!kind || kind === "tee" || kind === "separator" || item.heats) && lettersOf(instruments).some(holdsLevel);
  const isKettle = item.heats && outlets.length > 1;
  if (kind === "boundary") {
    item.role = "label";
    for (const [i, pipe] of inlets.entries()) add(equipment, i === 0 ? item : { ...item }, type, [pipe], []);
    for (const [i, pipe] of outlets.entries())
      add(equipment, i + inlets.length === 0 ? item : { ...item }, type, [], [pipe]);
  } else if (isKettle && inlets.length === outlets.length) addSides(equipment, drawn);
  else if (
    VESSELS.has(kind) ||
    (kind === "separator" && outlets.length > 1) ||
    hasLevel ||
    isKettle ||
    (!kind && hasOutlet("tout"))
  ) {
    const inOutlets = type === "tank" && hasOutlet("bout") ? [] : outlets.map(({ next }) => next);
    const unit = vesselOf(isKettle ? "flash" : type, outlets, lettersOf([...instruments, ...inOutlets]));
    add(equipment, Object.assign(item, { role: "node", unit }), type, inlets, outlets);
    setPorts(equipment, drawn);
  } else if (kind === "tee" || (!kind && Math.max(inlets.length, outlets.length) > 1)) {
    add(equipment, Object.assign(item, junction(item.name, item.place)), type, inlets, outlets);
  } else addInLine(equipment, drawn);
}

function checkJoints({ item: { name, place }, type, inlets, outlets }: Drawn): void {
  const remedy = 'Start another train with "n|".';
  if (type === "raw" && inlets.length > 0) refuse(`A stream enters the feed ${name}.`, remedy, place);
  if (type === "prod" && outlets.length > 0) refuse(`A stream leaves the product ${name}.`, remedy, place);
  if (inlets.length + outlets.length === 0)
    refuse(`${name} is joined to nothing.`, "Give it a feed and a product, or remove it.", place);
}

/** By type, in the order of the string. The sides of an exchanger share a number, as `hex-1/1` and `hex-1/2`. */
function namesOf(nodes: SfilesNode[]): string[] {
  const counts = new Map<string, number>();
  const exchangers = new Map<string, string>();
  const numbered = (stem: string): string => {
    counts.set(stem, (counts.get(stem) ?? 0) + 1);
    return `${stem}${counts.get(stem)}`;
  };
  return nodes.map(({ name, type, code = type, exchanger }) => {
    if (name || !exchanger) return name ?? numbered(`${code}-`);
    return numbered(`${cached(exchangers, exchanger, () => numbered(`${code}-`))}/`);
  });
}

export function equipmentOf(graph: SfilesGraph, placeOf: (offset: number) => Place, notes: Notes): Equipment {
  const { nodes } = graph;
  const mounts = mountsOf(graph);
  const pipes = graph.streams
    .filter(({ to }) => !mounts.has(to))
    .map((stream): Pipe => ({ ...stream, link: {} as Link, next: nodes[stream.to] }));
  const [inletsOf, outletsOf] = [groupBy(pipes, ({ to }) => to), groupBy(pipes, ({ from }) => from)];
  const mounted = groupBy(mounts.keys(), (node) => mounts.get(node));
  const links = pipes.map(({ link }) => link);
  const equipment: Equipment = { byNode: [], items: [], links, types: new Map(), mounts, untagged: [] };
  const names = namesOf(nodes);
  const unknown: Item[] = [];
  for (const [node, { type: written, exchanger, offset = 0 }] of nodes.entries()) {
    const type = written === "C" ? written : written.toLowerCase();
    const kind = kindOf(type);
    const role = kind === "valve" || kind === "machine" || kind === "instrument" ? kind : "passive";
    const item: Item = { name: names[node], role, place: placeOf(offset) };
    if (kind === "exchanger") Object.assign(item, { heats: true, exchanger });
    equipment.byNode.push(item);
    if (mounts.has(node)) continue;
    if (!kind) unknown.push(item);
    const instruments = (mounted.get(node) ?? []).map((other) => nodes[other]);
    const drawn = { item, type, inlets: inletsOf.get(node) ?? [], outlets: outletsOf.get(node) ?? [], instruments };
    checkJoints(drawn);
    addUnit(equipment, drawn);
  }
  caveatOn(
    notes,
    unknown,
    "Units of unknown type are treated by their connections:",
    "Write one that holds an inventory as (tank), (r), (flash) or (dist).",
  );
  return equipment;
}
