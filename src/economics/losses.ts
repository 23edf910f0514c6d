/**
 * Self-optimizing variables (Rules 2, 2A and 3 of Skogestad's lecture). The loss of a set of variables is what holding
 * them costs over optimising again after an upset. The active constraints are held in both cases.
 */

import { tidy } from "../math/arithmetic.js";
import { cached, largest, sum } from "../math/collections.js";
import { evaluate } from "../math/expression.js";
import { minimiseOnSurface, tieWeight, withEigenvalues } from "../math/nonlinear-program.js";
import { type Chart, chartAt, curvatureOf, type Equation, reach } from "../math/surface.js";
import { inner, norm, remainder, unit } from "../math/vectors.js";
import type { UpsetSizes } from "../model/spec.js";
import { entryOf } from "../operability/steady-model.js";
import { compositionUpsets, massShifts, mixedFeeds, nameOf, type Upset } from "../operability/upsets.js";
import { percent } from "../plant/wording.js";
import type { Constraint } from "./constraints.js";
import { type Measurement, measurementsOf } from "./measurements.js";
import { type Economics, equationsAt, inProportion, type Optimum, throughputAt } from "./optimum.js";
import type { Candidate, Rejected } from "./result.js";

/** An upset, and the optimum after it. */
interface UpsetCase {
  name: string;
  equations: Equation[];
  best: Float64Array;
}

interface ScaledMeasurement extends Measurement {
  value: number;
  /** Its size, of which a meter's error is a share. A fraction near one is measured by what it lacks. */
  span: number;
  /** In spans: its gain from inputs that are scaled so that a unit step costs ½. */
  gain: number[];
  /** In spans, by case: how far its optimal value moves. */
  drift: number[];
}

export interface Choice extends Candidate {
  measurements: Measurement[];
}

export interface Losses {
  /** The best few by Rule 2A, ranked on the full model. Each set is drawn from `among`, and has those of `including`. */
  rank(
    count: number,
    options?: { among?: string[]; including?: string[] },
  ): { choices: Choice[]; rejected: Rejected[] };
}

/** The number of partial sets that the screening keeps as it adds variables one by one. */
const BEAM = 60;
/** A variable with less gain than this, in spans, is at an extreme or is fixed by the constraints (Rule 3). */
const LEAST_GAIN = 1e-3;

function upsetsOf({ plant, feed, givens }: Economics, sizes: UpsetSizes): Upset[] {
  const flows = [feed, ...givens].flatMap((flow): Upset[] => {
    const cause = flow === feed ? "throughput" : "given";
    return sizes[cause] * flow.nominal > 0
      ? [1, -1].map((sign) => ({ cause, flow, valve: flow, share: sign * sizes[cause] }))
      : [];
  });
  return [...flows, ...mixedFeeds(plant).flatMap((flow) => compositionUpsets(plant, flow, sizes.composition))];
}

function upsetEquations({ plant, model }: Economics, equations: Equation[], upset: Upset): Equation[] {
  const shifts = new Map(upset.cause === "composition" ? massShifts(plant, model, upset) : []);
  return equations.map(({ expr, value }) => {
    const isMoved = upset.cause !== "composition" && entryOf(expr) === upset.flow.id;
    return { expr, value: isMoved ? value * (1 + upset.share) : (shifts.get(entryOf(expr)) ?? value) };
  });
}

/** Within a region the plant's other limits are not reached, so only those of nature and of the model apply. */
const firmLimits = ({ constraints }: Economics, { active }: Optimum): Constraint[] =>
  constraints.filter((each) => each.give < 1 && !active.includes(each));

function casesOf(
  economics: Economics,
  optimum: Optimum,
  held: Equation[],
  chart: Chart,
  sizes: UpsetSizes,
): UpsetCase[] {
  const { space, scaledCost: cost, plant } = economics;
  const inequalities = firmLimits(economics, optimum);
  return upsetsOf(economics, sizes).flatMap((upset) => {
    const equations = upsetEquations(economics, held, upset);
    const start = reach(space, equations, chart);
    const preferred = start && inProportion(economics, throughputAt(economics, start.x));
    const found = start && preferred && minimiseOnSurface({ space, cost, equations, inequalities, preferred }, start);
    return found?.status === "optimal" ? [{ name: nameOf(plant, upset), equations, best: found.chart.x }] : [];
  });
}

function scaledMeasurements(
  economics: Economics,
  held: Equation[],
  chart: Chart,
  cases: UpsetCase[],
): ScaledMeasurement[] {
  const { space, scaledCost } = economics;
  const curvature = curvatureOf(space, held, chart, (x) => evaluate(scaledCost, x));
  const scaling = withEigenvalues(curvature, (value) => Math.max(value, tieWeight(space)) ** -0.5);
  const seen = new Set<string>();
  return measurementsOf(economics).flatMap((each) => {
    const value = evaluate(each.expr, chart.x);
    const span = each.kind === "composition" ? Math.min(value, 1 - value) : value;
    const slopes = span > 1e-7 && span < 1e7 ? chart.slopes(each.expr).map((slope) => slope / span) : [];
    if (!(norm(slopes) > LEAST_GAIN)) return [];
    const drift = cases.map(({ best }) => (evaluate(each.expr, best) - value) / span);
    const key = `${each.valve?.id} ${[...slopes, ...drift].map((entry) => Math.abs(entry).toFixed(4))}`;
    if (seen.has(key)) return [];
    seen.add(key);
    return [{ ...each, value, span, drift, gain: scaling.map((row) => inner(row, slopes)) }];
  });
}

