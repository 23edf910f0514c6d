import { groupBy } from "../../math/collections.js";
import type { Item } from "../import/flowsheet/lines.js";
import type { Controller } from "../import/flowsheet/variables.js";
import { caveatOnControls, type Notes, refuse } from "../import/imported.js";
import { IMPORT_LIMITS } from "../import/limits.js";
import type { Equipment } from "./equipment.js";
import type { SfilesGraph } from "./graph.js";
import { isControllerTag, limitOf, measuredBy } from "./tags.js";

const { signalChain } = IMPORT_LIMITS;

interface Signals {
  /** What an instrument stands on: its line, the unit that it hangs from, or nothing. */
  siteOf(node: number): Item | undefined;
  /** The nodes that signals lead to from `start`, nearest first, going on only through those that `passes`. */
  reach(start: number, forward: boolean, passes: (node: number) => boolean): number[];
  received: Map<number, SfilesGraph["signals"]>;
}

function signalsOf({ signals }: SfilesGraph, { byNode, mounts }: Equipment): Signals {
  // One instrument written after another on a branch passes its signal on.
  const chained = [...mounts].filter(([to, from]) => to !== from && mounts.has(from));
  const all = [...signals, ...chained.map(([to, from]) => ({ from, to }))];
  const [sent, received] = [groupBy(all, ({ from }) => from), groupBy(all, ({ to }) => to)];

  function siteOf(node: number): Item | undefined {
    let host = node;
    for (let step = 0; mounts.has(host) && step < signalChain; step++) host = mounts.get(host) as number;
    return mounts.has(host) ? undefined : byNode[host];
  }

  function reach(start: number, forward: boolean, passes: (node: number) => boolean): number[] {
    const seen = new Set([start]);
    let front = [start];
    for (let step = 0; front.length > 0; step++) {
      if (step > signalChain) {
        const { name, place } = byNode[start];
        refuse(`The signal of ${name} passes more than ${signalChain} instruments.`, "Shorten it.", place);
      }
      const next = front.flatMap((node) => (forward ? sent : received).get(node) ?? []);
      const fresh = next.map(({ from, to }) => (forward ? to : from)).filter((node) => !seen.has(node));
      for (const node of fresh) seen.add(node);
      front = fresh.filter(passes);
    }
    return [...seen].slice(1);
  }

  return { siteOf, reach, received };
}

function noteStraySignals(
  { nodes, signals }: SfilesGraph,
  { byNode }: Equipment,
  controllers: Controller[],
  notes: Notes,
): void {
  const driven = new Set(controllers.flatMap(({ drives }) => drives));
  for (const { from, to } of signals) {
    if (nodes[to].type === "C" || driven.has(byNode[to]) || nodes[from].code?.startsWith("H")) continue;
    const message = `The signal from ${byNode[from].name} to ${byNode[to].name} is left out: no controller sends it.`;
    caveatOnControls(notes, message, "If it is a control loop, give its tag a C, as in LIC.");
  }
}

/** The controllers, each with where it measures and what it finally moves, and the flows that are set elsewhere. */
export function controllersOf(
  graph: SfilesGraph,
  equipment: Equipment,
  notes: Notes,
): { controllers: Controller[]; given: Set<Item> } {
  const [{ nodes }, { byNode }] = [graph, equipment];
  const { siteOf, reach, received } = signalsOf(graph, equipment);
  const isInstrument = (node: number): boolean => nodes[node].type === "C";
  const isController = (node: number): boolean => isInstrument(node) && isControllerTag(nodes[node].code);
  const controllers = new Map<number, Controller>();
  const given = new Set<Item>();
  const isRelay = (node: number): boolean => isInstrument(node) && !isController(node);
  for (const node of [...nodes.keys()].filter(isController)) {
    let measures = measuredBy(nodes[node].code);
    const drives = reach(node, true, isInstrument).flatMap((target) => {
      if (!isInstrument(target)) return [byNode[target]];
      return nodes[target].code === "M" ? (siteOf(target) ?? []) : [];
    });
    const sources = reach(node, false, isRelay).filter((source) => siteOf(source) && nodes[source].code !== "FY");
    const sensors = sources.filter((source) => !isController(source));
    const at = siteOf(node) ?? (sensors.length > 0 ? siteOf(sensors.shift() as number) : undefined) ?? byNode[node];
    if (drives.length === 0) {
      if (measures === "flow") given.add(at);
      else if (measures !== "other")
        caveatOnControls(
          notes,
          `${byNode[node].name} is left out: its signal reaches no valve.`,
          "Lead a signal from it to a valve.",
        );
      continue;
    }
    // FRC is a flow recorder and controller, but some write it for a ratio.
    // A ratio's other flow comes straight from a transmitter or flow controller; those summed in a relay add to its own.
    const direct = new Set((received.get(node) ?? []).map(({ from }) => from));
    const flows = (measures === "ratio" || nodes[node].code === "FRC" ? sources : sensors).filter(
      (source) => ["flow", "ratio"].includes(measuredBy(nodes[source].code)) && siteOf(source) !== at,
    );
    const to = flows.find((source) => direct.has(source)) ?? flows[0];
    // A flow controller that is set by another line's transmitter holds a ratio too.
    if (measures === "flow" && to !== undefined) measures = "ratio";
    const controller: Controller = {
      name: byNode[node].name,
      measures,
      at,
      drives,
      slaves: [],
      limit: limitOf(nodes[node].code),
    };
    if (nodes[node].code?.startsWith("IL")) controller.part = "interface";
    if (measures === "ratio" && to !== undefined) {
      controller.to = siteOf(to);
      controller.plus = flows.filter((source) => source !== to).map((source) => siteOf(source) as Item);
    }
    controllers.set(node, controller);
  }

  for (const [node, controller] of controllers) {
    const next = reach(node, true, isRelay).flatMap((target) => controllers.get(target) ?? []);
    // A flow controller that lends its measurement to a ratio does not set that ratio.
    controller.slaves = next.filter(({ to }) => to !== controller.at);
    const lent = new Set(next.filter(({ to }) => to === controller.at).flatMap(({ drives }) => drives));
    controller.drives = controller.drives.filter((item) => !lent.has(item));
  }
  const withInterface = new Set(
    [...nodes.keys()].filter((node) => nodes[node].code?.startsWith("IL")).map((node) => siteOf(node)),
  );
  for (const controller of controllers.values()) {
    if (controller.measures === "level" && withInterface.has(controller.at)) controller.part ??= "level";
  }
  noteStraySignals(graph, equipment, [...controllers.values()], notes);
  return { controllers: [...controllers.values()].filter(({ drives }) => drives.length > 0), given };
}
