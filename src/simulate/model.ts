/** The closed loop as plain data. The integrator and every exporter read this, and nothing else, for the equations. */

import type { TrappedComponent } from "../balances/trapped-components.js";
import type { Verdict } from "../check/finding.js";
import type { Judgement } from "../check/judge.js";
import type { Expr } from "../math/expression.js";
import type { Signal } from "../math/ode/system.js";
import type { Flow, Holdup, Plant } from "../model/plant.js";
import type { Scenario, Structure } from "../model/spec.js";
import type { SelectorInput } from "../structure/bidirectional.js";
import type { Control, Controller } from "../tuning/controllers.js";

/** Stands for a limit that is not in force. Every target language can print it. */
export const NO_LIMIT = 1e30;
/** The TPM has given way once it is this share below its setpoint. */
export const GIVING_WAY = 0.02;

/** Numbers called `signal`, and those marked so, are positions in `ClosedLoop.signals`. */
export interface Output {
  name: string;
  signal: number;
  /** A typical size. */
  scale: number;
}

/** Parameters that take new values at one time. */
export interface Change {
  at: number;
  set: [signal: number, value: number][];
}

/** One of the flows that a valve is asked for. The first is that of normal running. */
export interface Demand {
  input: SelectorInput | { kind: "free" } | { kind: "backup"; variable: string };
  /** How it joins the others; by default the least is taken. A backup's demand may include, and so replace, the normal one. */
  selector?: "min" | "max" | "replace";
  signal: number;
}

export interface Valve {
  flow: Flow;
  demands: Demand[];
  /** Signals, in the basis: the selected demand, the limit if there is one, and the flow that results. */
  selected: number;
  max?: number;
  actual: number;
  massPerAmount: Expr;
  /** Signals for the demands and then the limit, of which the least shows which one acts. Absent where they show it themselves. */
  standings?: number[];
  /** Signals, where the scenario disturbs the flow: what is added, and the flow as its own controllers know it. */
  disturbed?: { by: number; known: number };
  scale: number;
}

/** The signals of one controller. */
export interface ControllerSignals {
  setpoint: number;
  output: number;
  /** What its valve is asked for: the output, after any ratio. A master has none. */
  demand?: number;
  /** The error, or a multiple of it. */
  error?: number;
  /** States: the integral action, and the filtered measurement. */
  integral?: number;
  reading?: number;
}

/** A controller that acts between steps, by setting parameters. It is no equation, so no exporter can print it. */
export interface Sampled {
  /** For messages, such as `an MPC`. */
  name: string;
  /** Absent for logic that watches all the time: it acts after every step and event. */
  interval?: number;
  /** Returns the action for one run, with a memory of its own. `values` shows each `change` at once. */
  start(): (values: Float64Array, change: (set: Change["set"]) => void) => void;
}

export interface Inventory {
  holdup: Holdup;
  /** Signals: in per cent, the mass per time that spills, and the masses spilt so far. */
  level: number;
  spill: number;
  spilt: number[];
  /** The basis amount in one unit of mass. */
  amountPerMass: number;
}

/** A feed whose composition the scenario changes. */
export interface VariableFeed {
  flow: Flow;
  /** Each signal is a parameter. */
  fractions: { component: number; nominal: number; signal: number }[];
  /** The signal of the mass in one basis amount, so that a molar flow stays as it is set. */
  massPerAmount: number;
}

/** States whose sums make up the plant's balance of one component, by mass. Each has a factor. */
export type Ledger = Record<
  "held" | "fed" | "made" | "delivered" | "spilt" | "brokenThrough",
  [signal: number, factor: number][]
>;

/** The flow that stands for the production rate. */
export interface Throughput {
  flow: Flow;
  /** Signals: what is asked of that flow, the value below which it has given way, and the integrals of its shortfall and of what is asked. */
  planned: number;
  floor: number;
  shortfall: number;
  asked: number;
}

export interface MpcLayout {
  /** The flow loop that the MPC takes over, and the flow that it holds. */
  held: Controller;
  bottleneck: Flow;
  /** The inventory controllers whose setpoints it moves. */
  moved: Controller[];
  /** Those, and the others on the way: it keeps their levels and valves within limits. */
  watched: Controller[];
}

export interface MpcModel extends MpcLayout {
  interval: number;
  /** By output, then input, as in `mpcSignals`: the change after 0, 1, 2... samples, per unit of the input. */
  responses: Float64Array[][];
  /** By output: the same for a gap between a watched valve's flow and its demand. Worked out on first use. */
  gapResponses(watched: number): Float64Array[];
}

/** A structure, judged and tuned: all that does not depend on the scenario. */
export interface Commissioned extends Control {
  plant: Plant;
  structure: Structure;
  judgement: Judgement;
  /** The flow whose setpoint is the throughput. */
  tpm?: Flow;
  mpc?: MpcModel;
}

export interface ClosedLoop {
  plant: Plant;
  verdict: Verdict;
  scenario: Scenario & { name?: string };
  signals: Signal[];
  /** In order of time. */
  changes: Change[];
  /** The times at which the outputs are recorded: the multiples of this, the changes and the end. */
  interval: number;
  outputs: Output[];
  controllers: Controller[];
  /** Of every controller but the backups. */
  laws: Map<Controller, ControllerSignals>;
  /** By flow. */
  valves: Valve[];
  /** By holdup. */
  inventories: Inventory[];
  trapped: TrappedComponent[];
  /** By component. */
  ledgers: Ledger[];
  throughput?: Throughput;
  sampled?: Sampled;
  assumptions: string[];
}
