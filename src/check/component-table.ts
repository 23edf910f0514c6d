/** Downs' drill as a table: how each component enters, leaves and is regulated. */
import { largest, sum, unique } from "../math/collections.js";
import type { Flow, Plant } from "../plant/model.js";
import { isFeed, isProduct } from "../plant/topology.js";
import type { Wiring } from "../plant/wiring.js";
import { listOf } from "../plant/wording.js";
import type { ComponentRow, Finding } from "./finding.js";
import { namesOf, warning } from "./phrases.js";

/** An exit that takes less than this share of what circulates regulates only weakly. */
const WEAK = 0.01;

const carrying = (plant: Plant, component: number): Flow[] =>
  plant.flows.filter(({ components }) => components.includes(component));

function reactorsOf({ reactions, units, holdups }: Plant, component: number, sign: number): string[] {
  return unique(
    reactions
      .filter(({ yields }) => sign * (yields.get(component) ?? 0) > 0)
      .map(({ holdup }) => units[holdups[holdup].unit].name),
  );
}

function mechanisms(plant: Plant, wiring: Wiring, component: number): string[] {
  const found: string[] = [];
  const external = carrying(plant, component).filter((flow) => isFeed(flow) || isProduct(flow));
  for (const flow of external) {
    const role = wiring.roles[flow.id];
    if (role.kind === "loop") found.push(`${flow.name} follows ${role.loop.name}`);
    else if (role.kind === "ratio" && role.ratio.plus.length > 0)
      found.push(`${flow.name} makes up ${listOf(namesOf(role.ratio.plus))}`);
    else if (isProduct(flow) && (role.kind === "free" || flow.components.length > 1))
      found.push(`${flow.name} takes more as it builds up`);
  }
  const users = reactorsOf(plant, component, -1);
  if (users.length > 0) found.push(`it reacts faster in ${listOf(users)} as it builds up`);
  return found;
}

export function componentTable(plant: Plant, wiring: Wiring, findings: Finding[]): ComponentRow[] {
  const errors = findings.filter(({ severity }) => severity === "error");
  return plant.spec.components.map((name, component) => {
    const streams = carrying(plant, component);
    const enters = [
      ...namesOf(streams.filter(isFeed)),
      ...reactorsOf(plant, component, 1).map((unit) => `made in ${unit}`),
    ];
    const leaves = [
      ...namesOf(streams.filter(isProduct)),
      ...reactorsOf(plant, component, -1).map((unit) => `used in ${unit}`),
    ];
    const fault = errors.find(({ components }) => components.includes(name));
    let regulated = mechanisms(plant, wiring, component).join("; ") || "through the flows inside the plant";
    if (enters.length + leaves.length === 0) regulated = streams.length > 0 ? "a fixed charge" : "not present";
    else if (errors.some(({ balance }) => balance !== "component"))
      regulated = "undecided until the other faults are cured";
    if (fault) regulated = `NOT regulated in ${listOf(fault.units)}`;
    return { component: name, enters, leaves, regulated };
  });
}

/** Full rank does not prove a useful gain: an inert that leaves through a tiny purge reaches a high level, slowly. */
export function weakRegulation(plant: Plant): Finding[] {
  return plant.spec.components.flatMap((name, component) => {
    const streams = carrying(plant, component);
    const exits = streams.filter(isProduct);
    const massOf = ({ id }: Flow): number => plant.point.componentFlows[id].get(component) ?? 0;
    const share = sum(exits.map(massOf)) / largest(streams.map(massOf));
    if (
      reactorsOf(plant, component, -1).length > 0 ||
      exits.some(({ source }) => source === "assumed") ||
      !(share > 0 && share < WEAK)
    )
      return [];
    return [
      warning("weak-regulation", {
        streams: namesOf(exits),
        components: [name],
        message: `${name} leaves only by ${listOf(namesOf(exits))}, which takes ${Number((100 * share).toPrecision(2))}% of what circulates. It builds up to ${Math.round(1 / share)} times what comes in, and settles very slowly.`,
        fix: `Enlarge the purge, or control the fraction of ${name} with it.`,
      }),
    ];
  });
}