/** Some variables, with the inputs' response to each error in them. More variables can only add to the loss. */
interface ScreenedSet {
  members: ScaledMeasurement[];
  directions: Float64Array[];
  /** By upset, then by meter: the input's error along each direction. */
  errors: number[][];
  loss: number;
}

/** Rule 2A: the loss is ½ |G⁻¹ F|² for the scaled gain G and the drift F, here built up by Gram and Schmidt. */
function extended(
  { members, directions, errors }: ScreenedSet,
  added: ScaledMeasurement,
  meter: number,
): ScreenedSet | undefined {
  const rest = remainder(added.gain, directions);
  if (norm(rest) < 1e-6 * norm(added.gain) || members.some(({ valve }) => valve && valve === added.valve))
    return undefined;
  const parts = directions.map((direction) => inner(direction, added.gain));
  const offsets = [...added.drift, ...members.map(() => 0), meter];
  const next = offsets.map((offset, at) => {
    const known = errors[at] ?? parts.map(() => 0);
    return [...known, (offset - inner(parts, known)) / norm(rest)];
  });
  const loss = largest(next.map((error) => inner(error, error) / 2));
  return { members: [...members, added], directions: [...directions, unit(rest)], errors: next, loss };
}

function screen(
  variables: ScaledMeasurement[],
  size: number,
  meter: number,
  first: ScaledMeasurement[],
): ScreenedSet[] {
  let sets: ScreenedSet[] = [{ members: [], directions: [], errors: [], loss: 0 }];
  for (let count = 0; count < size; count++) {
    const grown = new Map<string, ScreenedSet | undefined>();
    for (const set of sets.slice(0, BEAM))
      for (const added of count < first.length ? [first[count]] : variables) {
        const key = JSON.stringify([...set.members, added].map(({ name }) => name).sort());
        cached(grown, key, () => extended(set, added, meter));
      }
    sets = [...grown.values()].flatMap((set) => set ?? []).sort((a, b) => tidy(a.loss, 6) - tidy(b.loss, 6));
  }
  return sets;
}

export function lossesAt(economics: Economics, optimum: Optimum, sizes: UpsetSizes): Losses | undefined {
  const { space, cost, costScale } = economics;
  const held = [
    ...equationsAt(economics, optimum.throughput),
    ...optimum.held.map(({ slack }) => ({ expr: slack, value: 0 })),
  ];
  const chart = chartAt(space, held, optimum.chart.x);
  if (!chart) return undefined;
  const cases = casesOf(economics, optimum, held, chart, sizes);
  const variables = scaledMeasurements(economics, held, chart, cases);
  const limits = firmLimits(economics, optimum);
  const rounded = (loss: number): number => (loss < 1e-7 * costScale ? 0 : tidy(loss, 4));

  const confirm = ({ members, loss: screened }: ScreenedSet): Choice | Rejected => {
    const names = members.map(({ name }) => name);
    const fixed = (off?: ScaledMeasurement, share = 0): Equation[] =>
      members.map((each) => ({ expr: each.expr, value: each.value + (each === off ? share * each.span : 0) }));
    const trials = [
      ...cases.map((each) => ({ ...each, equations: [...each.equations, ...fixed()] })),
      ...members.flatMap((each) =>
        [sizes.meter, -sizes.meter].map((share) => ({
          name: `${each.name} ${share > 0 ? "+" : "-"}${percent(Math.abs(share))}`,
          equations: [...held, ...fixed(each, share)],
          best: chart.x,
        })),
      ),
    ];
    const start = chartAt(space, [...held, ...fixed()], chart.x);
    let [loss, worst] = [-Infinity, ""];
    for (const { name, equations, best } of trials) {
      const x = reach(space, equations, start)?.x;
      if (!x || limits.some(({ slack }) => evaluate(slack, x) < -1e-6))
        return { variables: names, reason: `no steady state is found with ${name}` };
      const extra = evaluate(cost, x) - evaluate(cost, best);
      if (extra > loss) [loss, worst] = [extra, name];
    }
    const setpoints = members.map(({ value }) => tidy(value, 5));
    return {
      variables: names,
      setpoints,
      loss: rounded(loss),
      screenedLoss: rounded(screened * costScale),
      worst,
      measurements: members,
    };
  };

  // Of two with the same loss, a flow is easier to hold than a ratio, and a ratio than a composition.
  const effortOf = (set: Choice | Rejected): number =>
    sum(set.variables.map((name) => variables.findIndex((each) => each.name === name)));
  const confirmed = new Map<string, Choice | Rejected>();
  return {
    rank(count, { among, including = [] } = {}) {
      const sets = screen(
        variables.filter(({ name }) => among?.includes(name) ?? true),
        chart.basis.length,
        sizes.meter,
        variables.filter(({ name }) => including.includes(name)),
      );
      const tried = sets
        .slice(0, count)
        .map((set) => cached(confirmed, JSON.stringify(set.members.map(({ name }) => name)), () => confirm(set)));
      return {
        choices: tried.filter((each) => "loss" in each).sort((a, b) => a.loss - b.loss || effortOf(a) - effortOf(b)),
        rejected: tried.filter((each) => "reason" in each).sort((a, b) => effortOf(a) - effortOf(b)),
      };
    },
  };
}
