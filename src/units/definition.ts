/** What a module must say about its type of unit. */
import type { Arithmetic } from "../math/arithmetic.js";
import type { UnitEquations } from "../model/builder.js";
import type { DynamicKey } from "../model/dynamics.js";
import type { OperatingPoint, OwnInputName, Pairings, Plant, SizeKey, Unit, UnitTraits } from "../model/plant.js";
import type { Port, StreamSpec, UnitSpec } from "../model/spec.js";

/** The settings that decide which inventories and own inputs a unit has. */
export type UnitShape = Pick<UnitSpec, "type" | "phase" | "duty" | "condenser" | "reboiler" | "outlets" | "uptake">;

export const hasLists = ({ lists }: UnitSpec): boolean => Object.values(lists).some((list) => list.length > 0);

/** The streams of one unit. */
export interface Connections {
  inlets: StreamSpec[];
  outlets: StreamSpec[];
}

/** Keys and streams that cannot go together, with the place in the file to correct. */
export interface UnitFault {
  path: string[];
  cause: string;
  remedy: string;
}

export interface Inventory {
  /** The controlled variable, after the unit's name and a dot. */
  variable: "level" | "pressure" | "hotPressure" | "coldPressure" | "interface" | "drum" | "sump";
  /** Where streams join it. The key of the same name lists its components. */
  port?: Port;
  /** Further ports that drain it, each with a list of its own. */
  draws?: Port[];
  /** The key that gives its volume. A pipe or a vapour space has none. */
  sizeKey?: SizeKey;
  /** Its share of that volume, where it is not the whole. */
  volumeShare?: number;
  /** The port whose list applies here when this port has none. */
  listFrom?: Port;
}

/** A flow inside a unit that can be manipulated, between the inventories behind two ports. */
export interface OwnInput {
  name: OwnInputName;
  from: Port;
  to: Port;
  /** Whether it runs the other way where streams leave its source and none enters it. */
  reversible?: boolean;
  pairings(unit: UnitSpec): Pairings;
}

/** A unit's streams at the nominal point, by mass, in the arithmetic in which that point is being worked out. */
export interface NominalStreams {
  arithmetic: Arithmetic;
  entering(port: Port): number;
  leaving(port: Port): number;
  /**
   * A flow that the balances leave open. In floating point it is the estimate, which multiplies by `guess` whatever the
   * file does not give. In exact arithmetic it is a generic value.
   */
  assume(estimate: (guess: number) => number): number;
}

/** Something that the model takes for granted about some units, and tells the user. */
export interface UnitAssumption {
  appliesTo(unit: Unit): boolean;
  sentence(names: string): string;
}

export interface UnitDefinition {
  /** Its keys in the plant file, beside `type` and the settings that every unit takes. */
  keys: readonly UnitKey[];
  /** Those left out are false. */
  traits?: Partial<UnitTraits>;
  /** From the top down. The last is the bulk: reactions run there, and it keeps what has no port. */
  inventories(unit: UnitShape): Inventory[];
  /** The ports whose inventories an inlet feeds, where that is not just the port that it names. */
  entry?(unit: UnitSpec, inlet: StreamSpec, connections: Connections): Port[] | undefined;
  faults?(unit: UnitSpec, connections: Connections): UnitFault[];
  /** What its streams imply where the file is silent, with the sentences that tell the user. */
  implied?(
    unit: UnitSpec,
    connections: Connections,
  ): { settings: Partial<UnitSpec>; assumptions: string[] } | undefined;
  ownInputs?(unit: UnitShape): OwnInput[];
  /** The nominal flows of the own inputs, where the unit has one balance and so the plant's balances do not give them. */
  nominalInputs?(unit: Unit, streams: NominalStreams): Partial<Record<OwnInputName, number>>;
  /** What is impossible at the nominal point. */
  nominalFaults?(unit: Unit, plant: Pick<Plant, "holdups" | "flows">, point: OperatingPoint): UnitFault[];
  assumptions?: UnitAssumption[];
  /** The dynamic parameters that its equations use, other than its size. */
  dynamicKeys?(unit: Unit): DynamicKey[];
  equations: UnitEquations;
}

/** The ports that take a list of components. */
export const LIST_KEYS = [
  "vapor",
  "liquid",
  "light",
  "heavy",
  "vent",
  "top",
  "bottom",
  "side",
  "overflow",
  "underflow",
] as const;
export type ListKey = (typeof LIST_KEYS)[number];

/** A type's own keys in the plant file. */
export type UnitKey = ListKey | SizeKey | keyof UnitSpec | "orders";
