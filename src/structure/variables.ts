/** What the name of a controlled variable stands for. */
import type { Flow, Holdup, Plant, Unit } from "../model/plant.js";
import type { ObjectiveSpec } from "../model/spec.js";
import { endsOf, isExternal } from "../plant/topology.js";

/** Where a composition is measured: in a stream, behind one port, or in a unit as a whole. */
export type Place = { flow: Flow } | { holdup: Holdup } | { unit: Unit };

/** What a controlled variable's name stands for. */
export type Controlled =
  | { kind: "inventory"; holdup: Holdup }
  | { kind: "profile"; unit: Unit }
  | { kind: "composition"; component: number; place: Place }
  /** A flow, or the pressure beyond a feed's or product's valve, which fixes that flow. */
  | { kind: "flow"; flow: Flow }
  | { kind: "objective"; objective: ObjectiveSpec };

function placeNamed(plant: Plant, name: string): Place | undefined {
  const [unit, flow] = [plant.unitByName.get(name), plant.flowByName.get(name)];
  if (unit) return unit.holdups.length === 1 ? { holdup: plant.holdups[unit.holdups[0]] } : { unit };
  if (flow) return { flow };
  const holdup = plant.holdups.find((candidate) => candidate.name === name);
  if (holdup) return { holdup };
  const drawn = plant.flows.find(
    ({ from, draw }) => draw && `${plant.units[plant.holdups[from].unit].name}.${draw}` === name,
  );
  return drawn && { flow: drawn };
}

export function controlledVariable(plant: Plant, name: string): Controlled | undefined {
  const holdup = plant.holdupByVariable.get(name);
  if (holdup) return { kind: "inventory", holdup };
  const objective = plant.spec.objectives.find((candidate) => candidate.name === name);
  if (objective) return { kind: "objective", objective };

  const dot = name.lastIndexOf(".");
  const [owner, quantity] = [name.slice(0, dot), name.slice(dot + 1)];
  const [unit, flow] = [plant.unitByName.get(owner), plant.flowByName.get(owner)];
  if (quantity === "profile" && unit?.hasProfile) return { kind: "profile", unit };
  if (flow && (quantity === "flow" || (quantity === "pressure" && isExternal(flow)))) {
    return { kind: "flow", flow };
  }
  for (const [component, label] of plant.spec.components.entries()) {
    const place = name.endsWith(`.x.${label}`) ? placeNamed(plant, name.slice(0, -label.length - 3)) : undefined;
    if (place) return { kind: "composition", component, place };
  }
  return undefined;
}

/** The units that a variable belongs to. A stream belongs to those at both of its ends. */
export function unitsOf({ holdups }: Plant, variable: Controlled): number[] {
  if (variable.kind === "objective") return [];
  const place: Place = variable.kind === "composition" ? variable.place : variable;
  if ("unit" in place) return [place.unit.id];
  if ("holdup" in place) return [place.holdup.unit];
  return [...new Set(endsOf(place.flow).map((id) => holdups[id].unit))];
}
