/** Flows, volumes and compositions from a solved flowsheet, as far as they balance. */
import { tidy } from "../../../math/arithmetic.js";
import { groupBy, largest, sum } from "../../../math/collections.js";
import type { Port } from "../../../model/spec.js";
import type { Item } from "../flowsheet/lines.js";
import type { Segment } from "../flowsheet/segments.js";
import { type Notes, noteOn, type PlantData } from "../imported.js";
import { DRY, listComponents, reactionText, roundedFractions, type Stoichiometry } from "../steady-state.js";
import { numberIn, textAt } from "../xml.js";
import { type DwsimObject, dynamicProperty, type StreamState } from "./objects.js";
import type { Compound } from "./reactions.js";

const IMBALANCE = 0.01;
/** The flow given to a dry outlet, as a share of the plant's smallest. */
const TRICKLE = 1e-3;

export interface Solution {
  segments: Segment[];
  objectOf: Map<Item, DwsimObject>;
  compounds: Map<string, Compound>;
  reactions: Map<Item, Stoichiometry[]>;
}

/** The states along a stream's line. */
export function statesOf(items: Item[], objectOf: Map<Item, DwsimObject>): StreamState[] {
  return items.flatMap((item) => objectOf.get(item)?.state ?? []);
}

const nodesOf = (segments: Segment[]): Item[] => [
  ...new Set(segments.flatMap(({ from, to }) => [from ?? [], to ?? []].flat())),
];

/** Mass flows in kg/s. Those around a unit that does not balance are left out, but for the feeds. */
function soundFlows({ segments, objectOf }: Solution, notes: Notes): Map<Segment, number> {
  const flows = new Map<Segment, number>();
  for (const segment of segments) {
    const flow = statesOf(segment.line.items, objectOf)[0]?.massFlow;
    if (flow !== undefined) flows.set(segment, flow);
  }
  const [inlets, outlets] = [groupBy(segments, ({ to }) => to), groupBy(segments, ({ from }) => from)];
  const isDrawn = ({ line }: Segment): boolean => line.items.length > 0;
  const faulty = nodesOf(segments).filter((node) => {
    const sides = [inlets.get(node) ?? [], outlets.get(node) ?? []];
    if (!sides.flat().every(isDrawn)) return false;
    const [into, out] = sides.map((side) => sum(side.map((segment) => flows.get(segment) ?? Number.NaN)));
    return !(Math.abs(into - out) <= IMBALANCE * into && into > 0);
  });
  const doubted = faulty.flatMap((node) => [...(inlets.get(node) ?? []), ...(outlets.get(node) ?? [])]);
  const dropped = doubted.filter((segment) => segment.from || !flows.get(segment));
  for (const segment of dropped) flows.delete(segment);
  const units = faulty.map(({ name }) => name).join(", ");
  noteOn(notes, dropped, `The saved flows do not balance around ${units}, so these are left out:`);
  if (faulty.length > 0) notes.worthAdding.push("Flows from a solved steady state.");

  const floor = DRY * largest(flows.values());
  const smallest = [...flows.values()].reduce(
    (least, flow) => (flow > floor ? Math.min(least, flow) : least),
    Infinity,
  );
  const dry = [...flows.keys()].filter((segment) => (flows.get(segment) as number) <= floor);
  for (const segment of dry) flows.set(segment, TRICKLE * smallest);
  noteOn(notes, dry, "Streams with no flow are given a trickle, so that what they drain is still controlled:");
  return flows;
}

