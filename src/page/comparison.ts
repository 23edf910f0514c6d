/** What the page keeps of a comparison of TPM locations. The whole of it would hold a design for each. */
import type { Control } from "../buffers/ride-through.js";
import type { Sizing } from "../buffers/sizing.js";
import type { CompareResult, Location } from "../compare/result.js";
import type { Structure } from "../model/spec.js";
import { timeCell } from "../report/buffers.js";
import { hintsThatMatter, locationRow, recommendationsOf } from "../report/compare.js";
import type { Cell } from "../report/csv.js";
import type { Row } from "../report/layout.js";

export interface Comparison extends Pick<CompareResult, "ruledOut" | "retrofit" | "notes" | "assumptions"> {
  /** `times` has the weighted mean buffer time, and then that for each temporary bottleneck. */
  locations: { tpm: string; row: Row; times: Record<Control, Cell[]> }[];
  advice: { control: Control; reason: string; structure: Structure; sizing: Sizing }[];
}

/** Without the scores and details of a design. */
export function bareStructure({ tpm, loops, ratios = {}, bidirectional }: Structure): Structure {
  return { tpm, loops, ...(Object.keys(ratios).length > 0 && { ratios }), ...(bidirectional && { bidirectional }) };
}

const timesOf = (location: Location, control: Control): Cell[] =>
  [location[`${control}BufferTime`], ...location.buffers[control].map(({ time }) => time)].map(timeCell);

export function comparisonOf(result: CompareResult): Comparison {
  const { ruledOut, retrofit, notes, assumptions } = result;
  const locations = result.locations.map((at) => ({
    tpm: at.tpm,
    row: locationRow(result, at),
    times: { fixed: timesOf(at, "fixed"), bidirectional: timesOf(at, "bidirectional") },
  }));
  const advice = recommendationsOf(result).map(({ control, reason, sizing, at }) => {
    const structure = bareStructure({ ...at.best, bidirectional: control === "bidirectional" });
    return { control, reason, sizing, structure };
  });
  return { locations, advice, retrofit, ruledOut, notes: [...notes, ...hintsThatMatter(result)], assumptions };
}
