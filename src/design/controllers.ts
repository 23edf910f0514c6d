/** Every PI controller of a structure, tuned. The table of tunings and the simulator both read these. */
import { balancesOf } from "../balances/equations.js";
import { frequencyResponse } from "../balances/frequency-response.js";
import { type LinearModel, linearise } from "../balances/linear.js";
import { measurement } from "../balances/measure.js";
import type { Dynamics } from "../balances/model.js";
import { flowEquation } from "../balances/steady-gain.js";
import { tauCOf } from "../check/influence.js";
import { type Judgement, judge } from "../check/judge.js";
import { bidirectionalScheme, otherSide, type Side } from "../check/selectors.js";
import { largest, sum } from "../math/collections.js";
import { multiply } from "../math/complex.js";
import type { Flow, Holdup, Plant } from "../plant/model.js";
import type { Structure } from "../plant/spec.js";
import { endsOf } from "../plant/topology.js";
import { isQualityLoop, type Loop, setsOwnFlow, type Wiring, withFollowers } from "../plant/wiring.js";
import { holdupSizes, isAveraging, normalSides, setpointOf } from "./holdup-sizes.js";
import { frequenciesBetween, piLaw, type Settings, shapeInTurn } from "./loop-shaping.js";

/** A loop that works through others is at least this much slower than they are. */
const SEPARATION = 4;
/** Compositions are analysed and change slowly, so their loops are at least this much slower than tauC. */
const QUALITY_SLOWDOWN = 10;

/** The gain is in basis flow per unit of the measurement. */
export interface Controller extends Settings {
  loop: Loop & { flow: Flow };
  /** For an inventory. */
  side?: Side;
  setpoint: number;
  /** The second controller of a bidirectional pair, which is not selected in normal operation. */
  override: boolean;
  /** "nominal": the valve has no effect on the variable, so the settings are stand-ins. */
  rule: "SIMC" | "averaging" | "frequency response" | "nominal";
  /** The lag of the measurement; only a flow has one. */
  filter: number;
}

export interface Control {
  wiring: Wiring;
  sizes: Dynamics;
  controllers: Controller[];
}

type Untuned = Omit<Controller, keyof Settings | "rule">;

interface Context {
  plant: Plant;
  judgement: Judgement;
  sizes: Dynamics;
  model: LinearModel;
}

/** Anti-windup tracks at half the integral time (Zotică et al. 2022, Table C.3). */
export const trackingTimeOf = ({ integralTime }: Settings): number => integralTime / 2;

const holdupOf = ({ loop }: Untuned): Holdup | undefined =>
  loop.variable.kind === "inventory" ? loop.variable.holdup : undefined;

/** The rate at which one more unit of flow moves the inventory at once, with the flows in ratio to it. */
function slopeOf(
  { judgement: { wiring }, model }: Context,
  rows: Map<number, Map<number, number>>,
  { loop }: Untuned,
): number {
  const moves = new Map([[loop.flow.id, model.balances.massPerAmount[loop.flow.id]]]);
  const along = (row: Map<number, number> | undefined): number =>
    sum([...moves].map(([id, by]) => by * (row?.get(id) ?? 0)));
  for (const follower of withFollowers(wiring, loop.flow).slice(1))
    moves.set(follower.id, -along(flowEquation(model, follower, wiring.roles[follower.id])));
  return sum([...model.sensor(loop)].map(([column, weight]) => weight * along(rows.get(column))));
}

/** Eq. 3 of Zotică et al. (2022): the time in which the largest disturbance uses up the allowed change of level. */
function averaging(
  { plant, sizes }: Context,
  holdup: Holdup,
  setpoint: number,
): { tauC: number; integralTime: number } {
  const change = plant.units[holdup.unit].tuning.flowChange ?? { share: 1 };
  const perCent = sizes.capacity(holdup) / 100;
  const allowed = Math.max(1, Math.min(setpoint - holdup.levels.min, holdup.levels.max - setpoint));
  const tauC = (allowed * perCent) / ("flow" in change ? change.flow : change.share * holdup.throughput);
  // A shorter integral time than 4 tauC would give slow oscillations.
  return { tauC, integralTime: 4 * Math.max(tauC, (setpoint * perCent) / holdup.throughput) };
}

