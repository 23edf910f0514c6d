/** The result of a run. Times are in the plant's time unit, flows and amounts in its basis, levels in per cent. */
import type { Verdict } from "../check/finding.js";
import type { Scenario } from "../model/spec.js";

export interface Period {
  from: number;
  to: number;
}

/** A vessel spills (a gas is relieved) or runs dry, or a column's profile reaches an end. */
export interface Incident extends Period {
  kind: "overflow" | "dry" | "breakthrough";
  variable: string;
}

export interface LevelSummary {
  variable: string;
  lowest: number;
  highest: number;
  final: number;
  /** The amount spilt or relieved. */
  overflow: number;
}

/** A valve that was asked for more than its `max`, or less than its `min`. */
export interface Saturation {
  valve: string;
  limit: "max" | "min";
  duration: number;
  periods: Period[];
}

export interface SelectorHistory {
  valve: string;
  /** Such as `T2.level high`, `throughput` and `max`. */
  inputs: string[];
  active: (Period & { input: string })[];
}

/** A component that a recycle holds back, and that ends far from its nominal fraction. `time` is when it left its range. */
export interface OutOfRange {
  component: string;
  holdup: string;
  time: number;
  nominal: number;
  final: number;
}

export interface SimulationSummary {
  /** `limit`: an inventory or a column's profile reached one at some time, a setpoint is lost, or see `outOfRange`. */
  outcome: "settled" | "moving" | "limit" | "diverged";
  /** From when every series stays within 0.1% of its range of its final value; null unless the run settled. */
  settledAt: number | null;
  /** The flow at which the throughput is set; null where there is none. */
  tpm: string | null;
  /** The flow that sets it at the end: the TPM, or the valve at its limit that the TPM has given way to. */
  finalTpm: string | null;
  /** When the TPM first fell 2% below its setpoint, and how long that was after the event before it. */
  gaveWayAt: number | null;
  heldFor: number | null;
  /** The first inventory to reach its `levels.min` or `levels.max`. */
  firstLimit: { variable: string; time: number } | null;
  /** What the TPM fell short by, scaled to the products, and what overflowed; after a limit, at least what was not made. */
  productionLost: number;
  /** The main products at the end, in per cent of their nominal flow; null with none. */
  finalProduction: number | null;
  levels: LevelSummary[];
  saturated: Saturation[];
  /** Series that still moved by 0.1% of their range in the last tenth of the run, and inventories that drift. */
  moving: string[];
  /** Controlled variables that ended away from their setpoints. */
  offSetpoint: string[];
  /** Those among them that came to rest there, or whose valves are at a limit, and since when they have been away. */
  lostSetpoints: { variable: string; time: number }[];
  outOfRange: OutOfRange[];
}

/** By mass, in the model's own weights for the components. fed + made + brokenThrough = delivered + spilt + stored. */
export interface BalanceSheet {
  /** Null for the total. */
  component: string | null;
  fed: number;
  made: number;
  brokenThrough: number;
  delivered: number;
  spilt: number;
  stored: number;
  /** What is missing, as a share of all that was there or came in. */
  error: number;
}

export interface ControllerSettings {
  variable: string;
  valve: string;
  setpoint: number;
  /** Basis flow per unit of the setpoint less the measurement. */
  gain: number;
  /** Both are 1e30 for P-only control, since JSON has no infinity. */
  integralTime: number;
  trackingTime: number;
  rule: string;
}

/** Why a run ended early. */
export interface Stop {
  time: number;
  variable: string;
  reason: "diverged" | "step limit";
  message: string;
}

export interface SimulationResult {
  plant: string;
  basis: { amount: string; time: string };
  /** The structure's name, or `design 1` and so on. */
  structure: string;
  verdict: Verdict;
  /** `upset` names the standard upset that the default scenario includes. */
  scenario: Scenario & { name?: string; upset?: string };
  /** Absent where the run reached its end. */
  stopped?: Stop;
  summary: SimulationSummary;
  incidents: Incident[];
  /** For each valve with more than one input. */
  selectors: SelectorHistory[];
  controllers: ControllerSettings[];
  balances: BalanceSheet[];
  assumptions: string[];
  /** At the time of an event, the values are those just after it. */
  time: number[];
  series: Record<string, number[]>;
}
