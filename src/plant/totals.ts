/** Completes the total flows from the mass balances, and reports given ones that break them. */
import { REALS } from "../math/arithmetic.js";
import { groupBy, largest, sum, unique } from "../math/collections.js";
import { addTo, type Sparse } from "../math/elimination.js";
import type { Preference } from "../math/entropy.js";
import { connectedParts } from "../math/graph.js";
import { separates } from "../model/phases.js";
import { type Flow, OUTSIDE } from "../model/plant.js";
import type { UnitSpec } from "../model/spec.js";
import { fitted, GIVEN, type Guess, ROUNDING } from "./fit.js";
import type { Problem } from "./problem.js";
import {
  crossesPools,
  isDrawnFromRecycle,
  isFeed,
  isProduct,
  type Network,
  poolOf,
  recycleLabels,
} from "./topology.js";
import { agree, figure, listOf } from "./wording.js";

/** A purge with no stated flow is small. */
const PURGE = 0.02;

export interface Totals {
  /** By flow; 0 for the inputs that stay inside one balance. */
  flows: number[];
  /** By unit without lists: the share of a dividing feed that goes to its first phase. */
  firstShares: Map<number, number>;
  problems: Problem[];
}

/** An edge between balances. A dividing feed ends at its unit's inlet, and two edges with no flow lead on from there. */
interface Arc {
  from: number;
  to: number;
  flow?: Flow;
  given?: number;
}

export function changesMoles({ reactions }: UnitSpec): boolean {
  return reactions.some(
    ({ reactants, products }) => Math.abs(sum(reactants.values()) - sum(products.values())) > 1e-12,
  );
}

function arcsOf(network: Network, molar: boolean): { arcs: Arc[]; outside: number } {
  const { holdups, units, flows, spec } = network;
  const outside = holdups.length + units.length;
  // Where moles are not conserved there is no total balance: such a unit counts as the surroundings here.
  const node = (holdup: number): number =>
    holdup === OUTSIDE || (molar && changesMoles(units[holdups[holdup].unit])) ? outside : poolOf(network, holdup);
  const arcs: Arc[] = [];
  const inlets = new Set<number>();
  for (const flow of flows.filter((flow) => crossesPools(network, flow))) {
    const heads = flow.to.length > 1 ? unique(flow.to.map(node)) : flow.to.map(node);
    const to = heads.length > 1 ? holdups.length + holdups[flow.to[0]].unit : (heads[0] ?? outside);
    arcs.push({ from: node(flow.from), to, flow, given: spec.streams[flow.id]?.flow });
    if (heads.length > 1 && !inlets.has(to)) arcs.push(...heads.map((head) => ({ from: to, to: head })));
    inlets.add(to);
  }
  return { arcs, outside };
}

export function completeTotals(network: Network, molar: boolean, guess: Guess): Totals {
  const { holdups, flows, spec } = network;
  const { arcs, outside } = arcsOf(network, molar);
  const scale = largest(arcs.map(({ given }) => given ?? 0)) || guess();
  const recycles = arcs.some(({ given }) => given === undefined) ? recycleLabels(network) : [];
  const isPurge = (flow: Flow): boolean => isProduct(flow) && isDrawnFromRecycle(network, recycles, flow);
  const unknowns = arcs.map(({ flow, given }): Preference => {
    if (given !== undefined) return { prior: given, weight: GIVEN };
    const share = flow && isPurge(flow) ? PURGE : flow?.input ? 0.25 : 1;
    return { prior: Math.min(scale * share, 0.8 * (flow?.max ?? Number.POSITIVE_INFINITY)) * guess(), weight: 1 };
  });
  const rows: Sparse[] = Array.from({ length: outside + 1 }, () => new Map());
  arcs.forEach(({ from, to }, at) => {
    addTo(REALS, rows[from], at, -1);
    addTo(REALS, rows[to], at, 1);
  });
  const balances = rows.slice(0, outside).filter((row) => row.size > 0);
  const x = fitted(balances, unknowns).map((value, at) => (arcs[at].given || value > 1e-9 * scale ? value : 0));

  const totals: Totals = { flows: flows.map(() => 0), firstShares: new Map(), problems: [] };
  arcs.forEach(({ from, flow }, at) => {
    if (flow) totals.flows[flow.id] = x[at];
    else if (!totals.firstShares.has(from - holdups.length)) {
      totals.firstShares.set(from - holdups.length, x[at] / (x[at] + x[at + 1]) || (x[at + 1] > 0 ? 0 : 0.5));
    }
  });
  const unit = `${spec.basis.amount}/${spec.basis.time}`;
  totals.problems = imbalances(network, arcs, outside, unit);
  if (totals.problems.length === 0) totals.problems = reversals(arcs, x, scale);
  return totals;
}

