/** What `compare` takes and gives. */
import type { Buffer } from "../buffers/buffers.js";
import type { Control } from "../buffers/ride-through.js";
import type { Sizing } from "../buffers/sizing.js";
import type { Operability } from "../check/finding.js";
import type { BidirectionalCheck } from "../check/settling.js";
import type { Design, DesignOptions, Retrofit } from "../design/result.js";
import type { LoopTuning } from "../tuning/settings.js";
import type { Throughput } from "./throughput.js";

/** `tpm` is where a retrofit `from` a structure is to put the TPM; by default, at the bottleneck. */
export type CompareOptions = Pick<DesignOptions, "from" | "tpm" | "upsets" | "shouldStop" | "onProgress">;

/** One possible TPM. */
export interface Location {
  tpm: string;
  best: Design;
  /** How many loops a change of the TPM passes on its way to the permanent bottleneck; absent where it has none. */
  distanceToBottleneck?: number;
  loopsAgainstFlow: number;
  /** Weighted means; absent with no temporary bottleneck, or where a time is unknown. */
  fixedBufferTime?: number;
  bidirectionalBufferTime?: number;
  /** By bottleneck stream: null where unlimited, and absent where unknown. */
  bidirectionalBufferTimes: Record<string, number | null>;
  /** That of `best` with high and low controllers. Absent with `upsets: none`. */
  bidirectionalOperability?: Operability;
  buffers: Record<Control, Buffer[]>;
  /** Why the recommended location is better; absent for that one. */
  losesBy: Partial<Record<Control, string>>;
}

/** What it takes to build a recommended location. */
export interface Advice {
  tpm: string;
  reason: string;
  tunings: LoopTuning[];
  sizing: Sizing;
  /** For bidirectional control. */
  scheme?: BidirectionalCheck;
}

export interface CompareResult {
  plant: string;
  basis: { amount: string; time: string };
  /** False where the comparison was stopped, so that locations or the retrofits may be missing. */
  complete: boolean;
  /** The permanent one; absent where unknown. */
  bottleneck?: string;
  throughput: Throughput;
  /** Empty where the plant has no design. */
  recommended: Partial<Record<Control, string>>;
  advice: Partial<Record<Control, Advice>>;
  /** In the order of the plant's streams. */
  locations: Location[];
  ruledOut: { tpm: string; reason: string }[];
  retrofit?: Retrofit;
  /** Those of the notes that must be read first. */
  alerts: string[];
  notes: string[];
  /** What to add to the file to fill in the unknown figures. */
  hints: string[];
  assumptions: string[];
}

export const judgedUnder = (
  control: Control,
  { best, bidirectionalOperability }: Location,
): { operability?: Operability } => (control === "fixed" ? best : { operability: bidirectionalOperability });
