/**
 * The composition loops and ratios that a plant might need. A component can be trapped only where a separator sends it
 * back, so the candidates sit on the flows in and out of such a zone. The search keeps those that are needed.
 */
import { REALS } from "../math/arithmetic.js";
import { largest, sum } from "../math/collections.js";
import { reachable } from "../math/graph.js";
import { bulkOf, firstPhaseShare, holdupAt } from "../model/phases.js";
import type { Flow, Plant, Unit } from "../model/plant.js";
import type { Ratio } from "../model/spec.js";
import { isFeed, isProduct, recycleLabels } from "../plant/topology.js";

/** A reactant is worth measuring for a feed that has this much of it, beside the feed's main one. */
const SUBSTANTIAL = 0.2;
/** The mass fraction from which a recycle stands for one component. */
const MAINLY = 0.3;
/** The least share of a fresh feed in the total that a ratio holds. */
const SMALLEST_FEED = 0.1;
/** From this mass fraction on, a component's own fraction shows only how much impurity comes with it. */
const NEARLY_PURE = 0.95;

/** The share of a component below which an end of a column takes only a trace of it. */
const TRACE = 0.01;

export interface QualityCandidates {
  loops: { variable: string; flow: Flow }[];
  ratios: { flow: Flow; ratio: Ratio }[];
}

/**
 * A sharp split needs a quality loop (Aske and Skogestad 2009, Example 6, Remark 2). In a recycle it may balance
 * without one, but only by break-through, which is no way to run a column. A component in both ends regulates itself,
 * unless one of them takes only a trace of it, as with the loss of a solvent.
 */
export function profileNeedsLoop(plant: Plant, column: Unit): boolean {
  const { holdups, point } = plant;
  const isShared = (c: number): boolean =>
    Math.abs(firstPhaseShare(REALS, plant, point, column, c) - 0.5) < 0.5 - TRACE;
  const above = column.holdups.slice(0, -1).flatMap((id) => holdups[id].components.filter(isShared));
  const sump = holdups[bulkOf(column)].components;
  return (!column.lists.top?.length && !column.lists.bottom?.length) || !above.some((c) => sump.includes(c));
}

/** By holdup: a label for the recycle with a separator that it lies in, or for itself if it reacts and separates at once. */
function zonesOf(plant: Plant): (number | undefined)[] {
  const recycles = recycleLabels(plant);
  const separating = new Set(
    plant.units.filter(({ separation }) => separation !== "none").map((unit) => recycles[bulkOf(unit)]),
  );
  return plant.holdups.map(({ id, unit }) => {
    const { separation, reactions } = plant.units[unit];
    if (recycles[id] !== undefined) return separating.has(recycles[id]) ? recycles[id] : undefined;
    return separation !== "none" && reactions.length > 0 ? -1 - unit : undefined;
  });
}

/**
 * Two ports of one holdup that take different components need a loop to share the flow between them: on a heavy
 * impurity in a column's side draw, or on what a separator holds back from its overflow.
 */
function drawLoops(plant: Plant, unit: Unit): QualityCandidates["loops"] {
  const { draws, outflows } = holdupAt(plant, unit, unit.hasProfile ? "side" : "overflow");
  const streams = outflows.map((id) => plant.flows[id]).filter(({ input }) => !input);
  const upper = draws.length > 0 ? streams.find(({ draw }) => draw === draws[0]) : undefined;
  if (!upper) return [];
  const heavy = streams
    .flatMap(({ components, breakthrough }) => components.filter((c) => !breakthrough.includes(c)))
    .find((c) => !upper.components.includes(c) && plant.components[c] !== "");
  const variable = `${unit.hasProfile ? upper.name : unit.name}.x.${plant.components[heavy ?? -1]}`;
  return heavy === undefined ? [] : streams.map((flow) => ({ variable, flow }));
}