const flowPath = (flow?: Flow): string[] => ["streams", flow?.name ?? "", "flow"];

/** Parts of the plant whose boundary flows are all given and do not add up. */
function imbalances({ holdups, units }: Network, arcs: Arc[], outside: number, unit: string): Problem[] {
  const open = arcs.filter(({ given }) => given === undefined).map(({ from, to }) => [from, to]);
  const parts = connectedParts(outside + 1, open);
  const [inflows, outflows] = [new Float64Array(parts.length), new Float64Array(parts.length)];
  for (const { from, to, given = 0 } of arcs) {
    if (parts[from] === parts[to]) continue;
    inflows[parts[to]] += given;
    outflows[parts[from]] += given;
  }
  const isOff = (part: number, circulating = 0): boolean =>
    part !== parts[outside] &&
    Math.abs(inflows[part] - outflows[part]) > ROUNDING * Math.max(inflows[part], outflows[part], circulating);
  const entering = groupBy(
    arcs.filter(({ to }) => isOff(parts[to])),
    ({ to }) => parts[to],
  );
  const leaving = groupBy(
    arcs.filter(({ from }) => isOff(parts[from])),
    ({ from }) => parts[from],
  );
  return unique([...entering.keys(), ...leaving.keys()]).flatMap((part) => {
    const touching = [...(entering.get(part) ?? []), ...(leaving.get(part) ?? [])];
    const [ins, outs] = [entering, leaving].map((side) =>
      (side.get(part) ?? []).filter(({ from, to }) => parts[from] !== parts[to]),
    );
    // A make-up with no outlet is measured against the flow that circulates.
    if (outs.length === 0 && !isOff(part, largest(touching.map(({ given }) => given ?? 0)))) return [];
    const nodes = unique(touching.flatMap(({ from, to }) => [from, to])).filter((node) => parts[node] === part);
    const names = nodes.map((node) => {
      const owner = units[holdups[node]?.unit ?? node - holdups.length];
      const whole = separates(owner) || nodes.includes(holdups.length + owner.id);
      return whole ? owner.name : holdups[node].name;
    });
    const side = (list: Arc[], total: number): string =>
      list.length === 0 ? "nothing" : `${figure(total)} ${unit} (${listOf(list.map(({ flow }) => flow?.name ?? ""))})`;
    return [
      {
        path: flowPath((outs.at(-1) ?? ins.at(-1))?.flow),
        cause: `The flows around ${listOf(unique(names))} do not balance: ${side(ins, inflows[part])} goes in, and ${side(outs, outflows[part])} comes out.`,
        remedy:
          ins.length > 0 && outs.length > 0
            ? "Correct one of these flows, or leave one out to have it worked out."
            : `Add the missing ${ins.length === 0 ? "inlet" : "outlet"} stream.`,
      },
    ];
  });
}

/** Given flows that could balance only if another stream ran backwards. */
function reversals(arcs: Arc[], x: number[], scale: number): Problem[] {
  const moved = arcs.filter(({ given }, at) => given !== undefined && Math.abs(x[at] - given) > ROUNDING * given);
  const significant = moved.filter(({ given, flow }) => (given as number) > ROUNDING * scale || !isFeed(flow as Flow));
  const stopped = arcs.filter(({ given }, at) => given === undefined && x[at] === 0);
  if (significant.length === 0) return [];
  const names = (list: Arc[]): string => listOf(list.map(({ flow }) => flow?.name ?? "the feed to one phase"));
  const unless = stopped.length > 0 ? `, unless ${names(stopped)} ${agree(stopped, "runs", "run")} backwards` : "";
  return [
    {
      path: flowPath(moved.at(-1)?.flow),
      cause: `The given ${agree(moved, "flow", "flows")} of ${names(moved)} cannot balance${unless}.`,
      remedy: "Correct these flows, or check each stream's from and to.",
    },
  ];
}
