/** The table of unit types, and the questions that the rest of the code asks of it. */
import { groupBy } from "../math/collections.js";
import type { DynamicKey } from "../model/dynamics.js";
import type { Unit, UnitTraits } from "../model/plant.js";
import type { Port, UnitType } from "../model/spec.js";
import { absorber } from "./absorber.js";
import { column } from "./column.js";
import { decanter } from "./decanter.js";
import type { Connections, Inventory, OwnInput, UnitDefinition, UnitShape } from "./definition.js";
import { exchanger } from "./exchanger.js";
import { flash } from "./flash.js";
import { junction } from "./junction.js";
import { reactor } from "./reactor.js";
import { separator } from "./separator.js";
import { tank } from "./tank.js";

export const UNIT_TYPES: Record<UnitType, UnitDefinition> = {
  tank,
  junction,
  reactor,
  flash,
  decanter,
  column,
  exchanger,
  absorber,
  separator,
};

export const UNIT_TYPE_NAMES = Object.keys(UNIT_TYPES) as UnitType[];

const NO_TRAITS: UnitTraits = {
  isPipe: false,
  hasSides: false,
  isCounterCurrent: false,
  isBuffer: false,
  hasProfile: false,
  hasEquilibrium: false,
};

export const traitsOf = (type: UnitType): UnitTraits => ({ ...NO_TRAITS, ...UNIT_TYPES[type].traits });

export const inventoriesOf = (unit: UnitShape): Inventory[] => UNIT_TYPES[unit.type].inventories(unit);

export const portsOf = (unit: UnitShape): Port[] =>
  inventoriesOf(unit).flatMap(({ port, draws = [] }) => (port ? [port, ...draws] : draws));

/** Returns the streams of a unit, by its name. */
export function connectionsOf<Stream extends Partial<Record<"from" | "to", { unit: string }>>>(
  streams: Stream[],
): (unit: string) => Record<keyof Connections, Stream[]> {
  const [inlets, outlets] = [groupBy(streams, ({ to }) => to?.unit), groupBy(streams, ({ from }) => from?.unit)];
  return (unit) => ({ inlets: inlets.get(unit) ?? [], outlets: outlets.get(unit) ?? [] });
}

export const ownInputsOf = (unit: UnitShape): OwnInput[] => UNIT_TYPES[unit.type].ownInputs?.(unit) ?? [];

/** The unit's controlled variables other than compositions, after its name and a dot. */
export function variablesOf(unit: UnitShape): string[] {
  const inventories: string[] = inventoriesOf(unit).map(({ variable }) => variable);
  return traitsOf(unit.type).hasProfile ? [...inventories, "profile"] : inventories;
}

/** The dynamic parameters that a unit's equations use, other than its size. */
export const dynamicKeysOf = (unit: Unit): DynamicKey[] => UNIT_TYPES[unit.type].dynamicKeys?.(unit) ?? [];
