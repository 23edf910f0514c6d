/** What the page keeps of a simulation: its summary, and the levels and flows that moved most. */

import { tidy } from "../math/arithmetic.js";
import type { Plant } from "../model/plant.js";
import type { Structure } from "../model/spec.js";
import type { RunSummary } from "../report/simulation.js";
import type { SimulationResult } from "../simulate/result.js";

export interface Trend {
  name: string;
  values: number[];
  /** Whether it is plotted at first. */
  shown: boolean;
}

export interface Run extends RunSummary, Pick<SimulationResult, "selectors" | "assumptions" | "time"> {
  title: string;
  structure: Structure;
  /** The name of the scenario that was asked for; absent for the standard one. */
  chosen?: string;
  levels: Trend[];
  flows: Trend[];
}

export interface RunRequest {
  structure: Structure;
  scenario?: string;
}

const MOST = { kept: 30, shown: 6, selectors: 12, points: 4000 };

type Series = [name: string, values: number[]];

/** Keeps `first` and the series that swing most, as a share of `span` or else of their largest value, in the plant's order. */
function trendsOf(series: Series[], first: string | null, span = 0): Trend[] {
  const swing = ([name, values]: Series): number => {
    const [high, low] = [Math.max(0, ...values), Math.min(...values)];
    return name === first ? Infinity : (high - low) / (span || high || 1);
  };
  const ranked = series.map((one) => ({ name: one[0], swing: swing(one) })).sort((a, b) => b.swing - a.swing);
  const shown = new Map(ranked.slice(0, MOST.kept).map(({ name }, place) => [name, place < MOST.shown]));
  return series
    .filter(([name]) => shown.has(name))
    .map(([name, values]) => ({ name, values, shown: shown.get(name) === true }));
}

export function runOf(plant: Plant, { structure, scenario: chosen }: RunRequest, result: SimulationResult): Run {
  const { series, balances, controllers, incidents, selectors, time, ...kept } = result;
  const step = Math.ceil(time.length / MOST.points);
  const thinned = (values: number[]): number[] => values.filter((_, at) => at % step === 0 || at === values.length - 1);
  const valuesOf = (key: string): number[] => thinned(series[key]).map((value) => tidy(value, 4));
  const levels = plant.holdups.map(({ variable }): Series => [variable, valuesOf(variable)]);
  const flows = plant.flows.map(({ name }): Series => [name, valuesOf(`${name}.flow`)]);
  return {
    ...kept,
    title: result.structure,
    structure,
    chosen,
    incidents: incidents.slice(0, 1),
    selectors: selectors.filter(({ active }) => active.length > 1).slice(0, MOST.selectors),
    time: thinned(time),
    levels: trendsOf(levels, null, 100),
    flows: trendsOf(flows, result.summary.tpm),
  };
}
