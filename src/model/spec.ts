/**
 * A plant file after reading: every name checked, every quantity a bare number in the plant's basis.
 * Users' names are values or Map keys here, so that any text is safe as a name.
 */
import { memoised } from "../math/collections.js";
import type { DynamicSettings } from "./dynamics.js";

export type UnitType =
  "tank" | "junction" | "reactor" | "flash" | "decanter" | "column" | "exchanger" | "absorber" | "separator";
export type Port =
  | "vapor"
  | "liquid"
  | "light"
  | "heavy"
  | "top"
  | "bottom"
  | "vent"
  | "side"
  | "hot"
  | "cold"
  | "overflow"
  | "underflow";
export type StreamKind = "valve" | "given" | "free";
/** What a stream is for. Only a main stream sets the throughput, unless the user asks or it is the bottleneck. */
export type StreamRole = "main" | "utility" | "purge" | "make-up";
export type Goal = "max-throughput" | "set-rate";

/** Per cent of the volume. */
export interface Levels {
  min: number;
  low: number;
  high: number;
  max: number;
}

export interface Tuning {
  tauC?: number;
  /** Tight unless given. */
  mode?: "tight" | "averaging";
  /** For levels. Chosen for each loop unless given. */
  controller?: "P" | "PI";
  /** The largest flow disturbance that averaging control must absorb; a share is of the unit's throughput. */
  flowChange?: FlowOrShare;
}

export interface Reaction {
  text: string;
  /** Positive coefficients by component. A catalyst stands on both sides. */
  reactants: Map<string, number>;
  products: Map<string, number>;
  /** By reactant: the power of its fraction in the rate, where that is not 1. */
  orders?: Map<string, number>;
}

export interface UnitSpec {
  name: string;
  type: UnitType;
  /** Tanks and reactors; "liquid" for every other type. */
  phase: "liquid" | "gas";
  /** In the basis amount; worked out from area and height where those are given. */
  volume?: number;
  /** Square metres and metres. */
  area?: number;
  height?: number;
  drum?: number;
  sump?: number;
  refluxRatio?: number;
  /** The relative volatility of a column's key components. */
  volatility?: number;
  duty: boolean;
  /** False for a column that has none. */
  condenser?: boolean;
  reboiler?: boolean;
  /** Set for a vessel whose gas has no outlet, and is taken up at a rate that no stream of the file can move. */
  uptake?: boolean;
  /** The ports by which streams leave it. Absent until the streams are read. */
  outlets?: Port[];
  reactions: Reaction[];
  /** The components that the file lists for each port. */
  lists: Partial<Record<Port, string[]>>;
  /** The plant's settings, overlaid with the unit's own. */
  levels: Levels;
  tuning: Tuning;
  dynamics?: DynamicSettings;
}

export interface StreamEnd {
  unit: string;
  port?: Port;
}

export interface StreamSpec {
  name: string;
  /** Always has a port where the unit has ports. Absent for a feed. */
  from?: StreamEnd;
  /** Absent for a product. */
  to?: StreamEnd;
  kind: StreamKind;
  /** Absent where the file does not say. */
  role?: StreamRole;
  flow?: number;
  max?: number;
  min?: number;
  delay: number;
  /** Fractions that add up to 1. */
  composition?: Map<string, number>;
  saturates: boolean;
  /** For one basis amount: earned for a product, and paid for any other stream. */
  price?: number;
}

/** Either a flow in the basis or a share (0.5 for 50%) of the nominal flow. */
export type FlowOrShare = { flow: number } | { share: number };

export interface BottleneckSpec {
  /** A stream, or a unit's own input such as `C1.boilup`. */
  stream: string;
  /** Required when there is a duration. */
  drop?: FlowOrShare;
  /** Absent for the permanent bottleneck. */
  duration?: number;
  weight: number;
}

/** A further manipulated variable or, under a name such as `C1.boilup`, data on a unit's own input. */
export interface InputSpec {
  name: string;
  saturates: boolean;
  max?: number;
  /** Paid for one basis amount. */
  price?: number;
}

export interface ObjectiveSpec {
  name: string;
  mayGiveUp: boolean;
  pairs: Map<string, { gain?: number; delay: number }>;
}

