/** What `design` takes and gives. */

import type { Buffer } from "../buffers/buffers.js";
import type { BufferSummary } from "../buffers/mean.js";
import type { Sizing } from "../buffers/sizing.js";
import type { ComponentRow, Finding, LongLoop, Operability, Verdict } from "../check/finding.js";
import type { BidirectionalCheck } from "../check/settling.js";
import type { Ratio, Scheme, Structure } from "../model/spec.js";
import type { RankedDesign } from "../rank/criterion.js";
import type { Criterion } from "../rank/ranking.js";
import type { Constraints, SearchControl } from "../search/spec.js";
import type { LoopTuning } from "../tuning/settings.js";

export interface DesignOptions extends Constraints, SearchControl {
  /** How many designs to list; 10 unless `all` is set. */
  top?: number;
  all?: boolean;
  /** Only designs with this TPM. */
  tpm?: string;
  /** The most long loops that a design may have; 0 by default. */
  longLoops?: number;
  /** The criteria that come first; the others follow in their usual order. */
  rankBy?: Criterion[];
  /** The name of an existing structure to count changes from. */
  from?: string;
  /** Gives each inventory a high and a low controller, and ranks by the buffer time that results. */
  bidirectional?: boolean;
  /** Leaves operability unjudged, which gives the structural ranking alone. */
  upsets?: "none";
}

/** One loop of a design, with its reason. */
export interface LoopDetail {
  variable: string;
  valve: string;
  /** Whether the valve lies downstream of the inventory ("with" the flow) or upstream ("against"). */
  direction?: "with" | "against";
  /** In per cent. */
  setpoint?: number;
}

/** A normally shut valve that can take over from a loop's own. */
export interface Standby {
  valve: string;
  remedy: string;
  scheme: Scheme;
}

type RankedDetails = RankedDesign["details"];

export interface DesignDetails extends RankedDetails {
  loops: LoopDetail[];
  /** Bottleneck streams whose buffer time cannot be told without more data. */
  unknownBufferTimes: string[];
  /** Eq. 4 alone, which counts only the inventory that loses its valve; absent with no temporary bottleneck. */
  eq4?: BufferSummary;
  /** Inventories that a free flow regulates. */
  selfRegulated: string[];
  /** Valves and inputs that no loop needs: they stay at a set value, or serve the economics. */
  spareValves: string[];
  /** Why the design ranks above the next one; absent for the last. */
  beatsNext?: string;
  warnings: Finding[];
  standby?: Standby[];
  /** The schemes of all its conflicts and standby valves together. */
  scheme?: Scheme;
  bidirectional?: BidirectionalDetails;
  /** With `from`: the changes from that structure. */
  workList?: string[];
  /** These three are given for the first design only; `buffers` for a fixed one. */
  buffers?: Buffer[];
  tunings?: LoopTuning[];
  sizing?: Sizing;
}

/** Also a valid entry of a plant file's `structures`. */
export interface Design extends RankedDesign, BufferSummary {
  ratios: Record<string, Ratio>;
  bidirectional?: true;
  floating: string[];
  verdict: Verdict;
  setpoints: Record<string, "high" | "low">;

  details: DesignDetails;
}

/** One step of Table 1 in Aske and Skogestad (2009), as it came out for the first design. */
export interface Step {
  step: number;
  title: string;
  result: string;
}

export interface DesignResult {
  plant: string;
  basis: { amount: string; time: string };
  /** False when more designs exist than are listed. */
  complete: boolean;
  designs: Design[];
  /** With `from`: the trade between loops changed and quality gained. */
  retrofit?: Retrofit;
  criteria: Criterion[];
  steps: Step[];
  componentTable: ComponentRow[];
  /** With no design: why, and what would give one. */
  findings: Finding[];
  /** Those of the notes that must be read first: that no design holds its upsets, or that the main feed is a guess. */
  alerts: string[];
  /** Where the search departed from what was asked: it was stopped early, or had to allow long loops. */
  notes: string[];
  assumptions: string[];
}

export type RetrofitKind = "keep" | "long-loop" | "lost-task" | "partial" | "reconfigure" | "redesign";

export interface RetrofitOption {
  kind: RetrofitKind;
  title: string;
  structure: Structure;
  verdict: Verdict;
  /** Absent with `upsets: none`. */
  operability?: Operability;
  changes: number;
  workList: string[];
  saturationConflicts: number;
  longLoopCost: number;
  longLoops: LongLoop[];
  /** The weighted mean; absent with no temporary bottleneck, or where a time is unknown. */
  bufferTime?: number;
  bufferTimes: Record<string, number | null>;
  /** False where another option ranks higher with no more changes, or as high with fewer. */
  efficient: boolean;
}

export interface Retrofit {
  from: string;
  /** Where the throughput is to be set. */
  target?: string;
  /** The fewest changes first, and those that fail their upsets last. */
  options: RetrofitOption[];
  rejected: { kind: RetrofitKind; title: string; reason: string }[];
}

export interface BidirectionalDetails extends BidirectionalCheck {
  buffers: Buffer[];
}
