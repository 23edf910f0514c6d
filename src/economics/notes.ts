/** What an optimum takes for granted, where it stops short, and why there may be none. */
import { tidy } from "../math/arithmetic.js";
import { unique } from "../math/collections.js";
import { evaluate } from "../math/expression.js";
import { dynamicValue } from "../model/dynamics.js";
import { agree, figure, listOf, sentenceOn } from "../plant/wording.js";
import { withoutAssumedBottleneck } from "./bottleneck.js";
import type { Constraint } from "./constraints.js";
import { hasPrices } from "./cost.js";
import { bestThroughput, type Economics, extremeThroughput, type Optimum } from "./optimum.js";
import type { Sweep } from "./regions.js";
import type { OptimizeResult } from "./result.js";

const ownerOf = ({ variable }: Constraint): string => variable.replace(/\.flow$/, "");

function infeasibility(economics: Economics, { binding, chart }: Optimum): Partial<OptimizeResult> {
  const { feed } = economics;
  const conflict = [...binding.keys()];
  const texts = conflict.map(({ name, bound, source }) =>
    source === "plant" ? `${name} (${tidy(bound)})` : `${name} (the edge of the model)`,
  );
  const [most, least] = ([1, -1] as const).map((sign) => extremeThroughput(economics, sign, chart.x));
  const isBelow = most?.status === "optimal" && most.throughput > 1e-3 * feed.nominal && most.throughput < feed.nominal;
  const isAbove = least?.status === "optimal" && least.throughput > feed.nominal;
  const within = isBelow
    ? `up to ${figure(most.throughput)}`
    : isAbove
      ? `from ${figure(least.throughput)}`
      : undefined;
  return {
    status: "infeasible",
    conflict: conflict.map(({ name }) => name),
    notes: [
      `With ${feed.name} at ${figure(feed.nominal)}, no steady state meets ${listOf(texts, "and", 20)}${agree(texts, "", " together")}. Ease ${agree(texts, "it", "one of them")}.`,
      ...(within ? [`Every constraint can be met with ${feed.name} ${within}.`] : []),
    ],
  };
}

export function failureOf(economics: Economics, found?: Optimum, missing?: Constraint): Partial<OptimizeResult> {
  if (found?.status === "infeasible") return infeasibility(economics, found);
  if (!missing) {
    const dwindling = economics.plant.flows.filter(
      ({ id }) => found && found.chart.x[id] < 0.02 * economics.model.nominal[id],
    );
    const note = `The search for the optimum did not converge. ${
      dwindling.length > 0
        ? `It led towards no flow in ${listOf(dwindling.map(({ name }) => name))}, where the model does not hold. Add the specification or min that forbids this.`
        : "Give nominal flows that are nearer to the specifications, and a max or a price to each large flow."
    }`;
    return { status: "unsolved", notes: [note] };
  }
  const owner = ownerOf(missing);
  const note = `Nothing stops ${owner} from growing, and the cost falls as it does. Give it a max, or a price for what it takes to move it.`;
  return { status: "unbounded", missingLimit: missing.name, notes: [note] };
}

/** A utility or a make-up that only costs is shut, unless the file says what it is for. */
function noteOnShutAuxiliaries({ active }: Optimum): string | false {
  const shut = active.flatMap(({ controlled, side, bound }) => {
    const flow = controlled?.kind === "flow" && side === "min" && bound === 0 ? controlled.flow : undefined;
    return flow && flow.nominal > 0 && (flow.role === "utility" || flow.role === "make-up") ? flow.name : [];
  });
  return (
    shut.length > 0 &&
    `The optimum shuts ${listOf(shut)}, since no specification or price makes ${agree(shut, "it", "them")} worth running. Add what ${agree(shut, "it is", "they are")} there for under specs, such as the purity of a product.`
  );
}

