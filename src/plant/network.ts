/** Joins the file's units and streams into holdups and flows. Their nominal values and components are still to come. */
import { bulkOf, holdupAt } from "../model/phases.js";
import { type Flow, type Holdup, OUTSIDE, type Unit } from "../model/plant.js";
import type { PlantSpec, StreamEnd, StreamSpec } from "../model/spec.js";
import { hasLists, type Inventory } from "../units/definition.js";
import { connectionsOf, inventoriesOf, ownInputsOf, traitsOf, UNIT_TYPES } from "../units/table.js";
import type { Network } from "./topology.js";

export function networkOf(spec: PlantSpec): Network {
  const holdups: Holdup[] = [];
  const units = spec.units.map((unit, id): Unit => {
    const own = inventoriesOf(unit).map((inventory, at) => holdupOf(spec, id, inventory, holdups.length + at));
    holdups.push(...own);
    const traits = traitsOf(unit.type);
    const separation = !hasLists(unit) ? "none" : traits.hasProfile ? "column" : "split";
    // With a spread first, V8 would give every unit a hidden class of its own, and slow down all that reads them.
    return { id, holdups: own.map((holdup) => holdup.id), separation, ...traits, ...unit };
  });
  const network: Network = { spec, components: [...spec.components], units, holdups, flows: [], reactions: [] };
  addStreams(network);
  addOwnInputs(network);
  return network;
}

function holdupOf(spec: PlantSpec, unitId: number, inventory: Inventory, id: number): Holdup {
  const unit = spec.units[unitId];
  const { variable, port, draws = [], sizeKey, volumeShare = 1, listFrom } = inventory;
  const size = sizeKey && unit[sizeKey];
  const kind = variable.toLowerCase().endsWith("pressure") ? "pressure" : "level";
  return {
    id,
    name: port ? `${unit.name}.${port}` : unit.name,
    variable: `${unit.name}.${variable}`,
    kind,
    unit: unitId,
    port,
    draws,
    listKey: port && listFrom && !unit.lists[port]?.length ? listFrom : port,
    isStore: sizeKey !== undefined,
    sizeKey,
    hasHeight: kind === "level" && UNIT_TYPES[unit.type].keys.includes("height"),
    volume: size === undefined ? undefined : size * volumeShare,
    levels: unit.levels,
    tauC: unit.tuning.tauC ?? spec.minute,
    inflows: [],
    outflows: [],
    throughput: 0,
    components: [],
    isRecycled: false,
  };
}

type FlowData = Pick<Flow, "name" | "kind" | "from" | "to" | "delay" | "saturates"> & Partial<Flow>;

function addFlow({ flows, holdups }: Network, flow: FlowData): void {
  const id = flows.length;
  flows.push({
    id,
    shares: [],
    role: "main",
    nominal: 0,
    source: "assumed",
    components: [],
    breakthrough: [],
    ...flow,
  });
  if (flow.from !== OUTSIDE) holdups[flow.from].outflows.push(id);
  for (const head of flow.to) holdups[head].inflows.push(id);
}

function addStreams(network: Network): void {
  const { spec, units } = network;
  const byName = new Map(units.map((unit) => [unit.name, unit]));
  const at = (end: StreamEnd): number => holdupAt(network, byName.get(end.unit) as Unit, end.port).id;
  const drained = new Set(spec.streams.map(({ from }) => from && at(from)));
  const connections = connectionsOf(spec.streams);
  const holdupsFed = (stream: StreamSpec, end: StreamEnd): number[] => {
    const unit = byName.get(end.unit) as Unit;
    const ports = UNIT_TYPES[unit.type].entry?.(unit, stream, connections(unit.name));
    if (ports) return ports.map((port) => at({ ...end, port }));
    if (end.port) return [at(end)];
    if (unit.hasProfile || unit.holdups.length === 1) return [bulkOf(unit)];
    // A phase with no outlet can take no steady share of the feed, unless lists say what it holds.
    const open = unit.holdups.filter((id) => drained.has(id) || (unit.duty && id === bulkOf(unit)));
    return unit.separation === "none" && open.length > 0 ? open : [...unit.holdups];
  };
  for (const stream of spec.streams) {
    const { name, kind, from, to, max, min, delay, saturates } = stream;
    const source = from ? at(from) : OUTSIDE;
    const draw = from && network.holdups[source].draws.find((port) => port === from.port);
    addFlow(network, {
      name,
      kind,
      from: source,
      draw,
      to: to ? holdupsFed(stream, to) : [],
      max,
      min,
      delay,
      saturates,
    });
  }
}

function addOwnInputs(network: Network): void {
  const settings = new Map(network.spec.inputs.map((input) => [input.name, input]));
  for (const unit of network.units) {
    for (const { name: input, from, to, reversible, pairings } of ownInputsOf(unit)) {
      const name = `${unit.name}.${input}`;
      const { max, saturates = false } = settings.get(name) ?? {};
      const [source, sink] = [from, to].map((port) => holdupAt(network, unit, port));
      const reversed =
        reversible && unit.separation === "none" && source.inflows.length === 0 && source.outflows.length > 0;
      const ends = reversed ? { from: sink.id, to: [source.id] } : { from: source.id, to: [sink.id] };
      addFlow(network, { name, kind: "valve", input, pairings: pairings(unit), ...ends, max, delay: 0, saturates });
    }
  }
}
