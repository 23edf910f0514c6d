/** A failure in an engineer's words: the upset, what gives out, and what to change. */
import type { Finding } from "../check/finding.js";
import { namesOf, unitNames, warning } from "../check/phrases.js";
import { tidy } from "../math/arithmetic.js";
import { groupBy, unique } from "../math/collections.js";
import type { Plant } from "../model/plant.js";
import type { Structure } from "../model/spec.js";
import { endsOf } from "../plant/topology.js";
import { agree, figure, listOf, percent } from "../plant/wording.js";
import { unitsOf } from "../structure/variables.js";
import type { Wiring } from "../structure/wiring.js";
import { fixFor } from "./fixes.js";
import { flowText, type Limit, limitText } from "./limit.js";
import type { Instability } from "./stability.js";
import type { Trial } from "./trials.js";
import { nameOf, type Upset } from "./upsets.js";

/** More findings than this would only repeat `operability.upsets`. */
const MOST_FINDINGS = 3;

/** A phrase, such as "FB 2% high". */
export function upsetText({ components }: Plant, upset: Upset): string {
  const { name } = upset.flow;
  if (upset.cause === "composition") {
    const [more, less] = [components[upset.more], components[upset.less ?? -1]];
    const points = tidy(100 * (upset.shift.get(upset.more) as number), 2);
    return less === undefined
      ? `twice the ${more} in ${name}`
      : `${points} points more ${more} and less ${less} in ${name}`;
  }
  const subject = upset.cause === "throughput" ? "the throughput" : name;
  return `${subject} ${percent(Math.abs(upset.share))} ${upset.share > 0 ? "high" : "low"}`;
}

/** A clause, such as "B builds up, and C1.top overflows". */
export function outcomeText(plant: Plant, { limits, buildUp, basis }: Trial): string {
  // That a stream carries none of a component is part of most proofs, and says little beside a valve or a reaction.
  const telling = limits.filter(({ kind }) => kind !== "absent");
  const clauses = unique((telling.length > 0 ? telling : limits).map((limit) => limitText(plant, limit)));
  const outcome = listOf(clauses, "and", 4) || "the balances cannot close";
  if (buildUp === undefined || limits[0]?.kind === "fraction") return outcome;
  return `${plant.components[buildUp]} ${basis === "balances" ? "has no way out:" : "builds up, and"} ${outcome}`;
}

function holdupsOf(limit: Limit): number[] {
  if ("flow" in limit) return endsOf(limit.flow);
  if ("unit" in limit) return limit.unit.holdups;
  return ["holdup" in limit ? limit.holdup.id : limit.reaction.holdup];
}

function heldText(plant: Plant, { upset, margin, basis }: Trial): string {
  const source = basis === "balances" ? "The balances allow" : "The model holds";
  const proof = basis === "balances" && plant.reactions.length > 0 ? ", whatever the kinetics" : "";
  if (margin < 0.005) return `${source} none of this upset${proof}.`;
  if (margin > 0.999) return "That leaves no room to recover.";
  if (upset.cause === "composition") return `${source} ${percent(margin)} of this upset${proof}.`;
  const change = Math.abs(upset.share) * upset.flow.nominal;
  const amounts = [margin * change, change].map((amount) => tidy(amount, 3));
  return `${source} ${flowText(plant, amounts[0])} of the ${figure(amounts[1])}${proof}.`;
}

/** One finding for each thing that gives out. Proofs come first, and a meter's error speaks for its group: it is always there. */
export function failureFindings(plant: Plant, structure: Structure, wiring: Wiring, failures: Trial[]): Finding[] {
  const order = ({ basis, upset }: Trial): number => 2 * Number(basis === "model") + Number(upset.cause !== "meter");
  const sorted = failures.toSorted((a, b) => order(a) - order(b));
  const groups = [...groupBy(sorted, (trial) => outcomeText(plant, trial))].slice(0, MOST_FINDINGS);
  return groups.map(([outcome, [first, ...others]]) => {
    const { upset, limits, buildUp } = first;
    const also = others.map((other) => nameOf(plant, other.upset));
    return warning("upset-not-held", {
      balance: buildUp === undefined ? "total" : "component",
      units: unitNames(plant, [...endsOf(upset.flow), ...limits.flatMap(holdupsOf)]),
      streams: unique(namesOf([upset.flow, ...limits.flatMap((limit) => ("flow" in limit ? [limit.flow] : []))])),
      components: buildUp === undefined ? [] : [plant.components[buildUp]],
      message: `With ${upsetText(plant, upset)}, ${outcome}. ${heldText(plant, first)}${also.length > 0 ? ` The same happens with ${listOf(also, "and", 4)}.` : ""}`,
      fix: fixFor(plant, structure, wiring, first),
    });
  });
}

export function instabilityFinding(plant: Plant, instability: Instability): Finding {
  const loops = instability.kind === "growing" ? instability.loops : instability.loop ? [instability.loop] : [];
  const pairs = listOf(loops.map(({ name, valve }) => `${name} with ${valve}`));
  const where = {
    units: unique(loops.flatMap(({ variable }) => unitsOf(plant, variable))).map((id) => plant.units[id].name),
    streams: loops.map(({ valve }) => valve),
  };
  if (instability.kind === "reversed") {
    const { relativeGain } = instability;
    return warning("relative-gain", {
      ...where,
      message: `${pairs} has a negative relative gain${relativeGain === undefined ? "" : `, ${tidy(relativeGain, 3)}`}. With the other loops closed it is stable only if it acts against its own gain, and it then runs away when one of them is in manual or at a limit.`,
      fix: `Pair ${instability.loop.name} with another valve, such as that of a loop whose variable ${instability.loop.valve} also moves.`,
    });
  }
  if (instability.kind === "feeble") {
    return warning("unstable", {
      ...where,
      message: `With the other loops closed, ${pairs} is stable only when tuned far too slowly to control.`,
      fix: `Pair ${instability.loop.name} with another valve, or fix a flow in the recycle around it.`,
    });
  }
  if (instability.kind === "outrun") {
    return warning("unstable", {
      ...where,
      message: `The plant runs away without the loop on ${pairs}, and that loop is stable only when tuned too slowly to catch it after an upset.`,
      fix: `Hold the reactant with a feed that moves it directly: one that no ratio follows, and whose ratio counts no recycle.`,
    });
  }
  if (instability.kind === "singular") {
    return warning("relative-gain", {
      ...where,
      message: `At the plant's own flows the steady-state gain is singular: ${pairs ? `the other loops cancel the effect in ${pairs}` : "the valves cannot move the controlled variables independently"}, so the setpoints cannot all be held.`,
      fix: "Control one variable fewer, or use a valve whose effect differs from the others'.",
    });
  }
  const { period } = instability;
  const how = period
    ? `an oscillation with a period of ${figure(tidy(period, 2))} ${plant.spec.basis.time} grows`
    : "a small change grows without turning back";
  return warning("unstable", {
    ...where,
    message: `${pairs ? `With the ${agree(loops, "loop", "loops")} on ${listOf(namesOf(loops))} as tuned` : "On the model"}, ${how}.`,
    fix: period
      ? "Give one of these loops a tauC far from the others', or pair them closer."
      : "Control the inventory or the composition that drifts, with a valve that feeds or drains it.",
  });
}
