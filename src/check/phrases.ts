/** The parts that findings are written from. */
import { ascending, unique } from "../math/collections.js";
import type { Flow, Plant } from "../model/plant.js";
import { endsOf, isExternal } from "../plant/topology.js";
import type { Finding } from "./finding.js";
import { RULES, type Rule } from "./rules.js";

export type FindingDetails = Pick<Finding, "message" | "fix"> &
  Partial<Pick<Finding, "balance" | "units" | "streams" | "components">>;

function finding(severity: Finding["severity"], rule: Rule, details: FindingDetails): Finding {
  const { balance, units = [], streams = [], components = [], message, fix } = details;
  return { rule, severity, ...(balance && { balance }), units, streams, components, message, fix, source: RULES[rule] };
}

export const error = (rule: Rule, details: FindingDetails): Finding => finding("error", rule, details);
export const warning = (rule: Rule, details: FindingDetails): Finding => finding("warning", rule, details);

export const namesOf = (items: { name: string }[]): string[] => items.map(({ name }) => name);

export const unitNames = ({ units, holdups }: Plant, ids: number[]): string[] =>
  ascending(ids.map((id) => holdups[id].unit)).map((id) => units[id].name);

/** Whole units by their names, and parts of units by their ports. */
export function placeNames({ units, holdups }: Plant, ids: number[]): string[] {
  const inside = new Set(ids);
  return unique(
    ids.map(
      (id) =>
        (units[holdups[id].unit].holdups.every((part) => inside.has(part)) ? units[holdups[id].unit] : holdups[id])
          .name,
    ),
  );
}

/** The flows that cross the dashed box around some holdups. */
export function flowsAround({ flows, holdups }: Plant, ids: number[]): Flow[] {
  const inside = new Set(ids);
  const touching = ascending(ids.flatMap((id) => [...holdups[id].inflows, ...holdups[id].outflows])).map(
    (id) => flows[id],
  );
  return touching.filter((flow) => isExternal(flow) || endsOf(flow).some((end) => !inside.has(end)));
}
