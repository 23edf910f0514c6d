/** What matters in a run: incidents, extremes, saturated valves, selectors, and what became of the throughput. */
import { tidy } from "../math/arithmetic.js";
import { largest, sum } from "../math/collections.js";
import { BREAKTHROUGH } from "../operability/steady-model.js";
import { DRY } from "./bounds.js";
import { startOf } from "./changes.js";
import { lossesOf } from "./losses.js";
import { type ClosedLoop, type Demand, GIVING_WAY, type Throughput, type Valve } from "./model.js";
import { endingOf } from "./outcome.js";
import type { Incident, Period, Saturation, SelectorHistory, SimulationResult, SimulationSummary } from "./result.js";
import type { Run } from "./run.js";
import { watchTrapped } from "./trapped.js";
import { Conditions, Extremes, SelectorWatch, type Watch } from "./watch.js";

/** A flow within this share of a limit or of another demand is not told apart from it. */
const NEAR = 1e-4;
/** In points of level. */
const SLACK = 1e-3;

const rounded = (value: number): number => tidy(value, 6);

const closed = (periods: Period[], end: number): Period[] =>
  periods.map(({ from, to }) => ({ from: rounded(from), to: rounded(Math.min(to, end)) }));

const labelOf = ({ input }: Demand): string =>
  input.kind === "ratio"
    ? `ratio to ${input.to}`
    : input.kind === "loop"
      ? input.variable
      : "variable" in input
        ? `${input.variable} ${input.kind}`
        : input.kind;

function watchSelector({ flow, demands, max, scale, standings }: Valve): [Watch, (end: number) => SelectorHistory] {
  const inputs = [...demands.map(labelOf), ...(max === undefined ? [] : ["max"])];
  const least = new SelectorWatch(
    standings ?? [...demands.map(({ signal }) => signal), ...(max === undefined ? [] : [max])],
    NEAR * scale,
  );
  return [
    least,
    (end) => ({
      valve: flow.name,
      inputs,
      active: least.turns
        .map(({ from, place }, at) => ({
          from: rounded(from),
          to: rounded(least.turns[at + 1]?.from ?? end),
          input: inputs[place],
        }))
        .filter(({ from, to }) => to > from),
    }),
  ];
}

/** The lists of periods fill as the run goes on. */
interface Watched {
  variable: string;
  periods: Period[];
}

/** Watches for incidents, and for the inventories' own `levels.min` and `levels.max`. */
function watchInventories(
  { plant, inventories, outputs }: ClosedLoop,
  conditions: Conditions,
): { incidents: (Watched & Pick<Incident, "kind">)[]; limits: Watched[] } {
  const over = (variable: string, signal: number, bound: number): Watched => ({
    variable,
    periods: conditions.add({ above: signal, margin: bound - SLACK, slack: SLACK }),
  });
  const under = (variable: string, signal: number, bound: number): Watched => ({
    variable,
    periods: conditions.add({ below: signal, margin: -bound, slack: SLACK }),
  });
  const profiles = new Set(plant.units.filter(({ hasProfile }) => hasProfile).map(({ name }) => `${name}.profile`));
  return {
    incidents: [
      ...inventories.flatMap(({ holdup: { variable }, level }) => [
        { kind: "overflow" as const, ...over(variable, level, 100) },
        { kind: "dry" as const, ...under(variable, level, DRY) },
      ]),
      ...outputs
        .filter(({ name }) => profiles.has(name))
        .flatMap(({ name, signal }) => [
          over(name, signal, 100 - 100 * BREAKTHROUGH),
          under(name, signal, 100 * BREAKTHROUGH),
        ])
        .map((watched) => ({ kind: "breakthrough" as const, ...watched })),
    ],
    // An inventory that is set to stand at a limit has not reached it by standing there.
    limits: inventories.flatMap(({ holdup: { variable, levels }, level }) => [
      over(variable, level, Math.min(100, levels.max + 2 * SLACK)),
      under(variable, level, Math.max(DRY, levels.min - SLACK)),
    ]),
  };
}

interface ValveLimit {
  valve: Valve;
  limit: Saturation["limit"];
  periods: Period[];
}

