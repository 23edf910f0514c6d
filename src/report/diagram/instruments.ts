/** A control structure as the instruments and signals of a P&ID, before any of them has a place. */

import { takeoversOf } from "../../check/takeovers.js";
import { cached, groupBy, unique } from "../../math/collections.js";
import type { Holdup, Plant } from "../../model/plant.js";
import type { Structure } from "../../model/spec.js";
import { cascadeOf } from "../../plant/cascades.js";
import { otherSide, type Side } from "../../structure/setpoints.js";
import { type Controlled, controlledVariable } from "../../structure/variables.js";
import { everyLoop, isValveOf, type Loop, wiringOf } from "../../structure/wiring.js";

/** Where an instrument belongs: at a unit's variable such as `level`, on a pipe, above a valve, or anywhere near one. */
export type Mount =
  { unit: number; variable: string; paired?: Side } | { pipe: string } | { valve: string } | { near: string };

export interface Instrument {
  /** Such as `LC`. */
  code: string;
  /** A second line in the bubble. */
  note?: string;
  kind: "controller" | "tpm" | "set flow" | "transmitter" | "ratio" | "selector" | "sum";
  mount: Mount;
  /** What it measures, as the plant file names it. */
  name: string;
  /** Set for the controller that a structure's `loops` name. */
  variable?: string;
  /** Shown with it, where its place does not tell what it measures. */
  caption?: string;
}

export interface Signal {
  from: Instrument;
  /** An instrument, or a valve by its name. */
  to: Instrument | string;
  /** The valve that it moves in the end. */
  valve: string;
  /** Not selected in normal operation. */
  override?: boolean;
  /** It moves another controller's setpoint. */
  setpoint?: boolean;
}

export interface Instrumentation {
  instruments: Instrument[];
  signals: Signal[];
}

export const mountOf = (plant: Plant, { unit, variable }: Holdup): Mount => ({
  unit,
  variable: variable.slice(plant.units[unit].name.length + 1),
});

/** ISA 5.1's first letters, with C for composition as in the papers, and X for anything else. */
const LETTERS: [RegExp, string][] = [
  [/temp/i, "T"],
  [/press/i, "P"],
  [/compos|purity|conc/i, "C"],
];

function controllerOf(plant: Plant, { name, variable, valve }: Loop): Instrument {
  const base = { kind: "controller", name, variable: name } as const;
  switch (variable.kind) {
    case "inventory": {
      const code = variable.holdup.kind === "level" ? "LC" : "PC";
      return { ...base, code, mount: mountOf(plant, variable.holdup) };
    }
    case "profile":
      return { ...base, code: "TC", mount: { unit: variable.unit.id, variable: "quality" } };
    case "flow": {
      const mount = variable.flow.name === valve ? { valve } : { pipe: variable.flow.name };
      return { ...base, code: name.endsWith(".pressure") ? "PC" : "FC", mount };
    }
    case "objective": {
      const letter = LETTERS.find(([word]) => word.test(name))?.[1] ?? "X";
      return { ...base, code: `${letter}C`, mount: { near: valve }, caption: name };
    }
    default: {
      const { place, component } = variable;
      const unit = "holdup" in place ? place.holdup.unit : "unit" in place ? place.unit.id : -1;
      const mount = "flow" in place ? { pipe: place.flow.name } : { unit, variable: "quality" };
      const label = plant.components[component];
      const short = label.length <= 3 && !("holdup" in place && place.holdup.port);
      return { ...base, code: "CC", mount, ...(short ? { note: label } : { caption: "flow" in place ? label : name }) };
    }
  }
}

/** A signal on its way to a valve, before it is known what else drives that valve. */
interface ValveSignal extends Omit<Signal, "to"> {
  /** The block in which a backup or an override meets the valve's other signals. */
  through?: keyof typeof BLOCKS;
}

/** In the order in which a signal passes them. */
const BLOCKS = { sum: "Σ", max: "MAX", min: "MIN" };

/** By variable, its loop's controller; and a signal for each backup, override and controller in parallel. */
function controllersOf(
  plant: Plant,
  structure: Structure,
  setpoints: Map<string, Side>,
): { controllers: Map<string, Instrument>; further: ValveSignal[] } {
  const wiring = wiringOf(plant, structure);
  const controllers = new Map(
    everyLoop(wiring).map((loop): [string, Instrument] => {
      const controller = controllerOf(plant, loop);
      return [loop.name, { note: controller.code === "LC" ? setpoints.get(loop.name) : undefined, ...controller }];
    }),
  );
  const another = (name: string, valve: string): Instrument => ({
    ...controllerOf(plant, { name, valve, variable: controlledVariable(plant, name) as Controlled }),
    variable: undefined,
  });
  // A component's name in the bubble moves up to the caption, to make room.
  const noted = (instrument: Instrument, note: string): Partial<Instrument> =>
    instrument.code === "CC" ? { note, caption: instrument.caption ?? instrument.note } : { note };
  const further = takeoversOf(plant, structure).map(({ kind, variable, limit, valve, selector }): ValveSignal => {
    const own = controllers.get(variable);
    const role = wiring.roles[plant.flowByName.get(valve)?.id ?? -1]?.kind;
    const isAdded = kind === "backup" && role !== "loop" && valve !== structure.tpm;
    const signal = { valve, override: true, through: isAdded ? "sum" : selector } as const;
    if (own && (kind === "backup" || structure.splitRange))
      return { ...signal, from: Object.assign(own, noted(own, "split")) };
    const from = another(variable, valve);
    if (own && kind === "bidirectional") {
      Object.assign(own, { note: otherSide(limit), mount: { ...own.mount, paired: otherSide(limit) } });
      from.mount = { ...from.mount, paired: limit } as Mount;
    }
    return { ...signal, from: { ...from, ...noted(from, limit) } };
  });
  const parallel = Object.entries(structure.parallel ?? {}).flatMap(([name, valves]) =>
    valves.map((valve) => ({ from: another(name, valve), valve })),
  );
  // A backup that acts at both limits is one signal.
  const isFirst = ({ from, valve }: ValveSignal, at: number): boolean =>
    from.note !== "split" || further.findIndex((other) => other.from === from && other.valve === valve) === at;
  return { controllers, further: [...further.filter(isFirst), ...parallel] };
}

