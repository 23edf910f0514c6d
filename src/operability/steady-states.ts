/** The steady states of one structure as an upset grows. */
import { steadyRows } from "../balances/steady-gain.js";
import { REALS } from "../math/arithmetic.js";
import {
  type Bounds,
  type Branch,
  type Crossing,
  type Equations,
  firstCrossing,
  follow,
} from "../math/continuation.js";
import { dependencies, eliminate } from "../math/elimination.js";
import { asRow, asSparse, solverOf } from "../math/substitution.js";
import type { Flow, Plant } from "../model/plant.js";
import type { Wiring } from "../structure/wiring.js";
import { withMeters } from "../tuning/meters.js";
import { curvedEquations } from "./curved-equations.js";
import type { SteadyModel } from "./steady-model.js";
import { massShifts, type Upset } from "./upsets.js";

/** A steady state, and the multiple of the upset at which it stands. */
export type Point = Pick<Branch, "x" | "t">;

export interface SteadyStates {
  /** Follows an upset up to `upTo` times its size; on linear equations, as far as it goes. Up to 1, the reach is rough. */
  along(upset: Upset, bounds: Bounds, upTo: number): Branch;
  /** The same from a point that another structure reached, holding all as it is there. Its solution is that at its end. */
  between(upset: Upset, bounds: Bounds, from: Point, upTo: number): Branch;
  /** The flows whose equations settle one variable at the end of a branch. Any structure that shares them ends there too. */
  causes(upset: Upset, branch: Branch, entry: number): Flow[];
}

/** Follows the equations over a span of t from a point, taking their values there as zero. */
function resumed(equations: Equations, bounds: Bounds, from: Point, span: number): Branch {
  const [start, atStart] = [from.x.slice(), new Float64Array(from.x.length)];
  equations.residual(start, from.t, atStart);
  const first = from.t === 0 ? equations.first : equations.solverAt(start, from.t);
  if (!first) return { reach: from.t, t: from.t, x: start, end: "fold" };
  const residual: Equations["residual"] = (x, share, into) => {
    equations.residual(x, from.t + share * span, into);
    for (let at = 0; at < into.length; at++) into[at] -= atStart[at];
  };
  const { reach, t, ...rest } = follow({ ...equations, start, first, residual }, bounds, 1);
  return { ...rest, reach: from.t + reach * span, t: from.t + t * span };
}

/** The solution is worked out on demand: few callers read it, and a plant of thousands of tanks has as many upsets. */
class StraightBranch implements Branch {
  readonly reach: number;
  readonly t = 1;
  private known: Float64Array | undefined;

  constructor(
    readonly end: Crossing | undefined,
    private readonly solution: () => Float64Array,
  ) {
    this.reach = end?.share ?? Infinity;
  }

  get x(): Float64Array {
    this.known ??= this.solution();
    return this.known;
  }
}

/** Undefined where the plant's own numbers make the steady state singular, although the structure does not. */
export function steadyStatesOf(plant: Plant, model: SteadyModel, wiring: Wiring): SteadyStates | undefined {
  const { nominal, scales } = model;
  const sparse = steadyRows(plant, withMeters(plant, model, wiring), wiring);
  const first = solverOf(sparse, nominal.length);
  if (!first) return undefined;
  const { residual, jacobian } = model.isLinear
    ? { residual: () => undefined, jacobian: () => sparse }
    : curvedEquations(plant, model, wiring, sparse.map(asRow));
  const offset = ({ flow, valve, share }: Extract<Upset, { share: number }>): number =>
    (sparse[valve.id].get(flow.id) as number) * share * nominal[flow.id];

  const equationsOf = (upset: Upset): Equations => ({
    start: nominal,
    scales,
    first,
    residual(x, t, into) {
      if (upset.cause === "composition")
        for (const [entry, change] of massShifts(plant, model, upset)) x[entry] = t * change;
      residual(x, into);
      if (upset.cause !== "composition") into[upset.valve.id] -= t * offset(upset);
    },
    solverAt: (x) => solverOf(jacobian(x), nominal.length),
  });

  const wholeResponse = (row: number): { x: Float64Array; moved?: Int32Array } => {
    const [right, x] = [new Float64Array(sparse.length), new Float64Array(nominal.length)];
    right[row] = 1;
    first(right, x);
    return { x };
  };
  let last: ({ valve: Flow } & ReturnType<typeof wholeResponse>) | undefined;
  /** On linear equations: the change of every variable per unit offset in one flow's equation. */
  const responseTo = (valve: Flow): NonNullable<typeof last> => {
    if (last?.valve !== valve) last = { valve, ...(first.unit ?? wholeResponse)(valve.id) };
    return last;
  };
  return {
    along(upset, bounds, upTo) {
      if (!model.isLinear || upset.cause === "composition")
        return follow(equationsOf(upset), bounds, upTo, upTo === 1 && upset.cause !== "throughput");
      const { moved, x } = responseTo(upset.valve);
      const size = offset(upset);
      return new StraightBranch(firstCrossing(nominal, x, bounds, scales, Infinity, size, moved), () =>
        responseTo(upset.valve).x.map((change, at) => nominal[at] + size * change),
      );
    },
    between(upset, bounds, from, upTo) {
      const span = upTo - from.t;
      if (!model.isLinear || upset.cause === "composition") return resumed(equationsOf(upset), bounds, from, span);
      const step = responseTo(upset.valve).x.map((change) => change * offset(upset));
      const end = firstCrossing(from.x, step, bounds, scales, span);
      const t = from.t + (end?.share ?? span);
      return { reach: t, t, x: from.x.map((value, at) => value + (t - from.t) * step[at]), end };
    },
    causes(upset, { x, end }, entry) {
      // A fold is no one variable's doing, so no equation can be ruled out.
      if (end === "fold") return plant.flows;
      const matrix = jacobian(x.slice()).map(asSparse);
      const target = model.tangent({ op: "variable", id: entry }).gradient;
      const [weights] = dependencies(eliminate(REALS, [...matrix, target], nominal.length));
      return plant.flows.filter(
        (flow) => weights.has(flow.id) || (upset.cause !== "composition" && flow === upset.valve),
      );
    },
  };
}