function watchLimits(valve: Valve, conditions: Conditions): ValveLimit[] {
  const { flow, selected, max, scale } = valve;
  const [near, slack] = [NEAR * scale, (NEAR * scale) / 2];
  const low: ValveLimit = {
    valve,
    limit: "min",
    periods: conditions.add({ below: selected, margin: near - (flow.min ?? 0), slack }),
  };
  if (max === undefined) return [low];
  return [{ valve, limit: "max", periods: conditions.add({ above: selected, below: max, margin: near, slack }) }, low];
}

function saturationOf({ valve, limit, periods }: ValveLimit, end: number): Saturation {
  const spans = closed(periods, end);
  return {
    valve: valve.flow.name,
    limit,
    duration: rounded(sum(spans.map(({ from, to }) => to - from))),
    periods: spans,
  };
}

/** The flow that sets the throughput at the end. `saturated` is the limits that valves are at by then. */
function finalTpm(
  { valves }: ClosedLoop,
  { flow, planned }: Throughput,
  { final }: Run,
  saturated: ValveLimit[],
): string {
  if (final[valves[flow.id].actual] >= (1 - GIVING_WAY) * final[planned]) return flow.name;
  const share = ({ actual, scale }: Valve): number => final[actual] / scale;
  const isSet = ({ demands, actual, scale }: Valve): boolean =>
    demands.some(
      ({ input, signal }) => input.kind === "setpoint" && Math.abs(final[signal] - final[actual]) < NEAR * scale,
    );
  const [tightest] = [
    ...saturated.filter(({ limit }) => limit === "max").map(({ valve }) => valve),
    ...valves.filter((valve) => isSet(valve) && valve.flow.nominal > 0),
  ].sort((a, b) => share(a) - share(b));
  return (tightest?.flow ?? flow).name;
}

function givingWay({ scenario }: ClosedLoop, [first]: Period[]): Pick<SimulationSummary, "gaveWayAt" | "heldFor"> {
  if (!first) return { gaveWayAt: null, heldFor: null };
  const event = largest(scenario.events.map(startOf).filter((at) => at <= first.from && at < scenario.until));
  return { gaveWayAt: rounded(first.from), heldFor: rounded(first.from - event) };
}

type Findings = Pick<SimulationResult, "summary" | "incidents" | "selectors">;

/** Returns what the run must show each step to, and the function that draws the conclusions afterwards. */
export function observe(loop: ClosedLoop): { watches: Watch[]; conclude(run: Run): Findings } {
  const { inventories, valves, throughput } = loop;
  const conditions = new Conditions();
  const watched = watchInventories(loop, conditions);
  const valveLimits = valves.flatMap((valve) => watchLimits(valve, conditions));
  const tpm = throughput && valves[throughput.flow.id];
  const gaveWay = tpm
    ? conditions.add({ above: throughput.floor, below: tpm.actual, margin: 0, slack: NEAR * tpm.scale })
    : [];
  const selectors = valves.filter(({ demands }) => demands.length > 1).map(watchSelector);
  const extremes = new Extremes(inventories.map(({ level }) => level));
  const trapped = watchTrapped(loop);

  const conclude = (run: Run): Findings => {
    const incidents = watched.incidents
      .flatMap(({ periods, ...incident }) => closed(periods, run.end).map((period) => ({ ...incident, ...period })))
      .sort((a, b) => a.from - b.from);
    const [firstLimit = null] = watched.limits
      .flatMap(({ variable, periods: [first] }) => (first ? [{ variable, time: rounded(first.from) }] : []))
      .sort((a, b) => a.time - b.time);
    const saturatedAtEnd = valveLimits.filter(({ periods }) => periods.at(-1)?.to === Infinity);
    const outOfRange = trapped.outside();
    const reachedLimit = firstLimit !== null || incidents.length + outOfRange.length > 0;
    return {
      summary: {
        ...endingOf(loop, run, reachedLimit, new Set(saturatedAtEnd.map(({ valve }) => valve.flow.name))),
        tpm: throughput?.flow.name ?? null,
        finalTpm: throughput ? finalTpm(loop, throughput, run, saturatedAtEnd) : null,
        ...givingWay(loop, gaveWay),
        firstLimit,
        outOfRange,
        ...lossesOf(loop, run, extremes, reachedLimit),
        saturated: valveLimits.filter(({ periods }) => periods.length > 0).map((limit) => saturationOf(limit, run.end)),
      },
      incidents,
      selectors: selectors.map(([, historyOf]) => historyOf(run.end)),
    };
  };
  return { watches: [conditions, extremes, trapped, ...selectors.map(([watch]) => watch)], conclude };
}
