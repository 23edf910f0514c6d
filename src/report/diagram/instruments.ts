/** A control structure as the instruments and signals of a P&ID, before any of them has a place. */
import { bidirectionalScheme, type Side } from "../../check/selectors.js";
import { cached } from "../../math/collections.js";
import type { Holdup, Plant } from "../../plant/model.js";
import type { Structure } from "../../plant/spec.js";
import { type Loop, wiringOf } from "../../plant/wiring.js";

/** A unit's variable, such as `level`; a stream's pipe; the space above a valve; or anywhere near one. */
export type Mount =
  | { unit: number; variable: string; paired?: Side }
  | { pipe: string }
  | { valve: string; selector?: boolean }
  | { near: string };

export interface Instrument {
  /** Such as `LC`. */
  code: string;
  /** A second line in the bubble. */
  note?: string;
  kind: "controller" | "tpm" | "set flow" | "transmitter" | "ratio" | "selector";
  mount: Mount;
  /** What it measures, as the plant file names it. */
  name: string;
  /** Set for the controller that a structure's `loops` name. */
  variable?: string;
  /** Shown above it, where its place does not tell what it measures. */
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

export function instrumentsOf(
  plant: Plant,
  structure: Structure,
  setpoints = new Map<string, Side>(),
): Instrumentation {
  const wiring = wiringOf(plant, structure);
  const { inventories = [] } = structure.bidirectional ? bidirectionalScheme(plant, structure) : {};
  const sides = new Map(inventories.map((inventory) => [inventory.variable, inventory]));
  const [instruments, signals]: [Instrument[], Signal[]] = [[], []];
  const drivers = new Map<string, Omit<Signal, "to">[]>();
  const drive = (from: Instrument, valve: string, override = false): Instrument => {
    instruments.push(from);
    cached(drivers, valve, () => []).push({ from, valve, override });
    return from;
  };

  for (const loop of wiring.loops) {
    const controller = controllerOf(plant, loop);
    const pair = sides.get(loop.name);
    const level = controller.code === "LC";
    const mounted = (paired?: Side): Mount =>
      pair?.high && pair.low ? { ...controller.mount, paired } : controller.mount;
    drive(
      {
        note: pair?.normal ?? (level ? setpoints.get(loop.name) : undefined),
        ...controller,
        mount: mounted(pair?.normal),
      },
      loop.valve,
    );
    const other = pair?.normal === "high" ? "low" : "high";
    const second = pair?.[other];
    if (second) drive({ ...controller, variable: undefined, note: other, mount: mounted(other) }, second.valve, true);
  }
  const transmitters = new Map<string, Instrument>();
  for (const [valve, ratio] of Object.entries(structure.ratios ?? {})) {
    const station = drive({ code: "FFC", kind: "ratio", mount: { valve }, name: valve }, valve);
    for (const name of [ratio.to, ...(ratio.plus ?? [])]) {
      const from = cached(
        transmitters,
        name,
        (): Instrument => ({ code: "FT", kind: "transmitter", mount: { pipe: name }, name }),
      );
      signals.push({ from, to: station, valve });
    }
  }
  const manual = new Set(structure.manual);
  const held = plant.flows.filter(
    ({ name, kind }) => kind === "valve" && !manual.has(name) && !drivers.get(name)?.some(({ override }) => !override),
  );
  for (const { name } of held) {
    if (name !== structure.tpm) drive({ code: "FC", kind: "set flow", mount: { valve: name }, name }, name);
  }
  if (structure.tpm !== undefined) {
    const valve = structure.tpm;
    // A loop on the valve's own flow is the TPM's controller already.
    const own = drivers.get(valve)?.find(({ from }) => from.kind === "controller" && "valve" in from.mount)?.from;
    if (own) own.kind = "tpm";
    else drive({ code: "FC", kind: "tpm", mount: { valve }, name: valve }, valve);
  }

  const selectors: Instrument[] = [];
  for (const [valve, inputs] of drivers) {
    const selector: Instrument = { code: "MIN", kind: "selector", mount: { valve, selector: true }, name: valve };
    const selects = inputs.length > 1 && inputs.some(({ override }) => override);
    if (selects) {
      selectors.push(selector);
      signals.push({ from: selector, to: valve, valve });
    }
    signals.push(...inputs.map((input) => ({ ...input, to: selects ? selector : valve })));
  }
  return { instruments: [...selectors, ...instruments, ...transmitters.values()], signals };
}
