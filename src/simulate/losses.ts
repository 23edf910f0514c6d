/** What a run produced, and what it lost. */
import { tidy } from "../math/arithmetic.js";
import { sum } from "../math/collections.js";
import { isProduct } from "../plant/topology.js";
import { balanceSheets } from "./accounts.js";
import type { ClosedLoop } from "./model.js";
import type { SimulationSummary } from "./result.js";
import type { Run } from "./run.js";
import type { Extremes } from "./watch.js";

/** What was neither delivered nor stored, as a time at the nominal rate. A TPM inside a recycle may miss none of it. */
function idleTime(loop: ClosedLoop, { final }: Run): number {
  const { plant, throughput } = loop;
  const mass = sum(plant.flows.filter(isProduct).map(({ id }) => plant.point.massFlows[id]));
  if (!throughput?.flow.nominal || mass === 0) return 0;
  const [{ delivered, stored }] = balanceSheets(loop, final);
  return final[throughput.asked] / throughput.flow.nominal - (delivered + Math.max(0, stored)) / mass;
}

export function lossesOf(
  loop: ClosedLoop,
  run: Run,
  { lowest, highest }: Extremes,
  reachedLimit: boolean,
): Pick<SimulationSummary, "productionLost" | "finalProduction" | "levels"> {
  const [{ plant, inventories, throughput, valves }, { final, end }] = [loop, run];
  const spilt = inventories.map(
    ({ spilt: totals, amountPerMass }) => amountPerMass * sum(totals.map((id) => final[id])),
  );
  const products = plant.flows.filter(isProduct);
  const rate = sum(products.map(({ nominal }) => nominal));
  const shortfall = throughput
    ? final[throughput.shortfall] * (rate && throughput.flow.nominal ? rate / throughput.flow.nominal : 1)
    : 0;
  // Less than this is the integrator's noise.
  const amount = (value: number): number => (Math.abs(value) < 1e-9 * end * (rate || 1) ? 0 : tidy(value, 6));
  const main = products.filter(({ role }) => role === "main");
  const [was, is] = [sum(main.map(({ nominal }) => nominal)), sum(main.map(({ id }) => final[valves[id].actual]))];
  return {
    productionLost: amount(Math.max(shortfall + sum(spilt), reachedLimit ? rate * idleTime(loop, run) : -Infinity)),
    finalProduction: was > 0 ? Math.round((1000 * is) / was) / 10 : null,
    levels: inventories.map(({ holdup, level }, at) => ({
      variable: holdup.variable,
      lowest: tidy(lowest[at], 6),
      highest: tidy(highest[at], 6),
      final: tidy(final[level], 6),
      overflow: amount(spilt[at]),
    })),
  };
}
