/** The types and ports that a table leaves open, from the units' names and what their streams show. */

import type { Port, UnitType } from "../../../model/spec.js";
import type { ListKey } from "../../../units/definition.js";
import { connectionsOf } from "../../../units/table.js";
import { keyMatching } from "../../text.js";
import type { UnitData } from "../imported.js";
import { caveatOn, type Notes, noteOn } from "../imported.js";
import { IMPORTED_TYPES, PORT_OWNERS } from "../unit-types.js";
import { plain } from "./headers.js";
import { difference, type TableStream } from "./streams.js";
import { type ListedUnits, type TableType, TYPE_WORDS, typed } from "./units.js";

/** Words in a name, and the usual letters of a tag. */
const NAMES: Partial<Record<TableType, RegExp>> = {
  absorber: /^abs|absorber|scrub/,
  column: /^col|column|tower|^dist|^de\w+i[sz]er|rectif/,
  exchanger: /^(e|h|hx|he|hex|fehe)\d+[a-z]?$/,
  inline: /^(p|k|vlv|rcy)\d+[a-z]?$|^comp\d*$/,
  junction: /^(m|mx|sp?)\d+[a-z]?$/,
  reactor: /^r\d+[a-z]?$|^react/,
};
const TOP = /(?<![a-z])(top|dist|ov(er)?h(ea)?d|oh\b)|^d\d*$/i;
const BOTTOM = /(?<![a-z])(bot|btm|resid)|^b\d*$/i;

export function typeFromName(name: string): TableType | undefined {
  const word = plain(name);
  return (
    keyMatching(TYPE_WORDS, word.replace(/\d+[a-z]?$/, "")) ?? keyMatching(NAMES as Record<TableType, RegExp>, word)
  );
}

const isVapour = ({ phase }: TableStream): boolean => phase === "vapor";
const isLiquid = ({ phase }: TableStream): boolean => phase !== undefined && phase !== "vapor";
const separates = (outlets: TableStream[]): boolean => outlets.some((outlet) => difference(outlet, outlets[0]) > 0.01);

/** The outlets from the top down, where their names, temperatures or phases tell. */
function fromTheTop(outlets: TableStream[]): TableStream[] | undefined {
  const keys = [
    ({ name }: TableStream) => Number(BOTTOM.test(name)) - Number(TOP.test(name)),
    ({ temperature }: TableStream) =>
      outlets.every((outlet) => outlet.temperature !== undefined) ? (temperature as number) : 0,
    (outlet: TableStream) => -Number(isVapour(outlet)),
  ];
  const order = (a: TableStream, b: TableStream): number => keys.map((key) => key(a) - key(b)).find(Boolean) ?? 0;
  const sorted = outlets.toSorted(order);
  return order(sorted[0], sorted[sorted.length - 1]) < 0 ? sorted : undefined;
}

/** The type that a unit's outlets show. A flash's leave at one temperature, and a column's do not. */
function separatorType(name: string, inlets: TableStream[], outlets: TableStream[]): UnitType | undefined {
  if (outlets.length < 2) return undefined;
  if (typeFromName(name) === "absorber" && inlets.length > 1) return "absorber";
  const has = (phase: TableStream["phase"]): boolean => outlets.some((outlet) => outlet.phase === phase);
  const hasEnds = [TOP, BOTTOM].every((words) => outlets.some(({ name }) => words.test(name)));
  const spread = outlets.some(
    ({ temperature = Number.NaN }) => Math.abs(temperature - (outlets[0].temperature ?? Number.NaN)) > 1,
  );
  const isLevel = !spread && outlets.every(({ temperature }) => temperature !== undefined);
  const isTagged = /^[cdt]\d+[a-z]?$/.test(plain(name));
  if (
    typeFromName(name) === "column" ||
    (isTagged && hasEnds && !isLevel) ||
    (spread && separates(outlets) && (isTagged || hasEnds))
  )
    return "column";
  if (outlets.some(isVapour) && outlets.some(isLiquid)) return "flash";
  return (has("light") && has("heavy")) || (has("liquid") && (has("light") || has("heavy"))) ? "decanter" : undefined;
}

