/** A steady state that exists and is stable may still be out of reach from where the plant starts. Only a run shows that. */
import type { Operability } from "../check/finding.js";
import type { Plant } from "../model/plant.js";
import type { Structure } from "../model/spec.js";
import { nameOf } from "../operability/upsets.js";
import { commission } from "./commission.js";
import type { SimulationResult } from "./result.js";
import { runToRest } from "./to-rest.js";
import { upsetStep, upsetsFor } from "./upsets.js";

/** An upset with a margin below this is run, besides the changes of throughput, which are much the largest. */
const NARROW = 1.5;
/** A valve that meets its limit this often is cycling. */
const CYCLES = 20;

/** A run that merely reaches the limit on work shows nothing. */
const isUnsettled = ({ summary: { outcome, saturated }, stopped }: SimulationResult): boolean =>
  outcome === "moving" ? !stopped || saturated.some(({ periods }) => periods.length > CYCLES) : outcome !== "settled";

/** Whether an inventory is all that gave out, and its size is only assumed, or that of another in its closed circuit. */
function restsOnAssumedSize(
  plant: Plant,
  { summary: { firstLimit, outOfRange }, incidents: [first] }: SimulationResult,
): boolean {
  const holdup = plant.holdupByVariable.get(first?.variable ?? firstLimit?.variable ?? "");
  if (!holdup || outOfRange.length > 0) return false;
  const circuit = plant.circuits.find((members) => members.includes(holdup.id)) ?? [];
  const stores = circuit.map((id) => plant.holdups[id]).filter(({ isStore }) => isStore);
  return [holdup, ...stores].some(({ volume }) => volume === undefined);
}

/** The first of the trial runs that does not settle. Its scenario has the upset's name. */
export function unsettledRun(
  plant: Plant,
  structure: Structure,
  { upsets }: Operability,
): SimulationResult | undefined {
  const control = commission(plant, structure);
  const margins = new Map(upsets.map(({ name, margin }) => [name, margin ?? Infinity]));
  const judged = upsetsFor(control).filter((upset) => margins.has(nameOf(plant, upset)));
  const steps = judged.filter(({ cause }) => cause === "throughput");
  const narrow = judged.find(
    (upset) => !steps.includes(upset) && (margins.get(nameOf(plant, upset)) as number) < NARROW,
  );
  for (const upset of narrow ? [...steps, narrow] : steps) {
    const result = runToRest(control, upsetStep(control, upset));
    if (isUnsettled(result) && !restsOnAssumedSize(plant, result)) return result;
  }
  return undefined;
}
