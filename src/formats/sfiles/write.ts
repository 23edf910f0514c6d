/** Writes a plant and its loops as SFILES. */
import type { Plant } from "../../model/plant.js";
import type { Port, Structure, UnitSpec, UnitType } from "../../model/spec.js";
import { cascadeOf } from "../../plant/cascades.js";
import type { Connections } from "../../units/definition.js";
import { connectionsOf, portsOf, variablesOf } from "../../units/table.js";
import { keyMatching, sentenceListing } from "../text.js";
import type { SfilesGraph, SfilesNode } from "./graph.js";
import { printSfiles } from "./print.js";

/** The first letters of a tag, and the variables that have them. */
const LETTERS = { L: /level|drum|sump/, IL: /interface/, P: /pressure/, T: /profile/ };
/** The tags of streams, and the ports that have them. */
const OUTLET_TAGS = {
  tout: /vapor|light|top|vent|overflow/,
  bout: /liquid|heavy|bottom|underflow/,
  hot_out: /hot/,
  cold_out: /cold/,
};
const INLET_TAGS = { tin: /liquid|heavy/, bin: /vapor|light|vent|bottom/, hot_in: /hot/, cold_in: /cold/ };

/** The ports whose feeds do not enter the unit's own node. One to the top of a column goes into its drum. */
const INLET_NODES: Partial<Record<Port, Port>> = { top: "vent", vent: "vent", hot: "hot", cold: "cold" };

/** A stream or own input as it will be drawn: its instruments before and after the valve. */
interface Line {
  from?: number;
  to?: number;
  fromTag?: string;
  toTag?: string;
  before: number[];
  valve?: number;
  after: number[];
}

/** The notation's word for each type. A unit in counter-current has a feed to one of its ports. */
const UNIT_WORDS: Record<UnitType, (unit: UnitSpec, streams: Connections) => string> = {
  tank: () => "tank",
  junction: (_, { outlets }) => (outlets.length > 1 ? "splt" : "mix"),
  reactor: () => "r",
  flash: ({ duty, reactions }, { outlets }) =>
    !duty && reactions.length > 0 && new Set(outlets.map(({ from }) => from?.port)).size > 1 ? "r" : "flash",
  decanter: (_, { inlets }) => (inlets.some(({ to }) => to?.port) ? "extr" : "sep"),
  column: ({ condenser, reboiler }) => (condenser === false ? "strip" : reboiler === false ? "rect" : "dist"),
  exchanger: () => "hex",
  absorber: () => "abs",
  separator: ({ phase }) => (phase === "gas" ? "gfil" : "lfil"),
};

/** The graph as it is built. */
interface Sketch {
  graph: SfilesGraph;
  add(node: SfilesNode): number;
  /** Returns `to`. */
  join(from: number, to: number, ...tags: (string | undefined)[]): number;
  instrument(code: string): number;
  lines: Map<string, Line>;
  /** By unit name: its node, and those behind the ports that are spelt out. */
  drawn: Map<string, { node: number } & Partial<Record<Port, number>>>;
  /** Where each variable is measured, and the first letters of its tag. */
  sites: Map<string, { node: number; letters: string }>;
}

function emptySketch(): Sketch {
  const graph: SfilesGraph = { nodes: [], streams: [], signals: [] };
  const add = (node: SfilesNode): number => graph.nodes.push(node) - 1;
  const join = (from: number, to: number, ...tags: (string | undefined)[]): number => {
    graph.streams.push({ from, to, tags: tags.filter((tag) => tag !== undefined) });
    return to;
  };
  const instrument = (code: string): number => add({ type: "C", code });
  return { graph, add, join, instrument, lines: new Map(), drawn: new Map(), sites: new Map() };
}