/** The greatest throughput is found whatever it costs, so the profit may peak before it. */
function noteOnPeakProfit(economics: Economics, { points }: Sweep): string | false {
  const costAt = ({ chart }: Optimum): number => evaluate(economics.cost, chart.x);
  const [best] = points.toSorted((a, b) => costAt(a) - costAt(b));
  const last = points.at(-1);
  if (!last || costAt(best) >= 0 || costAt(last) - costAt(best) < 1e-3 * -costAt(best)) return false;
  const peak = bestThroughput(economics, best.chart.x);
  const found = peak?.status === "optimal" ? peak : best;
  return `The profit is greatest, at ${figure(-costAt(found))}, with ${economics.feed.name} at ${figure(found.throughput)}. More feed costs more than it earns.`;
}

export function notesOf(economics: Economics, nominal: Optimum, sweep: Sweep, hasCandidates: boolean): string[] {
  const { plant, feed } = economics;
  const { ranges, full, open, lostAt } = sweep;
  const edges = unique(ranges.flatMap(({ typical }) => typical.active.filter(({ source }) => source !== "plant")));
  const isPriced = hasPrices(plant);
  return [
    !isPriced &&
      "No stream or input has a price, so the steady state shown is the nearest to the nominal proportions that meets the constraints.",
    isPriced && noteOnShutAuxiliaries(nominal),
    noteOnPeakProfit(economics, sweep),
    edges.length > 0 &&
      `${listOf(edges.map(({ name }) => name))} ${agree(edges, "is", "are")} the edge of the model, and no limit of the plant. Add the specification, max or price that stops the plant from going so far.`,
    open?.source === "missing" && `No limit sets the greatest throughput: ${ownerOf(open)} has no max.`,
    open?.source === "model" && `The greatest throughput is unknown: the model ends first, at ${open.name}.`,
    !full && !open && `No greatest throughput was found. Give ${feed.name} or the flows that rise with it a max.`,
    lostAt !== undefined && `The optimum could not be followed beyond a throughput of ${figure(lostAt)}.`,
    isPriced &&
      nominal.unconstrained > 0 &&
      !hasCandidates &&
      "No variables were found to hold with the degrees of freedom that are left.",
  ].filter((note) => typeof note === "string");
}

export function assumptionsOf({ plant, model, unheld, givens, assumptions }: Economics): string[] {
  const { spec, units } = plant;
  const columns = units.filter(({ hasProfile }) => hasProfile);
  const outside = [
    ...spec.inputs.filter(({ name, price }) => price !== undefined && !plant.flowByName.has(name)),
    ...spec.objectives.filter(({ name }) => spec.specs?.has(name)),
  ];
  return [
    ...withoutAssumedBottleneck(plant),
    ...assumptions,
    ...sentenceOn(givens, (names) => `What is given of ${names} stays as it is when the throughput changes.`),
    ...sentenceOn(
      outside,
      (names) => `The balances do not hold ${names}, so a price or specification there does not count.`,
    ),
    ...unheld
      .filter(({ unit }) => !units[unit].isPipe)
      .map(
        ({ variable, unit }) =>
          `The file's flows are those with ${variable} at ${dynamicValue(spec, units[unit], "fill")}% (dynamics.fill).`,
      ),
    ...sentenceOn(
      units.filter(({ reactions }) => reactions.some(({ orders }) => !orders)),
      (names) => `Rates in ${names} are of first order in each reactant (orders).`,
    ),
    ...(model.isLinear ? [] : unique(columns.map((unit) => dynamicValue(spec, unit, "impurity")))).flatMap((impurity) =>
      sentenceOn(
        columns.filter((unit) => dynamicValue(spec, unit, "impurity") === impurity),
        (names) => `At the file's flows, each end of ${names} has an impurity of ${impurity} (dynamics.impurity).`,
      ),
    ),
    ...sentenceOn(
      columns.filter(({ volatility }) => volatility === undefined),
      (names) =>
        `With no volatility, the effect of the reflux on the purities of ${names} is a guess (dynamics.refluxGain).`,
    ),
  ];
}
