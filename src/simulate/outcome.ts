/** How a run ended: settled, still moving, at a limit or diverged. */
import { tidy } from "../math/arithmetic.js";
import { groupBy, largest } from "../math/collections.js";
import type { ClosedLoop, Output } from "./model.js";
import type { SimulationSummary } from "./result.js";
import type { Run } from "./run.js";

/** A series has settled when it moves by less than this share of its range. */
const SETTLED = 1e-3;

/** In points of level: a smaller change may be the integrator's noise. */
const NOISE = 1e-3;

type Ending = Pick<SimulationSummary, "outcome" | "settledAt" | "moving" | "offSetpoint" | "lostSetpoints">;

/** The last sample at which a series is away from its final value; -1 if it never is. */
const lastMove = (values: number[], { scale }: Output): number =>
  values.findLastIndex((value) => Math.abs(value - values[values.length - 1]) > SETTLED * scale);

/** A level whose rate does not fall between the given samples is on its way to a limit, however large the tank. */
function isDrifting(levels: number[], time: number[], samples: number[]): boolean {
  const spans = samples.slice(1).map((to, at) => [levels[to] - levels[samples[at]], time[to] - time[samples[at]]]);
  const rates = spans.map(([change, length]) => change / length);
  return spans.every(([change], at) => Math.abs(change) > NOISE && (at === 0 || rates[at] / rates[at - 1] > 0.99));
}

/** For each controlled variable: whether its valves end at a limit, and by sample, how far it is outside the band around its setpoint. */
function controlErrors(
  { controllers, laws, outputs, valves }: ClosedLoop,
  { final, series }: Run,
  saturated: Set<string>,
): { variable: string; isSaturated: boolean; errors: number[] }[] {
  const seriesOf = new Map(outputs.map(({ name }, at) => [name, series[at]]));
  // The setpoint of an inner loop is its master's to move.
  const slaves = new Set(controllers.map(({ slave }) => slave));
  const outer = controllers.filter(({ loop }) => !slaves.has(loop.name));
  return [...groupBy(outer, ({ loop }) => loop.name)].map(([name, pair]) => {
    const isSaturated = pair.every(({ loop }) => saturated.has(loop.valve));
    // One of a pair of setpoints will do. A level may be half a point off, and anything else 1%.
    const bands = pair.map((controller) => {
      const {
        setpoint,
        side,
        rule,
        gain,
        loop: { variable, flow },
      } = controller;
      // The offset of P-only control is no error, as far as it moves the valve.
      if (rule === "P-only" && !isSaturated) return { target: setpoint, width: Infinity };
      if (rule === "P-only")
        return { target: setpoint, width: 0.5 + Math.abs((final[valves[flow.id].actual] - flow.nominal) / gain) };
      // A scenario can move the setpoint of a flow.
      const law = variable.kind === "flow" && laws.get(controller);
      const target = law ? final[law.setpoint] : setpoint;
      return { target, width: side ? 0.5 : 0.01 * target + 1e-9 };
    });
    // A variable that has overrides but no loop may lie anywhere short of them.
    const isWithin = (value: number): boolean =>
      pair.every(
        ({ takeover, setpoint }) => takeover && (takeover.limit === "high" ? value <= setpoint : value >= setpoint),
      );
    const errorOf = (value: number): number =>
      isWithin(value)
        ? 0
        : bands.reduce((least, { target, width }) => Math.min(least, Math.abs(value - target) - width), Infinity);
    return {
      variable: name,
      isSaturated,
      errors: (seriesOf.get(name) as number[]).map(errorOf),
    };
  });
}

/** `reachedLimit` is whether any inventory, profile or trapped component did, and `saturated` the valves at a limit at its end. */
export function endingOf(loop: ClosedLoop, run: Run, reachedLimit: boolean, saturated: Set<string>): Ending {
  const { time, series, end, stopped } = run;
  const last = time.length - 1;
  const tenths = [0.7, 0.8, 0.9, 1].map((share) =>
    Math.max(
      0,
      time.findLastIndex((moment) => moment <= share * end),
    ),
  );
  const lastTenth = tenths[2];
  const lastMoves = loop.outputs.map((output, at) => lastMove(series[at], output));
  const levels = new Set(loop.inventories.map(({ level }) => level));
  const controlled = controlErrors(loop, run, saturated);
  // However slowly a variable leaves its setpoint, a valve at its limit will not bring it back.
  const leaving = new Set(
    controlled
      .filter(({ isSaturated, errors }) => isSaturated && errors[last] < 0 && errors[last] > 0.999 * errors[lastTenth])
      .map(({ variable }) => variable),
  );
  const moving = loop.outputs
    .filter(
      ({ name, signal }, at) =>
        lastMoves[at] >= lastTenth || leaving.has(name) || (levels.has(signal) && isDrifting(series[at], time, tenths)),
    )
    .map(({ name }) => name);
  const isAtRest = moving.length === 0 && !stopped;
  const off = controlled.filter(({ errors }) => errors[last] > 0);
  // A loop that has a valve to move, or that is on its way back, has not lost its setpoint yet.
  const lostSetpoints = off
    .filter(({ isSaturated, errors }) => {
      const isReturning = errors[last] < 0.99 * errors[lastTenth];
      return isAtRest || (isSaturated && !isReturning);
    })
    .map(({ variable, errors }) => ({ variable, time: tidy(time[errors.findLastIndex((error) => error <= 0) + 1], 6) }))
    .sort((a, b) => a.time - b.time);
  const isLimited = reachedLimit || lostSetpoints.length > 0;
  const outcome = stopped?.reason === "diverged" ? "diverged" : isLimited ? "limit" : isAtRest ? "settled" : "moving";
  return {
    outcome,
    settledAt: outcome === "settled" ? tidy(time[largest(lastMoves, -1) + 1], 6) : null,
    moving,
    offSetpoint: off.map(({ variable }) => variable),
    lostSetpoints,
  };
}