/** Holds (this flow + `plus`) / `to`. */
export interface Ratio {
  to: string;
  plus?: string[];
}

/** A controller that takes a valve through a selector, when its variable nears a limit. */
export interface Override {
  variable: string;
  limit: "high" | "low";
  valve: string;
  /** In per cent for an inventory or a profile, as a fraction for a composition, and in the basis for a flow. */
  setpoint?: number;
}

/** A control structure, in the shape that the plant file and the JSON results share. */
export interface Structure {
  tpm?: string;
  /** Controlled variable: a valve, the ratio that one holds (`FB.ratio`), or another loop's setpoint (`X.setpoint`). */
  loops?: Record<string, string>;
  ratios?: Record<string, Ratio>;
  manual?: string[];
  /** Controlled variable: the valves that take over, in order, when its loop's own is at a limit (split range). */
  backups?: Record<string, string[]>;
  overrides?: Override[];
  /** Controlled variable: the valves of further controllers that have the same setpoint as its loop. */
  parallel?: Record<string, string[]>;
  bidirectional?: boolean;
  /** With `bidirectional`: one split-range controller for each inventory, in place of its two. */
  splitRange?: SplitRange;
  /** An inventory controller's valve: the flow that its bias is in ratio to. */
  feedforward?: Record<string, string>;
  /** An MPC runs the TPM's flow loop, and moves these inventories' setpoints too. */
  mpc?: { setpoints?: string[] };
}

/** The keys that can be added to a structure to cope with a valve's limit. */
export type Scheme = Pick<Structure, "backups" | "overrides" | "bidirectional">;

export type SplitRange = "standard" | "bias-update";

/** New fractions of a feed. The components that are not named keep their proportions. */
export interface CompositionChange {
  stream: string;
  composition: Record<string, number>;
}

export type ScenarioChange =
  | CompositionChange
  | { stream: string; max: FlowOrShare }
  | { stream: string; flow: FlowOrShare }
  | { throughput: FlowOrShare }
  /** Added to the flow, unknown to whatever sets it. It may be negative. */
  | { stream: string; disturbance: FlowOrShare };

export type ScenarioEvent = { at: number; for?: number } & ScenarioChange;

export interface Scenario {
  until: number;
  events: ScenarioEvent[];
}

/** The sizes of the standard upsets, as shares. That of a composition is the fraction moved between components. */
export type UpsetSizes = Record<"meter" | "given" | "composition" | "throughput", number>;

/** Something dropped or guessed in reading a flowsheet, which could change a verdict. */
export interface Caveat {
  message: string;
  fix: string;
  /** The one structure that it bears on. Absent for the whole plant. */
  structure?: string;
}

/** Limits on a controlled variable: in per cent for an inventory or a profile, a fraction, or a flow. */
export interface Specification {
  min?: number;
  max?: number;
}

export interface PlantSpec {
  name: string;
  /** Canonical unit symbols, such as `m3` and `min`. */
  basis: { amount: string; time: string };
  /** What the basis amount measures. */
  measure: "volume" | "mass" | "moles";
  /** One minute in the basis time. */
  minute: number;
  components: string[];
  /** By component, in any one unit; only the proportions count. */
  molarMass: Map<string, number>;
  units: UnitSpec[];
  streams: StreamSpec[];
  /** `null` for `none`; absent for the default. */
  mainFeed?: string | null;
  goal: Goal;
  /** Absent for `none`, which leaves operability unjudged. */
  upsets?: UpsetSizes;
  bottlenecks: BottleneckSpec[];
  inputs: InputSpec[];
  objectives: ObjectiveSpec[];
  /** By controlled variable. */
  specs?: Map<string, Specification>;
  structures: Map<string, Structure>;
  scenarios: Map<string, Scenario>;
  caveats?: Caveat[];
  /** What the reader or an importer assumed. */
  assumptions: string[];
}

export const hasEconomics = memoised(
  ({ specs, streams, inputs }: PlantSpec): boolean =>
    specs !== undefined || streams.some(({ price }) => price) || inputs.some(({ price }) => price),
);