function addEquipment({ add, join, instrument, lines, drawn, sites }: Sketch, { spec }: Plant): void {
  const addLine = (name: string, ends: Partial<Line>, hasValve = true): void => {
    lines.set(name, { ...ends, before: [], after: [], valve: hasValve ? add({ type: "v" }) : undefined });
  };
  let exchangers = 0;
  /** The process side of an exchanger whose utility valve is the named input. The notation pairs only `hex`. */
  const exchanger = (input: string): number => {
    const number = String(++exchangers);
    const utility = add({ type: "hex", exchanger: number });
    join(utility, add({ type: "prod" }));
    addLine(input, { to: utility });
    return add({ type: "hex", exchanger: number });
  };

  const streamsAt = connectionsOf(spec.streams);
  for (const unit of spec.units) {
    const { name } = unit;
    const type = UNIT_WORDS[unit.type](unit, streamsAt(name));
    if (unit.type === "exchanger") {
      // Each side is a node, and the two share a number.
      const number = portsOf(unit).length > 1 ? String(++exchangers) : undefined;
      const sides = portsOf(unit).map((port) => [port, add({ type, exchanger: number })] as const);
      drawn.set(name, { node: sides[0][1], ...Object.fromEntries(sides) });
      for (const [port, node] of sides) sites.set(`${name}.${port}Pressure`, { node, letters: "P" });
      continue;
    }
    const node = add({ type });
    drawn.set(name, { node });
    let drum = node;
    if (unit.type === "column") {
      let top: number | undefined;
      let bottom: number | undefined;
      if (unit.condenser !== false) {
        drum = join(join(node, exchanger(`${name}.cooling`), "tout"), add({ type: "sep" }));
        top = join(drum, add({ type: "splt" }), "bout");
        addLine(`${name}.reflux`, { from: top, to: node });
      }
      if (unit.reboiler !== false) {
        bottom = join(node, add({ type: "splt" }), "bout");
        join(join(bottom, exchanger(`${name}.boilup`)), node);
      }
      drawn.set(name, { node, top, bottom, vent: drum });
    } else if (unit.duty) join(join(node, exchanger(`${name}.duty`), "bout"), node);
    for (const variable of variablesOf(unit)) {
      sites.set(`${name}.${variable}`, {
        node: variable === "drum" ? drum : node,
        letters: keyMatching(LETTERS, variable) ?? "X",
      });
    }
  }
  for (const { name, from, to, kind } of spec.streams) {
    const [source, target] = [from, to].map((end) => end && drawn.get(end.unit));
    const spelt = from?.port && source?.[from.port];
    // The splitter behind a condenser or ahead of a reboiler has no top or bottom.
    const isSplit = spelt !== undefined && (from?.port === "top" || from?.port === "bottom");
    const ends = {
      from: spelt ?? source?.node,
      fromTag: isSplit ? undefined : keyMatching(OUTLET_TAGS, from?.port ?? ""),
      to: target?.[(to?.port && INLET_NODES[to.port]) ?? "node"],
      toTag: to?.port === "top" && target?.top === undefined ? "tin" : keyMatching(INLET_TAGS, to?.port ?? ""),
    };
    addLine(name, ends, kind === "valve");
    // A flow controller with no valve: the flow is held by something that is not drawn.
    if (kind === "given") lines.get(name)?.before.push(instrument("FC"));
  }
}

const furtherValves = (lists: Record<string, string[]> = {}): { variable: string; valve: string }[] =>
  Object.entries(lists).flatMap(([variable, valves]) => valves.map((valve) => ({ variable, valve })));

function addControls({ graph, join, instrument, lines, drawn, sites }: Sketch, structure: Structure): void {
  const used = new Set(structure.manual);
  const move = (controller: number, name: string): void => {
    const valve = lines.get(name)?.valve;
    used.add(name);
    if (valve !== undefined) graph.signals.push({ from: controller, to: valve });
  };
  const inLine = (name: string, code: string, side: "before" | "after" = "before"): number => {
    const node = instrument(code);
    lines.get(name)?.[side].push(node);
    return node;
  };
  /** `limit` is the H or L of an override. */
  function controllerOf(variable: string, valve: string, limit = ""): number {
    const site = sites.get(variable);
    if (site) return join(site.node, instrument(`${site.letters}C${limit}`));
    const [, stream = "", quantity] = /^(.*)\.(flow|pressure)$/s.exec(variable) ?? [];
    const line = lines.get(stream);
    if (line && quantity === "flow") return inLine(stream, `FC${limit}`);
    if (line) return inLine(stream, `PC${limit}`, line.from === undefined ? "before" : "after");
    for (const { index } of variable.matchAll(/\.x(?=\.)/g)) {
      const owner = variable.slice(0, index);
      const unit = drawn.get(owner) ?? (lines.has(owner) ? undefined : drawn.get(owner.replace(/\.\w+$/, "")));
      if (unit) return join(unit.node, instrument(`AC${limit}`));
      if (lines.has(owner)) return inLine(owner, `AC${limit}`);
    }
    return inLine(valve, `XC${limit}`);
  }

  const loops = new Map(Object.entries(structure.loops ?? {}));
  const cascades = [...loops.keys()].flatMap((variable) => {
    const { valve = "", ...rest } = cascadeOf(structure, variable);
    return lines.has(valve) ? [{ variable, valve, ...rest }] : [];
  });
  const controllers = new Map(cascades.map(({ variable, valve }) => [variable, controllerOf(variable, valve)]));
  const trimming = new Map<string, number>();
  for (const { variable, valve, inner, trims } of cascades) {
    const from = controllers.get(variable) as number;
    if (inner.length > 0) graph.signals.push({ from, to: controllers.get(inner[0]) as number });
    else if (trims) trimming.set(valve, from);
    else move(from, valve);
  }

  for (const { variable, valve } of furtherValves(structure.parallel))
    if (lines.has(valve)) move(controllerOf(variable, valve), valve);
  for (const [name, { to, plus = [] }] of Object.entries(structure.ratios ?? {})) {
    if (!lines.has(name) || !lines.has(to)) continue;
    const ratio = inLine(name, "FFC");
    graph.signals.push({ from: inLine(to, "FT"), to: ratio });
    if (trimming.has(name)) graph.signals.push({ from: trimming.get(name) as number, to: ratio });
    if (plus.length > 0) {
      const sum = instrument("FY");
      for (const other of plus) graph.signals.push({ from: inLine(other, "FT"), to: sum });
      graph.signals.push({ from: sum, to: ratio });
    }
    move(ratio, name);
  }
  for (const [name, { valve }] of lines) if (valve !== undefined && !used.has(name)) move(inLine(name, "FC"), name);
  // These take a valve from whatever has it in normal running.
  for (const { variable, valve } of furtherValves(structure.backups))
    if (controllers.has(variable)) move(controllers.get(variable) as number, valve);
  for (const { variable, limit, valve } of structure.overrides ?? [])
    if (lines.has(valve)) move(controllerOf(variable, valve, limit[0].toUpperCase()), valve);
  // An indicator shows what an uncontrolled unit holds.
  for (const [variable, { node, letters }] of sites) {
    if (!loops.has(variable) && letters !== "T") join(node, instrument(`${letters}I`));
  }
}

