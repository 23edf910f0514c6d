/** The standard upsets as scenarios, each long enough to show how it ends. */
import { isSound } from "../check/judge.js";
import { tidy } from "../math/arithmetic.js";
import { largest } from "../math/collections.js";
import type { ScenarioEvent } from "../model/spec.js";
import { assess } from "../operability/assess.js";
import type { Trial } from "../operability/trials.js";
import { fractionsOf, nameOf, type Upset, upsetsOf } from "../operability/upsets.js";
import { roundDown, roundUp } from "./changes.js";
import type { Commissioned } from "./model.js";
import type { SimulationSummary } from "./result.js";
import { inSequence, type NamedScenario, settlingTime, standardScenarios } from "./scenarios.js";
import { runToRest } from "./to-rest.js";

/** In this many time constants, a mode falls to a twenty-thousandth. */
const TIME_CONSTANTS = 10;

/** Where the judge has no worst upset, this many are run to find one, on a plant of up to this many flows. */
const [MOST_TRIED, MOST_FLOWS] = [8, 100];

function trialsOf({ plant, structure, judgement }: Commissioned): Trial[] {
  const sizes = plant.spec.upsets;
  return sizes && isSound(judgement.verdict) ? assess(plant, structure, judgement, sizes).trials : [];
}

/** Worst first. A structure that cannot be judged has its upsets too, in the order of the plant's streams. */
export function upsetsFor(control: Commissioned): Upset[] {
  const { plant, wiring } = control;
  const trials = trialsOf(control);
  if (trials.length > 0) return trials.map(({ upset }) => upset);
  return plant.spec.upsets ? upsetsOf(plant, wiring, plant.spec.upsets) : [];
}

function eventOf({ plant, wiring }: Commissioned, upset: Upset, at: number): ScenarioEvent {
  const stream = upset.flow.name;
  if (upset.cause === "composition") {
    const before = fractionsOf(plant, upset.flow);
    // What is not named makes up the rest, in its own proportions.
    const named = upset.less === undefined || before.size === 2 ? [upset.more] : [upset.more, upset.less];
    const after = (c: number): number => tidy((before.get(c) as number) + (upset.shift.get(c) as number), 9);
    return { at, stream, composition: Object.fromEntries(named.map((c) => [plant.components[c], after(c)])) };
  }
  if (wiring.roles[upset.valve.id].kind === "ratio") return { at, stream, disturbance: { share: upset.share } };
  const changed = { share: tidy(1 + upset.share) };
  return upset.cause === "throughput" ? { at, throughput: changed } : { at, stream, flow: changed };
}

/** The upset, and time for the slowest mode of the nominal point to die out or to grow. */
export function upsetStep(control: Commissioned, upset: Upset): NamedScenario {
  const { modes } = control.modes();
  const slowest = largest(modes.map(({ rate }) => (rate === 0 ? 0 : 1 / Math.abs(rate))));
  const settling = settlingTime(control);
  const at = roundDown(settling / 4);
  return {
    name: nameOf(control.plant, upset),
    until: roundUp(at + Math.max(settling, TIME_CONSTANTS * slowest)),
    events: [eventOf(control, upset, at)],
  };
}

interface Tried {
  scenario: NamedScenario;
  outcome?: SimulationSummary["outcome"];
}

/** A drift has no time constant, and a plant can be slower where it ends than where it starts, so a rough run sets the length. */
function tried(control: Commissioned, upset: Upset): Tried {
  const step = upsetStep(control, upset);
  // An MPC solves a program at every sample, which is too dear for a trial, and the modes leave it out.
  if (control.mpc) return { scenario: { ...step, until: roundUp(1.25 * settlingTime(control)) } };
  const { scenario, summary, incidents } = runToRest(control, step);
  const limitAt = incidents[0]?.from ?? summary.firstLimit?.time ?? Infinity;
  const until = roundUp(Math.min(scenario.until, Math.max(4 * limitAt, settlingTime(control))));
  return { scenario: { ...step, until }, outcome: summary.outcome };
}

export const upsetScenario = (control: Commissioned, upset: Upset): NamedScenario => tried(control, upset).scenario;

/**
 * An upset that no structure could hold says nothing about this one. Where nothing gives out under any, one that is not
 * a change of throughput says most, since the scenario has such a step already.
 */
function mostTelling(trials: Trial[]): Trial | undefined {
  const counted = trials.filter(({ excused }) => !excused);
  const other = counted.find(({ upset }) => upset.cause !== "throughput");
  return counted[0]?.margin === Infinity && other ? other : counted[0];
}

function worstUpset(control: Commissioned): Tried | undefined {
  const { components, flows } = control.plant;
  const trials = trialsOf(control);
  const worst = mostTelling(trials);
  // With one component the modes are the same at every steady state, and need no trial.
  if (worst && worst.margin >= 1 && components.length === 1)
    return { scenario: upsetStep(control, worst.upset), outcome: "settled" };
  if (trials.length > 0) return worst && tried(control, worst.upset);
  // An error in a flow that a faulty balance rests on shows that fault.
  const atFault = new Set(control.judgement.witnesses.flatMap((witness) => witness.flows));
  const others = upsetsFor(control)
    .filter(({ cause }) => cause !== "throughput")
    .sort((a, b) => Number(atFault.has(b.flow.id)) - Number(atFault.has(a.flow.id)));
  const runs: Tried[] = [];
  for (const upset of others.slice(0, flows.length > MOST_FLOWS ? 1 : MOST_TRIED)) {
    const run = tried(control, upset);
    if (run.outcome !== "settled" && run.outcome !== "moving") return run;
    runs.push(run);
  }
  return runs.find(({ outcome }) => outcome === "moving") ?? runs.at(-1);
}

/** A throughput step, the worst upset and the bottlenecks. An upset that is not held comes last, since it spoils what follows. */
export function defaultScenario(control: Commissioned): NamedScenario & { upset?: string } {
  const parts = standardScenarios(control);
  const worst = worstUpset(control);
  if (worst)
    parts.splice(worst.outcome === "settled" ? Number(control.tpm !== undefined) : parts.length, 0, worst.scenario);
  if (parts.length === 0) return { name: "standard", until: settlingTime(control), events: [] };
  return { ...inSequence("standard", parts), ...(worst && { upset: worst.scenario.name }) };
}
