/** What each DWSIM unit operation is to inventory control. */
import { tidy } from "../../../math/arithmetic.js";
import { largest, sum } from "../../../math/collections.js";
import type { Port } from "../../../model/spec.js";
import { keyMatching } from "../../text.js";
import { type Item, junction, type Link } from "../flowsheet/lines.js";
import { caveatOn, type Notes, noteOn, type UnitData } from "../imported.js";
import { DRY } from "../steady-state.js";
import { all, isTrue, numberIn, textAt } from "../xml.js";
import { type DwsimObject, isStream } from "./objects.js";

/** DWSIM's types of object, by what each is read as. */
const OBJECT_TYPES = {
  valve: /^Valve$/,
  machine: /^(Pump|Compressor|Expander|CompressorExpander)$/,
  heater: /^(Heater|Cooler|HeaterCooler|AirCooler2|HeatExchanger)$/,
  pipe: /^(Pipe|OrificePlate|OT_Recycle)$/,
  tee: /^(NodeIn|NodeOut|Mixer|Splitter)$/,
  tank: /^Tank$/,
  reactor: /^RCT_/,
  column: /^((Distillation|Shortcut|Absorption)Column|(Reboiled|Refluxed)Absorber)$/,
  drum: /^(TP)?Vessel$/,
  separator: /^(ComponentSeparator|SolidSeparator|Filter)$/,
};
type Kind = keyof typeof OBJECT_TYPES;
const VESSELS = new Set<Kind | undefined>(["tank", "reactor", "column", "drum", "separator"]);

const kindOf = ({ type, chemSep }: DwsimObject): Kind | undefined =>
  chemSep ? (chemSep.isColumn ? "column" : "drum") : keyMatching(OBJECT_TYPES, type);

export interface Equipment {
  items: Item[];
  links: Link[];
  itemOf: Map<DwsimObject, Item>;
  objectOf: Map<Item, DwsimObject>;
}

type End = DwsimObject["inlets"][number];
const flowOf = ({ object }: End): number => object.state?.massFlow ?? 0;
const isVapour = ({ object }: End): boolean => (object.state?.vapourFraction ?? 0) > 0.5;
export const isReactor = (object: DwsimObject): boolean => kindOf(object) === "reactor";
const isDry = (end: End, { inlets }: DwsimObject): boolean =>
  (end.object.state?.massFlow ?? Infinity) < DRY * sum(inlets.map(flowOf));

/** The largest difference in any mass fraction. */
function distance(a: End, b: End): number {
  const fractions = [...(a.object.state?.massFractions ?? [])];
  return largest(fractions.map(([name, x]) => Math.abs(x - (b.object.state?.massFractions.get(name) ?? x))));
}

/** Whether each inlet leaves unchanged by the outlet of the same number, as in an exchanger. */
function keepsSidesApart({ type, inlets, outlets }: DwsimObject): boolean {
  if (type === "HeatExchanger") return true;
  const passes = (inlet: End): boolean =>
    outlets.some(
      (outlet) =>
        outlet.port === inlet.port &&
        Math.abs(flowOf(outlet) - flowOf(inlet)) < 1e-6 * flowOf(inlet) &&
        distance(inlet, outlet) < 1e-6,
    );
  return inlets.length > 1 && inlets.length === outlets.length && inlets.every(passes);
}

/** A column's distillate, overhead vapour and bottoms. ChemSep's ports have no fixed order, so temperatures tell. */
function productsOf(column: DwsimObject, outlets: End[], notes: Notes): (End | undefined)[] {
  if (column.chemSep) {
    const warmth = ({ object }: End): number => object.state?.temperature ?? 0;
    if (!outlets.every(warmth)) {
      const message = `${column.tag} is not solved, so its first outlet is taken as the top and its last as the bottom.`;
      notes.caveats.push({ message, fix: "Solve the flowsheet, and save it again." });
    }
    const sorted = outlets.toSorted((a, b) => warmth(a) - warmth(b));
    const bottom = sorted.pop();
    if (column.chemSep.isTotalCondenser) return [sorted[0], undefined, bottom];
    const heads = sorted.filter((end, i) => i === 0 || (warmth(end) > 0 && warmth(end) < warmth(sorted[0]) + 0.1));
    return [heads.find((end) => !isVapour(end)), heads.find(isVapour), bottom];
  }
  const entries = all(column.settings, "MaterialStreams", "MaterialStream");
  const roleOf = ({ object, port }: End): string => {
    const entry = entries.find((entry) => (textAt(entry, "StreamID") || entry.attributes.ID) === object.id);
    return textAt(entry, "StreamBehavior") || { 0: "Distillate", 1: "BottomsLiquid", 9: "OverheadVapor" }[port] || "";
  };
  const [top, vent, bottom] = ["Distillate", "OverheadVapor", "BottomsLiquid"].map((role) =>
    outlets.find((outlet) => roleOf(outlet) === role),
  );
  return !vent && textAt(column.settings, "CondenserType") === "Full_Reflux"
    ? [undefined, top, bottom]
    : [top, vent, bottom];
}

