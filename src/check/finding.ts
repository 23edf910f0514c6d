/** What `check` says of a structure, as data. */
import type { Structure } from "../model/spec.js";
import type { Settled, Takeover } from "../structure/takeover.js";

export type Verdict = "local" | "consistent" | "interlocked" | "inconsistent";

export interface UpsetMargin {
  name: string;
  /** The share of the upset that is held: 1 or more holds. Null where no limit was found. */
  margin: number | null;
  /** The balances are a proof for any kinetics, and the model is an estimate. */
  basis: "balances" | "model";
  /** What gives out first. */
  limit: string;
  /** Where a change of throughput meets only a bottleneck or the TPM's own limit: the whole change that is possible, in per cent. */
  room?: number;
}

/** Whether a sound structure holds the standard upsets, and is stable. */
export interface Operability {
  status: "holds" | "fails" | "unknown";
  /** Null where unknown. */
  stable: boolean | null;
  /** Worst first. Those that rest on assumed flows are left out, and so are the mildest of a great many. */
  upsets: UpsetMargin[];
  /** What could not be judged and what to add to the file, and the upsets that count against no structure. */
  notes: string[];
  /** The upset after which it does not settle in simulation, although that has a steady state. */
  unsettled?: string;
}

/** A change to a structure that has itself passed the checker. */
export interface Repair {
  steps: string[];
  structure: Structure;
  verdict: Verdict;
  operability?: Operability;
}

export interface Finding {
  /** A stable identifier from `rules.ts`. */
  rule: string;
  /** The rule in words, with where it is published. */
  source: string;
  severity: "error" | "warning";
  /** Set on a warning that says why a sound structure fails its upsets, or is unstable. */
  fails?: true;
  balance?: "total" | "phase" | "component";
  /** The witness: the units in the dashed box, and the flows around it. */
  units: string[];
  streams: string[];
  components: string[];
  message: string;
  fix: string;
}

/** A loop that acts through other loops, or from outside its unit. */
export interface LongLoop {
  variable: string;
  valve: string;
  /** The controlled variables of the loops that must be closed for it to work. */
  worksThrough: string[];
  /** Delays, plus tauC for each of those loops. */
  cost: number;
}

/** One line of Downs' drill. */
export interface ComponentRow {
  component: string;
  enters: string[];
  leaves: string[];
  regulated: string;
}

/** One backup or override, and the verdict on the structure while it is active. */
export interface TakeoverCase extends Takeover, Omit<Settled, "structure"> {
  verdict: Verdict;
  /** Why that structure fails. */
  reason?: string;
}

export interface StructureCheck {
  name: string;
  verdict: Verdict;
  findings: Finding[];
  longLoops: LongLoop[];
  /** Controlled variables, in an order in which each loop has a gain when it is closed. Empty where there is none. */
  closingOrder: string[];
  /** Inventories left uncontrolled in closed circuits. */
  floating: string[];
  componentTable: ComponentRow[];
  /** For a sound structure with backups or overrides. */
  cases?: TakeoverCase[];
  /** For a sound structure, unless the plant has `upsets: none`. */
  operability?: Operability;
  repair?: Repair;
}

/** An error or a failure, which a diagram marks with its witness. */
export const isFault = ({ severity, fails }: Finding): boolean => severity === "error" || fails === true;