/** Sets the basis, flows and volumes. Returns whether every stream that is drawn has its flow. */
export function addFlows(data: PlantData, solution: Solution, feedsOnly: boolean, notes: Notes): boolean {
  const { segments, objectOf, reactions } = solution;
  const flows = soundFlows(solution, notes);
  const states = segments.flatMap(({ items }) => statesOf(items, objectOf));
  // Volume is conserved only in a liquid of one density.
  const common = states[0]?.density ?? 0;
  const isAlike = ({ vapourFraction, density = 0 }: StreamState): boolean =>
    vapourFraction === 0 && Math.abs(density / common - 1) < IMBALANCE / 2;
  const byVolume = common > 0 && reactions.size === 0 && states.every(isAlike);
  data.basis = { amount: byVolume ? "m3" : "kg", time: "h" };
  const largestFeed = largest(
    [...flows].map(([{ from, name }, flow]) => (from || data.streams.get(name)?.role ? 0 : flow)),
  );
  for (const [segment, flow] of flows) {
    const stream = data.streams.get(segment.name);
    if (!stream || (feedsOnly && (segment.from || flow !== largestFeed))) continue;
    stream.flow = tidy((3600 * flow) / (byVolume ? common : 1), 8);
  }

  const outlets = groupBy(segments, ({ from }) => from);
  const weighed: string[] = [];
  for (const node of nodesOf(segments)) {
    const [object, unit] = [objectOf.get(node), data.units.get(node.name)];
    if (!object || !unit || unit.type === "junction" || unit.type === "column" || node.heats) continue;
    const volume = numberIn(textAt(object.settings, "Volume")) || dynamicProperty(object, "Volume") || 0;
    const lines = [
      ...(outlets.get(node) ?? []).map(({ line }) => statesOf(line.items, objectOf)[0]),
      ...object.inlets.map(({ object }) => object.state),
    ];
    const density = lines.map((state) => (unit.phase === "gas" ? state?.density : state?.liquidDensity)).find(Boolean);
    if (volume <= 0 || (!byVolume && !density)) continue;
    unit.volume = tidy(byVolume ? volume : volume * (density as number), 6);
    if (!byVolume) weighed.push(`${node.name} (${tidy(volume, 4)} m3)`);
  }
  noteOn(notes, weighed, "Volumes are given as the kg that fill them (DWSIM's default is 1 m3):");
  return segments.every((segment) => flows.has(segment) || segment.line.items.length === 0);
}

/** Sets the components, the feeds' compositions, the reactions and each separator's lists. */
export function addComponents(data: PlantData, solution: Solution, trace: number): void {
  const { objectOf, compounds, reactions } = solution;
  const segments = solution.segments.filter(({ name }) => !data.streams.get(name)?.role);
  const present = new Set([...reactions.values()].flat().flatMap((reaction) => [...reaction.keys()]));
  for (const segment of segments.filter(({ from }) => !from)) {
    const fractions = [...(statesOf(segment.items, objectOf)[0]?.massFractions ?? [])].filter(([, x]) => x > 1e-9);
    const stream = data.streams.get(segment.name);
    if (!stream || fractions.length === 0) continue;
    stream.composition = roundedFractions(fractions, 4);
    for (const [name] of fractions) present.add(name);
  }
  // A charge that circulates, such as a solvent, comes with no feed.
  for (const { massFractions } of segments.flatMap(({ items }) => statesOf(items, objectOf))) {
    for (const [name, x] of massFractions) if (x > 0.01) present.add(name);
  }
  const components = [...new Set([...compounds.keys(), ...present])].filter((name) => present.has(name));
  data.components = components;
  if (reactions.size > 0) {
    const masses = components.map((name) => [name, compounds.get(name)?.molarMass ?? 0] as const);
    data.molarMass = Object.fromEntries(masses.filter(([, mass]) => mass > 0));
  }

  for (const [node, outlets] of groupBy(segments, ({ from }) => from)) {
    const unit = node && data.units.get(node.name);
    if (!unit || unit.type === "exchanger") continue;
    if (reactions.get(node)?.length) unit.reactions = reactions.get(node)?.map(reactionText);
    const ports = [...groupBy(outlets, ({ fromPort }) => fromPort)].map(([port, segments]) => {
      const beyond = ({ line, to }: Segment): Segment[] =>
        line.items.length > 0 ? [] : solution.segments.filter(({ from }) => from === to);
      const states = [...segments, ...segments.flatMap(beyond)].flatMap(
        ({ line }) => statesOf(line.items, objectOf)[0] ?? [],
      );
      const carried = components.map((name) =>
        sum(states.map(({ massFlow = 0, massFractions }) => massFlow * (massFractions.get(name) ?? 0))),
      );
      return { port: port as Port, carried };
    });
    listComponents(unit, ports, components, trace);
  }
}