/** A column and the port of each outlet. With neither a condenser nor a reboiler it is an absorber. */
function columnOf(column: DwsimObject, outlets: End[], notes: Notes): { unit: UnitData; ports: Port[] } {
  const { settings, tag, type } = column;
  const is = (variant: string): boolean => type === variant || isTrue(textAt(settings, variant));
  const [reboiled, refluxed] = [is("ReboiledAbsorber"), is("RefluxedAbsorber")];
  const {
    hasCondenser,
    hasReboiler,
    refluxRatio = 0,
  } = column.chemSep ?? {
    hasCondenser: refluxed || (!reboiled && type !== "AbsorptionColumn"),
    hasReboiler: reboiled || (!refluxed && type !== "AbsorptionColumn"),
    refluxRatio: numberIn(textAt(settings, "RefluxRatio") || textAt(settings, "m_refluxratio")),
  };
  if (!hasCondenser && !hasReboiler) return separatorOf(column, outlets);
  const [top, vent, bottom] = productsOf(column, outlets, notes);
  const ports = outlets.map((outlet): Port => {
    if (outlet === bottom) return "bottom";
    if (outlet === top || outlet === vent) return outlet === top || !hasCondenser ? "top" : "vent";
    return "side";
  });
  const draws = outlets.filter((_, i) => ports[i] === "side");
  caveatOn(
    notes,
    draws.length > 1 || draws.some(isVapour) ? draws.map(({ object }) => object.tag) : [],
    `The side draws of ${tag} are taken as liquid from one tray:`,
    "Check by hand any loop that uses one.",
  );
  const unit: UnitData = { type: "column" };
  if (!hasCondenser) unit.condenser = false;
  else if (!hasReboiler) unit.reboiler = false;
  else if (refluxRatio > 0) unit.refluxRatio = tidy(refluxRatio, 4);
  return { unit, ports };
}

/** A unit that parts its feed, and the port of each outlet. */
function separatorOf(object: DwsimObject, outlets: End[]): { unit: UnitData; ports: Port[] } {
  const wet = outlets.filter((outlet) => !isDry(outlet, object));
  // Where the phases do not tell, the first port is the top one, but a CSTR has its liquid first.
  const byPhase = wet.some(isVapour) && !wet.every(isVapour);
  const byPort = (end: End): boolean =>
    object.type === "RCT_CSTR" ? end.port === 1 : end === outlets[0] && end.port !== 1;
  const isTop = byPhase ? isVapour : byPort;
  const kind = kindOf(object);
  if (!byPhase && (kind === "separator" || !kind)) {
    const unit: UnitData = { type: "separator", ...(wet.every(isVapour) && { phase: "gas" }) };
    return { unit, ports: outlets.map((_, i) => (i === 0 ? "overflow" : "underflow")) };
  }
  const allLiquid = wet.length > 1 && wet.every((end) => flowOf(end) > 0 && end.object.state?.vapourFraction === 0);
  if (allLiquid && wet.length === outlets.length && !isReactor(object)) {
    const density = ({ object }: End): number => object.state?.density ?? 0;
    const heaviest = outlets.reduce((best, end) => (density(end) >= density(best) ? end : best));
    return { unit: { type: "decanter" }, ports: outlets.map((end) => (end === heaviest ? "heavy" : "light")) };
  }
  const ports = outlets.map((end): Port => (isTop(end) ? "vapor" : "liquid"));
  return { unit: { type: kind === "column" ? "absorber" : "flash" }, ports };
}

