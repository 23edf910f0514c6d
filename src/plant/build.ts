/** From a plant file's data to the network model: connect, complete the flows, route the components. */
import { tidy } from "../math/arithmetic.js";
import { sum } from "../math/collections.js";
import { shareAt } from "../model/phases.js";
import type { Plant } from "../model/plant.js";
import type { PlantSpec } from "../model/spec.js";
import { UNIT_TYPES } from "../units/table.js";
import { flowWarnings, modelAssumptions } from "./assumptions.js";
import { bottlenecksOf } from "./bottlenecks.js";
import { markRecycledEnds } from "./breakthrough.js";
import { closedCircuits } from "./circuits.js";
import { type SolvedFlows, solveOnBestBasis } from "./flow-basis.js";
import { refuseAny } from "./problem.js";
import { assignRoles } from "./roles.js";
import { withSolventLosses } from "./solvent-loss.js";

function setNominals({ network, flows: nominal, point, otherFlows }: SolvedFlows): void {
  const { flows, holdups, spec } = network;
  const open = flows.some(({ id }) => spec.streams[id]?.flow === undefined);
  const other = open ? otherFlows() : nominal;
  for (const flow of flows) {
    const settled = Math.abs(other[flow.id] - nominal[flow.id]) <= 1e-4 * nominal[flow.id];
    flow.nominal = tidy(nominal[flow.id]);
    flow.source = spec.streams[flow.id]?.flow !== undefined ? "given" : settled ? "derived" : "assumed";
    flow.shares = flow.to.map(() => 1);
    if (flow.to.length < 2) continue;
    const parts = [...point.componentFlows[flow.id]];
    const shareOf = (c: number): number => point.firstShares[flow.id].get(c) as number;
    const first =
      point.massFlows[flow.id] > 0 ? sum(parts.map(([c, mass]) => mass * shareOf(c))) / point.massFlows[flow.id] : 0.5;
    flow.shares = [tidy(first), tidy(1 - first)];
  }
  for (const holdup of holdups) {
    const inflow = sum(holdup.inflows.map((id) => flows[id].nominal * shareAt(flows[id], holdup.id)));
    holdup.throughput = tidy(sum(holdup.outflows.map((id) => flows[id].nominal)) || inflow);
  }
}

export function buildPlant(spec: PlantSpec): Plant {
  const solved = solveOnBestBasis(spec);
  const amended = withSolventLosses(solved);
  if (amended) return buildPlant(amended);
  setNominals(solved);
  const { network, point, molar, deadEnds } = solved;
  refuseAny(network.units.flatMap((unit) => UNIT_TYPES[unit.type].nominalFaults?.(unit, network, point) ?? []));
  markRecycledEnds(network);
  const flowByName = new Map(network.flows.map((flow) => [flow.name, flow]));
  const assumptions = [...spec.assumptions, ...solved.assumptions, ...modelAssumptions(network)];
  return {
    ...network,
    name: spec.name,
    flowByName,
    holdupByVariable: new Map(network.holdups.map((holdup) => [holdup.variable, holdup])),
    unitByName: new Map(network.units.map((unit) => [unit.name, unit])),
    ...assignRoles({ ...network, point }, assumptions),
    circuits: closedCircuits(network),
    deadEnds,
    point,
    molar,
    ...bottlenecksOf(network, flowByName, assumptions),
    assumptions,
    warnings: flowWarnings(network),
  };
}