/** Gives ports to a unit's outlets where none has one. Returns false where their order had to be guessed. */
function setPorts(
  name: string,
  { type = "tank", condenser }: Partial<UnitData>,
  outlets: TableStream[],
  notes: Notes,
): boolean {
  const [upper, lower] = IMPORTED_TYPES[type].ports ?? [];
  const open = outlets.filter(({ from }) => !from?.port);
  if (!upper || open.length === 0) return true;
  const set = ({ from }: TableStream, port?: Port): void => void Object.assign(from ?? {}, { port });
  if (upper === "vapor" && open.some(({ phase }) => phase)) {
    const hasVapour = outlets.some(isVapour);
    for (const outlet of open) set(outlet, isVapour(outlet) || (!hasVapour && !outlet.phase) ? upper : lower);
    return true;
  }
  // The plant's reader then asks for the port.
  if (open.length < 2 || open.length < outlets.length) return true;
  const byLiquids = outlets.some(({ phase }) => phase === "light" || phase === "heavy");
  const weight = ({ phase }: TableStream): number => Number(phase === "heavy") - Number(phase === "light");
  const sorted = byLiquids ? outlets.toSorted((a, b) => weight(a) - weight(b)) : fromTheTop(outlets);
  const ordered = [...(sorted ?? outlets)];
  set(ordered.pop() as TableStream, lower);
  const vent = type === "column" && condenser !== false ? ordered.slice(0, 2).find(isVapour) : undefined;
  // A liquid distillate leaves the drum as cold as the vent does.
  const top = ordered.find(
    (outlet) => outlet !== vent && !((outlet.temperature ?? Number.NaN) > (vent?.temperature ?? Number.NaN) + 1),
  );
  const further = ordered.filter((outlet) => outlet !== vent && outlet !== top);
  for (const outlet of ordered)
    set(outlet, outlet === vent ? "vent" : outlet === top || type !== "column" ? upper : "side");
  const isSure =
    type === "column" && further.length === 1 && outlets.every(({ temperature }) => temperature !== undefined);
  caveatOn(
    notes,
    isSure ? [] : further,
    `Further outlets of ${name} are taken from its ${type === "column" ? "side" : upper} port:`,
    `Give each outlet its port under "From", as in ${name}.${lower}.`,
  );
  return sorted !== undefined;
}

/** Completes `listed` and the streams' ports. Returns the units whose types the table does not give. */
export function inferTypes(
  streams: TableStream[],
  listed: ListedUnits,
  isSimulated: boolean,
  notes: Notes,
): Set<string> {
  const around = connectionsOf(streams);

  const [shown, named, split, unordered, tanks, mixing]: string[][] = [[], [], [], [], [], []];
  const guessed = new Set<string>();
  for (const [name, unit] of listed.units) {
    const { inlets, outlets } = around(name);
    const ports = [...outlets.map(({ from }) => from?.port), ...inlets.map(({ to }) => to?.port), ...Object.keys(unit)];
    unit.type ??= ports.map((port) => PORT_OWNERS.get(port as ListKey)).find(Boolean) ?? (unit.reactions && "reactor");
    if (!unit.type) {
      guessed.add(name);
      const [byOutlets, byName] = [separatorType(name, inlets, outlets), isSimulated ? typeFromName(name) : undefined];
      const isSized = (unit.volume ?? unit.area) !== undefined;
      if (byOutlets) {
        unit.type = byOutlets;
        shown.push(`${name} (${byOutlets})`);
      } else if (
        separates(outlets) &&
        /^d\d+$/.test(plain(name)) &&
        isSimulated &&
        outlets[0].temperature === undefined
      ) {
        // BioSTEAM prints no temperatures, and by custom tags its distillation columns with a D.
        unit.type = "column";
        named.push(`${name} (column)`);
      } else if (separates(outlets)) {
        unit.type = "separator";
        split.push(name);
      } else if (
        byName === "reactor" ||
        (!isSized && (byName === "junction" || byName === "inline" || byName === "exchanger"))
      ) {
        unit.type = typed(listed, name, byName).type;
        named.push(`${name} (${byName === "reactor" ? byName : "no holdup"})`);
      } else {
        unit.type = "tank";
        (inlets.length > 1 &&
        inlets.length === outlets.length &&
        inlets.every(({ flow }) => flow && outlets.some((outlet) => outlet.flow === flow))
          ? mixing
          : tanks
        ).push(name);
      }
    }
    // A simulator's mixer or splitter, like a pump, has no valve of its own.
    if (isSimulated && unit.type === "junction") listed.inline.add(name);
    // A filter with one outlet is a piece of pipe.
    if (unit.type === "separator" && outlets.length < 2) unit.type = typed(listed, name, "inline").type;
    const gasPort = unit.type === "absorber" ? "vapor" : unit.reboiler === false ? "bottom" : undefined;
    for (const { to } of inlets.filter(isVapour)) if (to) to.port ??= gasPort;
    const holdsOnePhase =
      unit.type === "separator" || (guessed.has(name) && (unit.type === "tank" || unit.type === "reactor"));
    if (holdsOnePhase && outlets.length > 0 && outlets.every(isVapour) && !unit.phase) {
      unit.phase = "gas";
      shown.push(`${name} (gas)`);
      if (tanks.at(-1) === name) tanks.pop();
    }
    if (!setPorts(name, unit, outlets, notes) && unit.type !== "separator") unordered.push(name);
  }
  noteGuesses(notes, { shown, named, split, unordered, tanks, mixing });
  return guessed;
}

/** Says how the types were told. The lists are of units, by the kind of guess. */
function noteGuesses(notes: Notes, { shown, named, split, unordered, tanks, mixing }: Record<string, string[]>): void {
  const fix = "Give their types in a table of units.";
  noteOn(notes, tanks, "Units with no type are taken as liquid tanks:");
  noteOn(notes, shown, "Units with no type are told by their names and their outlets:");
  caveatOn(notes, named, "Units with no type are told by their names alone:", fix);
  caveatOn(notes, split, "Units whose outlets differ in composition are taken as separators, with one inventory:", fix);
  caveatOn(notes, mixing, "Units that could be exchangers are taken as tanks, in which their streams mix:", fix);
  caveatOn(
    notes,
    unordered,
    "The table does not show which outlet is the top one, so the first is taken:",
    'Add the port under "From", as in C1.top.',
  );
}