/** The units that no feed reaches. */
function closedCircuits(objects: DwsimObject[]): Set<DwsimObject> {
  const fed = new Set(objects.filter(({ inlets }) => inlets.length === 0));
  for (const { outlets, inlets, type } of fed) {
    for (const outlet of type === "HeatExchanger" && inlets.length > 0 ? [] : outlets) {
      fed.add(outlet.object);
      if (outlet.object.type !== "HeatExchanger") continue;
      const side = outlet.object.inlets.find(({ object }) => object.outlets === outlets)?.port;
      for (const { port, object } of outlet.object.outlets) if (port === side) fed.add(object);
    }
  }
  return new Set(objects.filter((object) => !fed.has(object)));
}

/** Adds an item for an object, joined to its streams. `ports` go with the outlets. */
function add(
  equipment: Equipment,
  object: DwsimObject,
  item: Omit<Item, "name"> & { name?: string },
  inlets: End[] = [],
  outlets: End[] = [],
  ports: Port[] = [],
): Item {
  const { items, links, itemOf, objectOf } = equipment;
  const added = { name: object.tag, place: object.place, ...item };
  items.push(added);
  objectOf.set(added, object);
  if (!itemOf.has(object)) itemOf.set(object, added);
  // In counter-current a gas enters at the foot.
  const gasPort = item.unit?.type === "absorber" ? "vapor" : item.unit?.reboiler === false ? "bottom" : undefined;
  for (const inlet of inlets)
    links.push({ from: itemOf.get(inlet.object) as Item, to: added, toPort: isVapour(inlet) ? gasPort : undefined });
  for (const [i, outlet] of outlets.entries())
    links.push({ from: added, fromPort: ports[i], to: itemOf.get(outlet.object) as Item });
  return added;
}

/** A closed circuit keeps its charge in its condenser and evaporator, unless a vessel follows. */
function chargeBetween([inlet]: End[], [outlet]: End[], closed: Set<DwsimObject>): UnitData | undefined {
  const [before, after] = [inlet, outlet].map((end) => end?.object.state?.vapourFraction);
  if (before === undefined || after === undefined || !closed.has(outlet.object)) return undefined;
  const next = outlet.object.outlets[0]?.object.type;
  if (Math.abs(after - before) < 0.3 || (after > 0.01 && after < 0.99) || /Tank|Vessel/.test(next ?? ""))
    return undefined;
  return after > 0.5 ? { type: "tank", phase: "gas" } : { type: "tank" };
}

/** A knock-out drum needs its drain even when nothing condenses; any other dry outlet is only there to be solved. */
function outletsInUse(object: DwsimObject, drawn: End[]): End[] {
  const wet = drawn.filter((end) => !isDry(end, object));
  if (wet.length === 0) return drawn;
  const needed = drawn.filter(
    (end) => wet.includes(end) || (kindOf(object) === "drum" && end.port < 2 && wet.length < 2),
  );
  const feedsUnit = ({ object: { outlets } }: End): boolean =>
    outlets.some(({ object: next }) => !(kindOf(next) === "tee" && next.inlets.some((other) => flowOf(other) > 0)));
  return [...needed, ...drawn.filter((end) => !needed.includes(end) && feedsUnit(end))];
}

function addVessel(equipment: Equipment, object: DwsimObject, inlets: End[], outlets: End[], notes: Notes): Item {
  const kind = kindOf(object);
  const addUnit = (unit: UnitData, ports?: Port[], ends = outlets): Item =>
    add(equipment, object, { role: "node", unit }, inlets, ends, ports);
  if (kind === "column") {
    const { unit, ports } = columnOf(object, outlets, notes);
    return addUnit(unit, ports);
  }
  if (kind === "tank" || outlets.length < 2) {
    const isGas = outlets.length > 0 && outlets.every(isVapour);
    return addUnit({ type: kind === "reactor" ? "reactor" : "tank", ...(isGas && { phase: "gas" }) });
  }
  const { unit, ports } = separatorOf(object, outlets);
  const liquids = outlets.filter((_, i) => ports[i] === "liquid");
  if (liquids.length < 2 || kind !== "drum") return addUnit(unit, ports);
  const flash = addUnit(
    unit,
    ["vapor"],
    outlets.filter((end) => !liquids.includes(end)),
  );
  const settler = separatorOf(object, liquids);
  const ownPorts =
    settler.unit.type === "decanter" ? settler.ports : liquids.map((_, i): Port => (i ? "heavy" : "light"));
  const name = `${object.tag} liquids`;
  const decanter = add(equipment, object, { name, role: "node", unit: { type: "decanter" } }, [], liquids, ownPorts);
  equipment.links.push({ from: flash, fromPort: "liquid", to: decanter });
  notes.assumed.push(`${object.tag} has three phases: it is read as a flash that drains freely into ${name}.`);
  return flash;
}