const onValve = (code: string, kind: Instrument["kind"], valve: string): Instrument => ({
  code,
  kind,
  mount: { valve },
  name: valve,
});

/** Adds the TPM's flow controller. A loop in which the TPM holds another flow, by PI or by MPC, gives it its setpoint. */
function addTpm(plant: Plant, { tpm: valve, mpc }: Structure, drives: ValveSignal[], signals: Signal[]): void {
  if (valve === undefined) return;
  const holdsFlow = ({ variable }: Instrument): boolean =>
    variable !== undefined && controlledVariable(plant, variable)?.kind === "flow";
  const drive = drives.find((one) => one.valve === valve && holdsFlow(one.from));
  const tpm = onValve("FC", "tpm", valve);
  if (!drive) drives.push({ from: tpm, valve });
  else if ("valve" in drive.from.mount) drive.from.kind = "tpm";
  else {
    const master = mpc ? { ...drive.from, code: "MPC" } : drive.from;
    signals.push({ from: master, to: tpm, valve });
    drive.from = tpm;
    for (const { from: to, valve } of drives.filter(({ from }) => mpc?.setpoints?.includes(from.variable ?? "")))
      signals.push({ from: master, to, valve, setpoint: true });
  }
}

/** Leads the signals of one valve through its blocks, and returns those, the nearest to the valve first. */
function addBlocks(valve: string, inputs: ValveSignal[], signals: Signal[]): Instrument[] {
  const used = Object.entries(BLOCKS).filter(
    ([how]) => inputs.length > 1 && inputs.some(({ through }) => through === how),
  );
  const blocks = new Map(used.map(([how, code]) => [how, onValve(code, "selector", valve)]));
  const chain = [...blocks.values()];
  signals.push(...chain.map((from, at) => ({ from, to: chain[at + 1] ?? valve, valve })));
  signals.push(
    ...inputs.map(({ through, ...input }) => ({ ...input, to: blocks.get(through ?? "") ?? chain[0] ?? valve })),
  );
  return chain.reverse();
}

export function instrumentsOf(
  plant: Plant,
  structure: Structure,
  setpoints = new Map<string, Side>(),
): Instrumentation {
  const { controllers, further } = controllersOf(plant, structure, setpoints);
  const drives: ValveSignal[] = [];
  const signals: Signal[] = [];
  const ratios = new Map(Object.keys(structure.ratios ?? {}).map((valve) => [valve, onValve("FFC", "ratio", valve)]));
  const furtherOf = groupBy(further, ({ from }) => from.name);
  for (const [name, from] of controllers) {
    const { inner, valve = "", trims } = cascadeOf(structure, name, isValveOf(plant));
    const to = inner.length > 0 ? controllers.get(inner[0]) : trims ? ratios.get(valve) : undefined;
    if (to) signals.push({ from, to, valve });
    else drives.push({ from, valve });
    drives.push(...(furtherOf.get(name) ?? []));
  }
  drives.push(...further.filter(({ from }) => !controllers.has(from.name)));
  const transmitters = new Map<string, Instrument>();
  const measure = (name: string, to: Instrument): void => {
    const from = cached(transmitters, name, () => ({ ...onValve("FT", "transmitter", name), mount: { pipe: name } }));
    signals.push({ from, to, valve: to.name });
  };
  for (const [valve, { to, plus = [] }] of Object.entries(structure.ratios ?? {})) {
    const from = ratios.get(valve) as Instrument;
    drives.push({ from, valve });
    for (const name of [to, ...plus]) measure(name, from);
  }
  addTpm(plant, structure, drives, signals);
  for (const [valve, leader] of Object.entries(structure.feedforward ?? {})) {
    const drive = drives.find((one) => one.valve === valve && !one.override);
    if (!drive) continue;
    const sum = onValve("Σ", "sum", valve);
    signals.push({ ...drive, to: sum });
    measure(leader, sum);
    drive.from = sum;
  }
  const busy = new Set([
    ...(structure.manual ?? []),
    // A shut valve has no flow to hold, and waits for its backup or override alone.
    ...drives
      .filter(
        ({ override, valve, through }) =>
          !override || (through !== "min" && plant.flowByName.get(valve)?.nominal === 0),
      )
      .map(({ valve }) => valve),
  ]);
  for (const { name, kind } of plant.flows) {
    if (kind === "valve" && !busy.has(name)) drives.push({ from: onValve("FC", "set flow", name), valve: name });
  }

  const selectors = [...groupBy(drives, ({ valve }) => valve)].flatMap(([valve, inputs]) =>
    addBlocks(valve, inputs, signals),
  );
  return { instruments: unique([...selectors, ...signals.map(({ from }) => from)]), signals };
}

/** Functions of signals are drawn as boxes, and the rest as bubbles. */
export const isBlock = (kind: Instrument["kind"]): boolean => kind === "selector" || kind === "sum";