/**
 * The plant and its loops as an SFILES 2.0 string. The format has no names, figures or components, so a composition
 * loop is written as an analyser, and further inputs and bidirectional control are left out.
 */
export function toSfiles(plant: Plant, structure: Structure): string {
  const sketch = emptySketch();
  addEquipment(sketch, plant);
  addControls(sketch, structure);
  const [{ graph, add, join, lines }, { spec, mainFeed = 0 }] = [sketch, plant];
  // The main feed is written first, and the utilities last.
  const names = [spec.streams[mainFeed].name, ...spec.streams.map(({ name }) => name), ...lines.keys()];
  for (const line of new Set(names.flatMap((name) => lines.get(name) ?? []))) {
    const { from = add({ type: "raw" }), to = add({ type: "prod" }), before, valve, after } = line;
    const path = [from, ...before, ...(valve === undefined ? [] : [valve]), ...after, to];
    for (let i = 1; i < path.length; i++) {
      join(path[i - 1], path[i], i === 1 ? line.fromTag : undefined, i === path.length - 1 ? line.toTag : undefined);
    }
  }
  return printSfiles(graph);
}

/** What the string cannot say about this plant and structure. */
export function lostInSfiles({ spec }: Plant, structure: Structure): string[] {
  const { loops = {}, bidirectional, backups, overrides = [] } = structure;
  const further = new Set([
    ...spec.inputs.map(({ name }) => name).filter((name) => !/\.(duty|reflux|boilup|cooling)$/.test(name)),
    ...spec.units.flatMap(({ name, uptake }) => (uptake ? `${name}.uptake` : [])),
  ]);
  const variables = Object.keys(loops);
  const compositions = variables.filter((variable) => variable.includes(".x."));
  const onInputs = variables.filter((variable) => further.has(loops[variable]));
  const objectives = spec.objectives.filter(({ name }) => variables.includes(name) && !onInputs.includes(name));
  const selected = [...furtherValves(backups), ...overrides].flatMap(({ variable, valve }) =>
    further.has(valve) ? variable : [],
  );
  return [
    "SFILES has no names, flows or volumes.",
    spec.components.length > 0 && "Components and reactions are left out, so a check of the string may differ.",
    ...sentenceListing(compositions, "Composition loops are written as AC, without their component:"),
    ...sentenceListing(onInputs, "Loops on inputs that are not streams are left out:"),
    ...sentenceListing(objectives, "Further objectives are written as XC at their valves:"),
    ...sentenceListing(selected, "Overrides and backups on inputs that are not streams are left out:"),
    overrides.length > 0 && "An override is written with H or L after its tag, as in LCH, and without its setpoint.",
    furtherValves(backups).length > 0 &&
      "A backup is written as a further signal from its controller, with a higher number.",
    bidirectional && "The min-selectors are left out; the loops are those that they start from.",
  ].filter((note) => typeof note === "string");
}
