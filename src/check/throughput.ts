/** Specific rule 4 of Aske and Skogestad (2009): a change in the TPM must change the main feed. */
import { exactModel, realModel } from "../balances/linear.js";
import { responseTo, steadySystem } from "../balances/steady-gain.js";
import { MODULAR, totalOf } from "../math/arithmetic.js";
import { cached, largest, memoised, sum } from "../math/collections.js";
import type { Flow, Plant } from "../model/plant.js";
import type { Judgement } from "./judge.js";

/** The main feed; with none, the largest flows, which are the load of the circuit. */
export function throughputFlows(plant: Plant): Flow[] {
  if (plant.mainFeed !== undefined) return [plant.flows[plant.mainFeed]];
  const streams = plant.flows.filter(({ input }) => !input);
  const greatest = largest(streams.map(({ nominal }) => nominal));
  return streams.filter(({ nominal }) => nominal >= greatest * (1 - 1e-7));
}

type Effect = "raises" | "lowers" | "none";

const realSystemOf = memoised(({ wiring }: Judgement, plant: Plant) => steadySystem(plant, realModel(plant), wiring));

function effectOf(plant: Plant, judgement: Judgement, tpm: Flow): Effect {
  const measured = throughputFlows(plant);
  if (measured.length === 1 && measured[0] === tpm && judgement.wiring.roles[tpm.id].kind === "given") return "raises";
  const exact = responseTo(judgement.system, tpm);
  const gain = totalOf(MODULAR, measured, ({ id }) => exact[id]);
  if (gain === 0) return "none";
  if (measured.length === 1) {
    // Through plain tanks and junctions the gain is exactly 1 or −1, or with ratios that of the flows, in any arithmetic.
    const { massFlows } = exactModel(plant).balances.point;
    if (gain === MODULAR.of(-1)) return "lowers";
    if (gain === 1 || (tpm.nominal > 0 && MODULAR.mul(gain, massFlows[tpm.id]) === massFlows[measured[0].id]))
      return "raises";
  }
  const real = responseTo(realSystemOf(judgement, plant), tpm);
  const change = sum(measured.map(({ id }) => real[id]));
  return Math.abs(change) < 1e-9 ? "none" : change > 0 ? "raises" : "lowers";
}

const knownEffects = memoised((_: Judgement) => new Map<Flow, Effect>());

/**
 * A TPM raises the main feed when it is raised with the other given flows held. Whether it moves the feed at all is
 * decided exactly; the direction comes from the plant's own numbers. The structure must be regular.
 */
export const effectOnThroughput = (plant: Plant, judgement: Judgement, tpm: Flow): Effect =>
  cached(knownEffects(judgement), tpm, () => effectOf(plant, judgement, tpm));