function isNearlyPure({ holdups, flows, point }: Plant, unit: Unit, c: number): boolean {
  const leaving = holdups[bulkOf(unit)].outflows.filter((id) => !flows[id].input);
  const part = sum(leaving.map((id) => point.componentFlows[id].get(c) ?? 0));
  return part > NEARLY_PURE * sum(leaving.map((id) => point.massFlows[id]));
}

export function qualityCandidates(plant: Plant): QualityCandidates {
  const { flows, holdups, units, components, reactions, point } = plant;
  const found: QualityCandidates = { loops: plant.units.flatMap((unit) => drawLoops(plant, unit)), ratios: [] };
  if (plant.spec.components.length === 0) return found;
  const zones = zonesOf(plant);
  const zoneAt = (holdup: number | undefined): number | undefined => zones[holdup ?? -1];
  const carries = (flow: Flow, c: number): boolean =>
    flow.components.includes(c) && !flow.breakthrough.includes(c) && components[c] !== "";

  const isMainIn = (flow: Flow, c: number): boolean =>
    carries(flow, c) && (point.componentFlows[flow.id].get(c) as number) >= MAINLY * point.massFlows[flow.id];

  // A ratio of a stream to its own source would hold nothing.
  const onward = (id: number): number[] => {
    const [next] = flows[id].to;
    return next === undefined || zoneAt(next) !== undefined ? [] : holdups[next].outflows;
  };
  const fromMainFeed = reachable(plant.mainFeed === undefined ? [] : [plant.mainFeed], onward);

  for (const flow of flows.filter(({ kind, input }) => kind === "valve" && !input)) {
    const [source, zone] = [zoneAt(flow.from), zoneAt(flow.to[0])];
    if (source === zone) continue;
    const reactsIn = (where: number, c: number): boolean =>
      reactions.some(({ holdup, reactants }) => zoneAt(holdup) === where && reactants.includes(c));
    if (zone !== undefined) {
      const unit = units[holdups[flow.to[0]].unit];
      const carried = flow.components.filter((c) => carries(flow, c));
      const pool = carried.some((c) => reactsIn(zone, c)) ? carried.filter((c) => reactsIn(zone, c)) : carried;
      const massOf = (c: number): number => point.componentFlows[flow.id].get(c) ?? 0;
      const main = pool.filter((c) => massOf(c) >= SUBSTANTIAL * largest(pool.map(massOf)));
      const telling = main.filter((c) => !isNearlyPure(plant, unit, c));
      found.loops.push(...telling.map((c) => ({ variable: `${unit.name}.x.${components[c]}`, flow })));
      // Fig. 11b: a recycle that is mainly this feed's reactant shows how much of it the plant holds.
      const returning = flows.filter(
        (other) =>
          other.kind === "valve" &&
          !other.input &&
          zoneAt(other.from) === zone &&
          holdups[other.to[0]]?.unit === unit.id &&
          main.some((c) => reactsIn(zone, c) && isMainIn(other, c)),
      );
      // The feed makes up for every change of the recycle, so it must not be small beside it.
      const isLarge = flow.nominal >= SMALLEST_FEED * sum([flow, ...returning].map(({ nominal }) => nominal));
      if (returning.length > 0 && isLarge && plant.mainFeed !== undefined && !fromMainFeed.has(flow.id)) {
        found.ratios.push({ flow, ratio: { to: flows[plant.mainFeed].name, plus: returning.map(({ name }) => name) } });
      }
    }
    if (
      source !== undefined &&
      holdups[flow.from].outflows.some(
        (id) => !flows[id].input && !isProduct(flows[id]) && zoneAt(flows[id].to[0]) === source,
      )
    ) {
      const exits = flows.filter(
        (other) => !isFeed(other) && zoneAt(other.from) === source && zoneAt(other.to[0]) !== source,
      );
      const inert = flow.components.find(
        (c) => !reactsIn(source, c) && exits.every((exit) => carries(exit, c) === (exit === flow)),
      );
      if (inert !== undefined && flow.components.length > 1)
        found.loops.push({ variable: `${flow.name}.x.${components[inert]}`, flow });
    }
  }
  return found;
}
