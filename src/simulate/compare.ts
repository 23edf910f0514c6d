/** `compare`, with the part that needs the simulator. That is loaded only for an existing structure. */
import { comparePlant } from "../design/compare/compare.js";
import type { CompareOptions, CompareResult as Located } from "../design/compare/result.js";
import type { Plant } from "../plant/model.js";
import type { BottleneckControl } from "./schemes/result.js";

export interface CompareResult extends Located {
  /** With `from`. */
  bottleneckControl?: BottleneckControl;
}

export async function compare(plant: Plant, options: CompareOptions = {}): Promise<CompareResult> {
  const result = await comparePlant(plant, options);
  if (!result.retrofit) return result;
  const { bottleneckControlOf } = await import("./schemes/bottleneck-control.js");
  return { ...result, bottleneckControl: await bottleneckControlOf(plant, result.retrofit, options) };
}
