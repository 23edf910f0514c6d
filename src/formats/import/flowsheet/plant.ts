/** From a drawing of equipment, pipes and controllers to a plant file's data. */
import type { Port } from "../../../model/spec.js";
import { nameGiver } from "../../text.js";
import { keyOf, type Notes, noteOn, type PlantData, refuse, type StreamData } from "../imported.js";
import { structureOf } from "./controls.js";
import { type Auxiliary, type Item, isVessel, type Line } from "./lines.js";
import { type Segment, segmentsOf, streamsOf } from "./segments.js";
import { addExchangers, separateUtilities } from "./utilities.js";
import { linesNeedingValves } from "./valves.js";
import type { Controller, Network } from "./variables.js";

export interface Drawing {
  lines: Line[];
  auxiliaries: Map<Item, Auxiliary>;
  controllers: Controller[];
  /** Whether it shows every valve and controller, as a P&ID does. Otherwise valves are assumed. */
  complete: boolean;
  /** Items that mark their line as a flow set elsewhere. */
  given?: Set<Item>;
  nameOf(segment: Segment): string;
}

/** The valves of the lines, with the machines that act as one, and the lines that get a valve which is not drawn. */
function valvesOf(lines: Line[], driven: Set<Item>, complete: boolean): { valves: Set<Item>; assumed: Set<Line> } {
  const valves = new Set<Item>();
  for (const { items, from, to } of lines) {
    // In a ring the machine and the valve hold a high and a low side apart, so both count.
    const isRing = !complete && from !== undefined && from === to;
    for (const item of items) {
      if (item.role === "valve" || (item.role === "machine" && (isRing || driven.has(item)))) valves.add(item);
    }
  }
  const hasValve = ({ items }: Line): boolean => items.some((item) => valves.has(item));
  const assumed = complete ? new Set<Line>() : linesNeedingValves(lines, hasValve);
  for (const line of assumed) {
    const machine = line.items.findLast(({ role }) => role === "machine");
    const setFlow = line.items.find((item) => item.role === "label" && driven.has(item));
    if (setFlow ?? machine) valves.add((setFlow ?? machine) as Item);
    if (machine) assumed.delete(line);
  }
  return { valves, assumed };
}

function networkOf(segments: Segment[], auxiliaries: Map<Item, Auxiliary>, utilityItems: Set<Item>): Network {
  const segmentOf = new Map(segments.flatMap((segment) => segment.items.map((item) => [item, segment] as const)));
  const exchangers = new Set([...utilityItems].flatMap(({ exchanger }) => exchanger ?? []));
  const sides = [...segmentOf].filter(([{ exchanger }]) => exchanger !== undefined && exchangers.has(exchanger));
  return { segmentOf, auxiliaries, utilityItems, heatedByUtility: new Set(sides.map(([, { line }]) => line.to)) };
}

/** Names the streams of each segment and their units, and writes them down. A segment goes by its valve's stream. */
function networkData(
  drawing: Drawing,
  segments: Segment[],
  utilityItems: Set<Item>,
  notes: Notes,
): { data: PlantData; streams: Segment[] } {
  const data: PlantData = { units: new Map(), streams: new Map() };
  const parts = segments.map(streamsOf);
  const unique = nameGiver();
  for (const node of new Set(parts.flat().flatMap(({ from, to }) => [from, to]))) {
    if (!node?.unit) continue;
    node.name = unique(node.name);
    data.units.set(node.name, node.unit);
    if (node.place) notes.places.set(keyOf("units", node.name), node.place);
  }
  const end = (node: Item, port?: Port): string => (port ? `${node.name}.${port}` : node.name);
  for (const [i, segment] of segments.entries()) {
    for (const part of parts[i]) {
      const { from, fromPort, to, toPort, valve, assumed, items, line } = part;
      const name = unique(drawing.nameOf(part));
      const stream: StreamData = { ...(from && { from: end(from, fromPort) }), ...(to && { to: end(to, toPort) }) };
      if (!valve && !assumed) stream.kind = items.some((item) => drawing.given?.has(item)) ? "given" : "free";
      // Beside an exchanger, a plant file has one valve to a line unless it says otherwise.
      else if ([from, to].some((node) => node?.unit?.type === "exchanger")) stream.kind = "valve";
      if (utilityItems.has(line.items[0])) stream.role = "utility";
      part.name = name;
      if (stream.kind !== "free" || !segment.name) segment.name = name;
      data.streams.set(name, stream);
      const folded = items.filter((item) => item.name !== name && item.role !== "instrument" && !item.shell);
      const remark = [assumed && "valve assumed", folded.map((item) => item.name).join(" > ")].filter(Boolean);
      if (remark.length > 0) notes.remarks.set(keyOf("streams", name), remark.join("; "));
      const place = (valve ?? items[0] ?? from)?.place;
      if (place) notes.places.set(keyOf("streams", name), place);
    }
  }
  return { data, streams: parts.flat() };
}