/** SIMC for an integrating process with a delay (Skogestad 2003), or the averaging rule where that is slower. */
function byRule(context: Context, untuned: Untuned, slope: number, slowdown: number): Controller {
  const holdup = holdupOf(untuned) as Holdup;
  const { flow } = untuned.loop;
  const delay = untuned.side === "high" ? flow.delay : 0;
  const tauC = slowdown * Math.max(holdup.tauC, delay);
  const smooth =
    isAveraging(context.plant, holdup) && holdup.throughput > 0 && averaging(context, holdup, untuned.setpoint);
  return smooth && smooth.tauC > tauC + delay
    ? { ...untuned, ...smooth, rule: "averaging", gain: 1 / (slope * smooth.tauC) }
    : { ...untuned, rule: "SIMC", tauC, gain: 1 / (slope * (tauC + delay)), integralTime: 4 * (tauC + delay) };
}

/** The slope if the inventory's throughput follows the valve in proportion. */
function passedOnSlope({ sizes }: Context, untuned: Untuned): number {
  const holdup = holdupOf(untuned) as Holdup;
  const share = holdup.throughput / untuned.loop.flow.nominal;
  return ((untuned.side === "high" ? 100 : -100) / sizes.capacity(holdup)) * (share > 0 && share < 1e9 ? share : 1);
}

function standIn(context: Context, untuned: Untuned): Controller {
  if (holdupOf(untuned))
    return { ...byRule(context, untuned, passedOnSlope(context, untuned), SEPARATION), rule: "nominal" };
  const tauC = QUALITY_SLOWDOWN * tauCOf(context.plant, untuned.loop.variable);
  const gain = (0.1 * untuned.loop.flow.nominal) / (untuned.setpoint || 1) || 1;
  return { ...untuned, rule: "nominal", gain, integralTime: tauC, tauC };
}

function byResponse(context: Context, closed: Controller[], open: Untuned[]): Controller[] {
  if (open.length === 0) return [];
  const { plant, judgement, model } = context;
  const { massPerAmount, holdups, point } = model.balances;
  const linear = ({ loop }: Untuned) => ({ flow: loop.flow, sensor: model.sensor(loop) });
  const response = frequencyResponse(
    plant,
    model,
    judgement.wiring,
    closed.map((controller) => ({
      ...linear(controller),
      law: (frequency) => multiply(piLaw(controller, frequency), [massPerAmount[controller.loop.flow.id], 0]),
    })),
    open.map(linear),
  );
  // Nothing is much slower than the whole plant's content leaving by its smallest stream.
  const quickest = 1 / largest(plant.holdups.map(({ tauC }) => 1 / tauC));
  const slowest = Math.max(
    sum(holdups.map(({ capacity }) => capacity)) * largest(point.massFlows.map((flow) => (flow > 0 ? 1 / flow : 0))),
    sum(plant.flows.map(({ delay }) => delay)) + sum(plant.holdups.map(({ tauC }) => tauC)),
  );
  const frequencies = frequenciesBetween(Math.max(1e-3 / slowest, 1e-9 / quickest), 10 / quickest);
  const gains = frequencies.map((frequency) =>
    response(frequency).map((row) => row.map((gain, at) => multiply(gain, [massPerAmount[open[at].loop.flow.id], 0]))),
  );
  const speeds = new Map<Loop, number>(closed.map(({ loop, tauC }) => [loop, tauC]));
  const found = shapeInTurn(
    frequencies,
    gains,
    open.map((untuned) => {
      const { loop, setpoint, filter } = untuned;
      const holdup = holdupOf(untuned);
      const own = tauCOf(plant, loop.variable) * (isQualityLoop(loop) ? QUALITY_SLOWDOWN : 1);
      const smooth = holdup && isAveraging(plant, holdup) ? averaging(context, holdup, setpoint).tauC || 0 : 0;
      // The valve's whole nominal flow for 10 points of a level or a profile, or for a fifth of any other setpoint.
      const band = holdup || loop.variable.kind === "profile" ? 10 : setpoint / 5;
      return {
        filter,
        largestGain: loop.flow.nominal / band || Number.POSITIVE_INFINITY,
        fastest(earlier) {
          const speedOf = (inner: Loop): number =>
            speeds.get(inner) ?? earlier[open.findIndex((other) => other.loop === inner)]?.tauC ?? 0;
          const inner = largest((judgement.ways.get(loop)?.through ?? []).map(speedOf));
          return Math.max(own, smooth, SEPARATION * inner);
        },
      };
    }),
  );
  return open.map((untuned, at) => {
    const settings = found[at];
    return settings ? { ...untuned, ...settings, rule: "frequency response" } : standIn(context, untuned);
  });
}

