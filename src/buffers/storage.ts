/**
 * The plant as stores and flows, in changes from the nominal point. Buffer times are short beside the drift of
 * compositions, so each flow keeps its nominal make-up, and divides between phases and products as it does nominally.
 */
import { REALS } from "../math/arithmetic.js";
import { memoised, sum } from "../math/collections.js";
import { addTo, type Sparse } from "../math/elimination.js";
import type { Bottleneck, Flow, Holdup, Plant, Unit } from "../model/plant.js";
import { listOf } from "../plant/wording.js";

/** By holdup; undefined where the file does not say. */
export type Volumes = (number | undefined)[];

export interface Storage {
  /** By holdup, then flow: what the holdup gains from one unit more of that flow. */
  gains: Sparse[];
  volumes: Volumes;
  /** By flow: the assumed flows on which its size, or the way it divides, rests. */
  guesses: Flow[][];
  /** By flow: how far it may fall (negative) and rise. */
  ranges: [number, number][];
}

/** A hint on what would make a figure known. */
export interface Unknown {
  unknown: string;
}

/** A time: Infinity where it is unlimited. */
export type Time = number | Unknown;

export const isKnown = (value: Time): value is number => typeof value === "number";

/** No file can say how much of a vessel's vapour its duty makes, so with no `max` only the streams around it limit it. */
const isOpenDuty = ({ input, max }: Flow): boolean => input === "duty" && max === undefined;

function rangeOf(flow: Flow): [number, number] {
  const { nominal, min = 0, max = Infinity } = flow;
  return isOpenDuty(flow) ? [-Infinity, Infinity] : [Math.min(0, min - nominal), Math.max(0, max - nominal)];
}

export function needsFlows(flows: Flow[]): Unknown {
  const streams = flows.filter(({ input }) => !input).map(({ name }) => name);
  if (streams.length > 0) return { unknown: `Give the flow of ${listOf(streams)}.` };
  const [{ name, input }] = flows;
  return input === "duty"
    ? { unknown: `How far ${name} can move is not known, so simulate this case.` }
    : { unknown: `Give the refluxRatio of ${name.slice(0, name.lastIndexOf("."))}.` };
}

export const needsVolumes = (holdups: Holdup[]): Unknown => ({
  unknown: `Give the volume of ${listOf(holdups.map(({ name }) => name))}.`,
});

/** What needs no working out: a drop at the TPM, a drop of unknown size, and what this model leaves out. */
export function plainCase(plant: Plant, tpm: Flow | undefined, { flow, known, drop }: Bottleneck): Time | undefined {
  const stream = plant.flows[flow];
  if (!tpm) return { unknown: "Name a stream as the structure's TPM." };
  if (known && drop === 0) return Infinity;
  if (stream === tpm) return 0;
  if (!known) return needsFlows([stream]);
  const inner = [tpm, stream].find(({ input }) => input);
  return inner && { unknown: `${inner.name} acts inside its unit, so simulate this case.` };
}

function unitGains(plant: Plant, unit: Unit): Sparse[] {
  const holdups = unit.holdups.map((id) => plant.holdups[id]);
  const flowsOf = (ids: number[]): Flow[] => ids.map((id) => plant.flows[id]);
  const streams = (ids: number[]): Flow[] => flowsOf(ids).filter(({ input }) => !input);
  const total = (flows: Flow[]): number => sum(flows.map(({ nominal }) => nominal));
  const feeds = streams([...new Set(holdups.flatMap(({ inflows }) => inflows))]);
  // In a column, or with a duty or a reaction between phases, the port at which a feed enters says little about where it leaves.
  const pooled = unit.hasProfile || unit.duty || (holdups.length > 1 && unit.reactions.length > 0);
  return holdups.map(({ id, inflows, outflows }) => {
    const row: Sparse = new Map();
    for (const flow of outflows) addTo(REALS, row, flow, -1);
    const shareOf = (flow: Flow): number => flow.shares[flow.to.indexOf(id)];
    for (const flow of flowsOf(inflows)) if (flow.input) addTo(REALS, row, flow.id, 1);
    const fed = pooled ? feeds : streams(inflows);
    const arriving = sum(fed.map((flow) => flow.nominal * (pooled ? 1 : shareOf(flow))));
    const leaving = total(streams(outflows));
    // Moles change in a reactor; elsewhere this is 1, to rounding.
    const ratio = arriving > 0 ? leaving / arriving : 1;
    const yielded = Math.abs(ratio - 1) < 1e-7 ? 1 : ratio < 1e-7 ? 0 : ratio;
    for (const flow of fed) addTo(REALS, row, flow.id, yielded * (pooled ? 1 : shareOf(flow)));
    return row;
  });
}

function guessesOf({ flows, holdups, units, molar }: Plant, flow: Flow): Flow[] {
  const unit = units[holdups[flow.to[0]]?.unit];
  const divides =
    unit && !flow.input && (flow.to.length > 1 || unit.duty || unit.hasProfile || (molar && unit.reactions.length > 0));
  const outlets = divides ? unit.holdups.flatMap((id) => holdups[id].outflows.map((out) => flows[out])) : [];
  return [...(isOpenDuty(flow) ? [] : [flow]), ...outlets.filter(({ input }) => !input)].filter(
    ({ source }) => source === "assumed",
  );
}

/** The shares of a flow hold to ten figures, so a change of flow that is this much smaller than a drop is rounding. */
export const NOISE = 1e-7;

export const storageOf = memoised(
  (plant: Plant): Storage => ({
    gains: plant.units.flatMap((unit) => unitGains(plant, unit)),
    volumes: plant.holdups.map((holdup) => (holdup.isStore ? holdup.volume : 0)),
    guesses: plant.flows.map((flow) => guessesOf(plant, flow)),
    ranges: plant.flows.map(rangeOf),
  }),
);

/** What buffer times and their limits take for granted in this plant. */
export function storageAssumptions(plant: Plant): string[] {
  const { holdups, units, flows, circuits, temporaryBottlenecks } = plant;
  if (temporaryBottlenecks.length === 0) return [];
  const empty = holdups.filter((holdup) => !holdup.isStore).map(({ name }) => name);
  return [
    "Buffer times take control as tight, and leave out transport delays.",
    (plant.spec.components.length > 0 || holdups.length > units.length) &&
      "During a drop, compositions and the shares of the phases stay at their nominal values.",
    flows.some(({ input }) => input) &&
      "Reflux, boilup and duties follow their unit's feed, unless they hold an inventory.",
    empty.length > 0 && `Nothing is stored in ${listOf(empty, "or")}.`,
    flows.some(({ kind }) => kind === "free") && "An inventory that regulates itself passes a drop on at once.",
    circuits.length > 0 && "A floating inventory starts midway between its low and high levels.",
  ].filter((text) => typeof text === "string");
}
