/** Sets the judge of operability beside the simulator. */
import { isSound } from "../../src/check/judge.js";
import { rankedDesigns } from "../../src/commands/design.js";
import { atTrueBottleneck } from "../../src/commands/true-bottleneck.js";
import { designPlant } from "../../src/design/design.js";
import { operabilityOf } from "../../src/operability/operability.js";
import { nameOf } from "../../src/operability/upsets.js";
import { loadPlant } from "../../src/plant/load.js";
import { commission } from "../../src/simulate/commission.js";
import { runToRest } from "../../src/simulate/to-rest.js";
import { upsetStep, upsetsFor } from "../../src/simulate/upsets.js";
import { keyOf } from "./plants.js";

/** The file's own structures but for an MPC, its first designs with and without the trial runs, and the first that the structural ranking alone gives, which often fail. */
export async function structuresOf(file, top) {
  const plant = loadPlant(file);
  const found = [...plant.spec.structures].filter(([, { mpc }]) => !mpc);
  const given = await rankedDesigns(plant, { top });
  for (const [label, { designs }] of [
    ["design", given],
    ["untried design", await designPlant(await atTrueBottleneck(plant), { top })],
    ["structural design", await rankedDesigns(loadPlant({ ...file, upsets: "none" }), { top })],
  ]) {
    for (const { rank, tpm, loops, ratios } of designs)
      if (!found.some(([, other]) => keyOf(other) === keyOf({ tpm, loops, ratios })))
        found.push([`${label} ${rank}`, { tpm, loops, ratios }]);
  }
  return { plant, structures: found, listed: given.designs };
}

/** Runs a structure that holds through every upset, and one that fails through the worst that it is said to fail. */
export function upsetRuns(plant, structure) {
  const control = commission(plant, structure);
  const { operability } = isSound(control.judgement.verdict)
    ? operabilityOf(control.plant, structure, control.judgement)
    : {};
  if (!operability) return { status: "unsound", runs: [] };
  const { status, upsets, stable } = operability;
  const failed = upsets.filter(({ margin }) => margin !== null && margin < 1).slice(0, 1);
  const wanted = status === "holds" ? upsets : failed;
  const runs = upsetsFor(control).flatMap((upset) => {
    const judged = wanted.find(({ name }) => name === nameOf(plant, upset));
    if (!judged) return [];
    const result = runToRest(control, upsetStep(control, upset));
    return [{ ...judged, result, settles: result.summary.outcome === "settled" }];
  });
  return { status, stable, runs, operability };
}

/**
 * Why a run may differ from the judge, who sees only steady states with every level at its setpoint. A valve that is at its
 * limit on the way is beyond any tuning, and the offset of a P-only level moves a limit a little.
 */
export function causeOf({ margin, settles, result: { summary, incidents, scenario } }) {
  if (margin !== null && Math.abs(margin - 1) < 0.1) return "the margin is within 10% of 1";
  const recovers =
    !settles &&
    summary.offSetpoint.length + summary.outOfRange.length === 0 &&
    incidents.every(({ to }) => to < scenario.until);
  const reachedAt = incidents[0]?.from ?? summary.firstLimit?.time;
  const saturates = summary.saturated.some(({ periods }) =>
    periods.some(({ from, to }) => from <= reachedAt && reachedAt <= to),
  );
  if (!recovers) return "other";
  return `${saturates ? "a valve is at its limit" : "a loop is too slow"} on the way, and the plant recovers`;
}
