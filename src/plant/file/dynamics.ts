/** The `tuning` and `dynamics` sections, of the plant or of one unit. */
import { DYNAMIC_KEYS, DYNAMIC_PARAMETERS, type DynamicSettings } from "../../model/dynamics.js";
import type { Tuning } from "../../model/spec.js";
import { defined, labelOf, type Path, type Reading } from "./reading.js";
import type { FileData } from "./schema.js";

export function readTuning(data: FileData["tuning"], inherited: Tuning, path: Path, reading: Reading): Tuning {
  if (!data) return inherited;
  return defined({
    tauC: reading.field(data, "tauC", "time", path, "positive") ?? inherited.tauC,
    mode: data.mode ?? inherited.mode,
    controller: data.controller ?? inherited.controller,
    flowChange: reading.flowOrShare(data, "flowChange", path, "positive") ?? inherited.flowChange,
  });
}

export function readDynamics(
  data: FileData["dynamics"],
  inherited: DynamicSettings | undefined,
  path: Path,
  reading: Reading,
): DynamicSettings | undefined {
  if (!data) return inherited;
  const settings = { ...inherited };
  for (const key of DYNAMIC_KEYS) {
    const at = [...path, key];
    const value = reading.quantity(data[key], DYNAMIC_PARAMETERS[key].kind, at, "positive");
    const bound = key === "fill" ? 100 : key === "impurity" ? 0.5 : Number.POSITIVE_INFINITY;
    if (value === undefined) continue;
    if (value < bound) settings[key] = value;
    else reading.report(at, `${labelOf(at)} is ${value}.`, `Give a value below ${bound}.`);
  }
  return settings;
}