/** By its type, or else by its streams. */
function readingOf(
  object: DwsimObject,
  inlets: End[],
  outlets: End[],
): "an exchanger" | "a separator" | "a tee" | "a pipe" {
  const kind = kindOf(object);
  if (VESSELS.has(kind)) return "a separator";
  if (kind !== "tee") {
    if (keepsSidesApart(object)) return "an exchanger";
    const separates = outlets.some((end) => !isDry(end, object) && distance(end, outlets[0]) > 1e-3);
    if (separates || (outlets.some(isVapour) && !outlets.every(isVapour))) return "a separator";
  }
  return Math.max(inlets.length, outlets.length) > 1 ? "a tee" : "a pipe";
}

export function equipmentOf(objects: DwsimObject[], notes: Notes): Equipment {
  const equipment: Equipment = { items: [], links: [], itemOf: new Map(), objectOf: new Map() };
  const itemOf = (object: DwsimObject): Item => equipment.itemOf.get(object) as Item;
  const closed = closedCircuits(objects);
  const [unknown, loose, holding]: string[][] = [[], [], []];
  const dry = new Set<Item>();

  function addInLine(object: DwsimObject, inlets: End[], outlets: End[], exchanger?: string): void {
    const kind = kindOf(object);
    const heats = kind === "heater" || exchanger !== undefined;
    const unit = heats ? chargeBetween(inlets, outlets, closed) : undefined;
    if (unit) holding.push(object.tag);
    const role = unit ? "node" : kind === "valve" || kind === "machine" ? kind : "passive";
    const [before, after] = [inlets, outlets].map((ends) => ends[0]?.object.state?.temperature ?? Number.NaN);
    const side = before > after ? "hot" : before < after ? "cold" : undefined;
    add(equipment, object, { role, unit, heats, exchanger, side }, inlets, outlets);
  }

  for (const object of objects.filter(isStream)) {
    if (object.inlets.length + object.outlets.length === 0) loose.push(object.tag);
    else add(equipment, object, { role: "label" });
  }
  for (const object of objects) {
    const { type, tag } = object;
    const [inlets, outlets] = [object.inlets, object.outlets].map((ends) =>
      ends.filter((end) => isStream(end.object)).sort((a, b) => a.port - b.port),
    );
    if (isStream(object)) {
      for (const end of outlets) equipment.links.push({ from: itemOf(object), to: itemOf(end.object) });
      continue;
    }
    if (inlets.length + outlets.length === 0) {
      if (kindOf(object)) loose.push(tag);
      continue;
    }
    const reading = readingOf(object, inlets, outlets);
    if (reading === "an exchanger") {
      for (const port of new Set([...inlets, ...outlets].map((end) => end.port))) {
        const side = (ends: End[]): End[] => ends.filter((end) => end.port === port);
        addInLine(object, side(inlets), side(outlets), object.id);
      }
    } else if (reading === "a separator") {
      const used = outletsInUse(object, outlets);
      for (const end of outlets) if (!used.includes(end)) dry.add(itemOf(end.object));
      addVessel(equipment, object, inlets, used, notes);
    } else if (reading === "a tee") add(equipment, object, junction(tag, object.place), inlets, outlets);
    else addInLine(object, inlets, outlets);
    const ownType = (type === "External" && textAt(object.settings, "Type").split(".").at(-1)) || type;
    if (!kindOf(object)) unknown.push(`${tag} (${ownType}) as ${reading}`);
  }
  equipment.items = equipment.items.filter((item) => !dry.has(item));
  equipment.links = equipment.links.filter(({ from }) => !dry.has(from));
  caveatOn(
    notes,
    unknown,
    "Units of unknown type are treated by their connections:",
    "Correct their types in the imported plant file.",
  );
  noteOn(notes, [...dry], "Outlets with no flow are left out:");
  noteOn(notes, loose, "Objects that are joined to nothing are left out:");
  noteOn(notes, holding, "A closed circuit is taken to keep its charge where the phase changes:");
  return equipment;
}