export function controlOf(plant: Plant, structure: Structure, judgement: Judgement = judge(plant, structure)): Control {
  const { wiring, order, longLoops } = judgement;
  const bidirectional = structure.bidirectional ?? false;
  const sides = normalSides(plant, judgement, bidirectional);
  const sizes = holdupSizes(plant, sides, bidirectional);
  const model = linearise(plant, balancesOf(plant, sizes));
  const context: Context = { plant, judgement, sizes, model };
  const rows = new Map(model.states.map(({ column, row }) => [column, row]));
  const long = new Set(longLoops);

  /** Tuned by rule, if the valve is on the inventory's own boundary and moves it the expected way. */
  const direct = (untuned: Untuned): Controller | undefined => {
    const holdup = holdupOf(untuned);
    if (!holdup || !endsOf(untuned.loop.flow).includes(holdup.id)) return undefined;
    const slope = slopeOf(context, rows, untuned);
    const share = (slope * sizes.capacity(holdup)) / (untuned.side === "high" ? 100 : -100);
    return share > 1e-6 ? byRule(context, untuned, slope, long.has(untuned.loop) ? SEPARATION : 1) : undefined;
  };

  const active = wiring.loops.filter((loop) => loop.flow && loop.variable.kind !== "objective" && !setsOwnFlow(loop));
  const inventoriesFirst = [...active].sort(
    (a, b) => Number(b.variable.kind === "inventory") - Number(a.variable.kind === "inventory"),
  );
  const [closed, open]: [Controller[], Untuned[]] = [[], []];
  for (const loop of new Set([...order, ...inventoriesFirst]) as Set<Controller["loop"]>) {
    const { variable } = loop;
    const side = variable.kind === "inventory" ? sides[variable.holdup.id] : undefined;
    const setpoint =
      variable.kind === "inventory"
        ? setpointOf(plant, variable.holdup, side as Side, bidirectional)
        : model.tangent(measurement(model.balances, plant, variable)).value;
    const filter = variable.kind === "flow" ? tauCOf(plant, variable) / 10 : 0;
    const untuned: Untuned = { loop, side, setpoint, override: false, filter };
    const tuned = direct(untuned);
    if (tuned) closed.push(tuned);
    else open.push(untuned);
  }
  const byLoop = new Map<Loop, Controller>(
    [...closed, ...byResponse(context, closed, open)].map((one) => [one.loop, one]),
  );

  const pairs = new Map(
    bidirectional ? bidirectionalScheme(plant, structure).inventories.map((pair) => [pair.variable, pair]) : [],
  );
  const controllers = active.flatMap((loop) => {
    const normal = byLoop.get(loop) as Controller;
    const [pair, holdup] = [pairs.get(loop.name), holdupOf(normal)];
    const second = pair?.[otherSide(pair.normal)];
    if (!pair || !holdup || !second) return [normal];
    const side = otherSide(pair.normal);
    const untuned: Untuned = {
      loop: { ...loop, valve: second.valve, flow: plant.flowByName.get(second.valve) as Flow },
      side,
      setpoint: setpointOf(plant, holdup, side, true),
      override: true,
      filter: 0,
    };
    const override = direct(untuned) ?? byRule(context, untuned, passedOnSlope(context, untuned), SEPARATION);
    return side === "high" ? [override, normal] : [normal, override];
  });
  return { wiring, sizes, controllers };
}
