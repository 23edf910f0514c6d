/** What every importer gives: a plant file's data, and notes on what was guessed or left out. */
import type { Caveat, Port, Structure, UnitType } from "../../model/spec.js";
import { InputError } from "../../plant/problem.js";
import { type Named, sentenceListing } from "../text.js";

/** A number in the basis, or text with its own unit. */
export type Amount = number | string;

export interface UnitData extends Partial<Record<Port, string[]>> {
  type: UnitType;
  phase?: string;
  volume?: Amount;
  area?: Amount;
  height?: Amount;
  drum?: Amount;
  sump?: Amount;
  refluxRatio?: Amount;
  duty?: boolean;
  condenser?: boolean;
  reboiler?: boolean;
  reactions?: string[];
}

export interface StreamData {
  from?: string;
  to?: string;
  kind?: string;
  role?: string;
  flow?: Amount;
  max?: Amount;
  min?: Amount;
  delay?: Amount;
  saturates?: boolean;
  composition?: Record<string, number>;
}

/** The part of a plant file that other formats can fill. */
export interface PlantData {
  basis?: { amount: string; time: string };
  components?: string[];
  molarMass?: Record<string, number>;
  units: Map<string, UnitData>;
  streams: Map<string, StreamData>;
  mainFeed?: string;
  bottlenecks?: { stream: string; drop?: Amount; duration?: Amount; weight?: Amount }[];
  structures?: { existing: Structure };
}

export interface Place {
  line?: number;
  column?: number;
  /** In words, where a line would not do: `Sheet "Streams", cell C4`. */
  label?: string;
}

/** What an importer has to say besides the plant. Maps are keyed by `keyOf` a path into the plant's data. */
export interface Notes {
  assumed: string[];
  /** What could change a verdict, and so is a finding. */
  caveats: Caveat[];
  worthAdding: string[];
  remarks: Map<string, string>;
  places: Map<string, Place>;
}

export interface Imported extends Notes {
  data: PlantData;
}

export const keyOf = (...path: (string | number)[]): string => JSON.stringify(path.map(String));

export const noNotes = (): Notes => ({
  assumed: [],
  caveats: [],
  worthAdding: [],
  remarks: new Map(),
  places: new Map(),
});

export function refuse(cause: string, remedy: string, { label, ...place }: Place = {}): never {
  throw new InputError([{ ...place, cause: label ? `${label}: ${cause}` : cause, remedy }]);
}

/** Notes an assumption on some named things, if there are any. Their names end the sentence. */
export function noteOn(notes: Notes, things: Named[], opening: string): void {
  notes.assumed.push(...sentenceListing(things, opening));
}

/** The same for a caveat. */
export function caveatOn(notes: Notes, things: Named[], opening: string, fix: string): void {
  for (const message of sentenceListing(things, opening)) notes.caveats.push({ message, fix });
}

/** A caveat on the flowsheet's own controls, which no new design inherits. */
export function caveatOnControls(notes: Notes, message: string, fix: string): void {
  notes.caveats.push({ message, fix, structure: "existing" });
}
