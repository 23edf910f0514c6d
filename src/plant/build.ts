/** From a plant file's data to the network model: connect, complete the flows, route the components. */

import { tidy } from "../math/arithmetic.js";
import { sum } from "../math/collections.js";
import { shareAt } from "../model/phases.js";
import type { Bottleneck, Flow, Plant, Unit } from "../model/plant.js";
import type { PlantSpec } from "../model/spec.js";
import { UNIT_TYPE_NAMES, UNIT_TYPES } from "../units/table.js";
import { markRecycledEnds } from "./breakthrough.js";
import { closedCircuits } from "./circuits.js";
import { type SolvedFlows, solveOnBestBasis } from "./flow-basis.js";
import { type Problem, refuseAny } from "./problem.js";
import { assignRoles } from "./roles.js";
import { statedIn } from "./routes.js";
import { withSolventLosses } from "./solvent-loss.js";
import { firstGreatest, type Network } from "./topology.js";
import { agree, figure, listOf, sentenceOn } from "./wording.js";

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

function bottlenecksOf(
  network: Network,
  byName: Map<string, Flow>,
  assumptions: string[],
): Pick<Plant, "bottleneck" | "temporaryBottlenecks"> {
  const temporaryBottlenecks: Bottleneck[] = [];
  const listed: Flow[] = [];
  const problems: Problem[] = [];
  network.spec.bottlenecks.forEach(({ stream, drop = { share: 0 }, duration, weight }, index) => {
    const flow = byName.get(stream) as Flow;
    const lost = "flow" in drop ? drop.flow : drop.share * flow.nominal;
    if (flow.source !== "assumed" && lost > flow.nominal * (1 + 1e-9)) {
      problems.push({
        path: ["bottlenecks", index, "drop"],
        cause: `${stream} cannot lose ${figure(lost)}: its flow is only ${figure(flow.nominal)}.`,
        remedy: "Give a smaller drop, or a share such as 50%.",
      });
    }
    if (duration === undefined) listed.push(flow);
    else
      temporaryBottlenecks.push({
        flow: flow.id,
        drop: lost,
        known: "flow" in drop || flow.source !== "assumed",
        duration,
        weight,
      });
  });
  refuseAny(problems);
  const load = ({ nominal, max }: Flow): number => (max ? nominal / max : 0);
  const limiting = firstGreatest(listed.length > 0 ? listed : network.flows.filter((flow) => load(flow) > 0), load);
  if (limiting && listed.length !== 1) {
    assumptions.push(
      `The permanent bottleneck is ${limiting.name}, the first to reach its max as all flows rise together.`,
    );
  }
  return { bottleneck: limiting?.id, temporaryBottlenecks };
}

/** What the model takes for granted. */
function modelAssumptions({ spec, flows, units, holdups, components }: Network): string[] {
  const guessed = flows.filter(({ source, input }) => source === "assumed" && !input);
  const reactors = units.filter(({ reactions }) => reactions.length > 0);
  const condensers = flows.filter(({ input, from }) => input === "duty" && holdups[from].kind === "pressure");
  const unrouted = flows.filter((flow) =>
    statedIn({ spec, components }, flow).some((c) => !flow.components.includes(c)),
  );
  return [
    ...sentenceOn(
      guessed,
      (names) =>
        `The balances leave the ${agree(guessed, "flow", "flows")} of ${names} open; even splits and small purges are assumed.`,
    ),
    ...assumptionsOfUnits(units),
    ...sentenceOn(
      reactors,
      (names) => `Reaction rates in ${names} follow the holdup and each reactant's fraction, at a held temperature.`,
    ),
    ...sentenceOn(condensers, (names) => `${names} is taken to condense, since only vapour enters.`),
    ...sentenceOn(
      unrouted,
      (names) =>
        `The composition of ${names} names a component that no list routes there. It counts as break-through, which is no way out; to make it one, list it at the port.`,
    ),
  ];
}

/** The most elaborate types come first, since their assumptions matter most. */
const assumptionsOfUnits = (units: Unit[]): string[] =>
  UNIT_TYPE_NAMES.toReversed().flatMap((type) =>
    (UNIT_TYPES[type].assumptions ?? []).flatMap(({ appliesTo, sentence }) =>
      sentenceOn(
        units.filter((unit) => unit.type === type && appliesTo(unit)),
        sentence,
      ),
    ),
  );

/** Given flows that had to move to balance, and flows outside their limits. */
function flowWarnings({ spec, flows }: Network): string[] {
  const moved = flows.filter(
    ({ id, nominal }) => Math.abs(nominal - (spec.streams[id]?.flow ?? nominal)) > 1e-4 * nominal,
  );
  const changes = moved.map(
    ({ id, name, nominal }) => `${name} from ${spec.streams[id].flow} to ${Number(nominal.toPrecision(6))}`,
  );
  const scope = spec.components.length > 0 ? " for every component" : "";
  const warnings =
    moved.length > 0
      ? [`The given flows do not quite balance${scope}; the nominal point moves ${listOf(changes)}.`]
      : [];
  for (const { name, nominal, max, min, source } of flows.filter(({ source }) => source !== "assumed")) {
    const warn = (limit: string): number =>
      warnings.push(`The ${source} flow of ${name}, ${figure(nominal)}, is ${limit}.`);
    if (nominal > (max ?? nominal) * (1 + 1e-6)) warn(`above its max of ${max}`);
    else if (nominal < (min ?? 0) * (1 - 1e-6)) warn(`below its min of ${min}`);
  }
  return warnings;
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