/** The plant that a drawing shows, without figures, and its streams with what lies in each. */
export function plantOf(drawing: Drawing, notes: Notes): { data: PlantData; segments: Segment[] } {
  const { controllers, auxiliaries, complete } = drawing;
  const driven = new Set(controllers.flatMap(({ drives }) => drives));
  const gauges = new Set(controllers.filter(({ measures }) => measures === "pressure").map(({ at }) => at));
  const { lines, utilityItems } = separateUtilities(drawing.lines, auxiliaries, driven);
  if (lines.length === 0) refuse("The flowsheet has no material streams.", "Connect its units.", { line: 1 });
  addExchangers(lines, notes);
  const { valves, assumed } = valvesOf(lines, driven, complete);
  const segments = lines.flatMap((line) => segmentsOf(line, valves, gauges, assumed.has(line)));
  const { data, streams } = networkData(drawing, segments, utilityItems, notes);
  const names = (test: (segment: Segment) => boolean): string[] => streams.filter(test).map(({ name }) => name);
  const byMachine = streams.filter(({ valve }) => valve?.role === "machine" && !driven.has(valve));
  noteOn(
    notes,
    names((segment) => segment.assumed),
    "The flowsheet shows no valve on these streams, and one is assumed on each:",
  );
  noteOn(
    notes,
    byMachine.map(({ name, valve }) => (valve?.name === name ? name : `${name} (${valve?.name})`)),
    "A pump or compressor is taken to set these flows, by its speed or a valve of its own:",
  );
  noteOn(
    notes,
    names(({ name }) => data.streams.get(name)?.kind === "free"),
    "These streams have no valve, and follow levels and pressures:",
  );
  if (controllers.length > 0) {
    const structure = structureOf(controllers, networkOf(segments, auxiliaries, utilityItems), notes);
    // A simulator is told the flow of a feed, so a feed's only valve holds it even with no controller.
    const setFeeds = segments.filter(({ from, to, line }) => !complete && !from && (isVessel(to) || assumed.has(line)));
    const isSet = new Set(setFeeds.map(({ name }) => name));
    const manual = names(
      (segment) => (segment.valve ? !driven.has(segment.valve) : segment.assumed) && !isSet.has(segment.name),
    );
    if (manual.length > 0) structure.manual = manual;
    noteOn(notes, manual, "Valves with no controller stay at a fixed opening:");
    // A plant's only feed is the TPM if it is held. In any other case the checker works out which flows are.
    const taken = new Set([
      ...Object.values(structure.loops ?? {}),
      ...Object.keys(structure.ratios ?? {}),
      ...Object.values(structure.parallel ?? {}).flat(),
      ...manual,
    ]);
    const [feed, second] = segments.filter(({ from, items }) => !from && !utilityItems.has(items[0]));
    const isHeld = feed && !second && (feed.valve || feed.assumed) && !taken.has(feed.name);
    data.structures = { existing: isHeld ? { tpm: feed.name, ...structure } : structure };
  }
  return { data, segments: streams };
}
