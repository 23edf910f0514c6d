/** The public API: one function for each command. Each returns what the command prints with --json. */
export type { Finding, StructureCheck, Verdict } from "./check/finding.js";
export { type CheckOptions, type CheckResult, checkPlant as check } from "./design/check-plant.js";
export { detailedDesign as design } from "./design/compare/details.js";
export type { CompareOptions } from "./design/compare/result.js";
export type { Criterion, Design, DesignOptions, DesignResult } from "./design/result.js";
export { type ImportOptions, importPlant } from "./formats/import/import.js";
export { loadPlant } from "./plant/load.js";
export type { Plant } from "./plant/model.js";
export { InputError, type Problem } from "./plant/problem.js";
export type { Structure } from "./plant/spec.js";
export { type ExportOptions, type ExportResult, exportPlant } from "./report/export.js";
export { type CompareResult, compare } from "./simulate/compare.js";
export type { SimulationResult } from "./simulate/result.js";
export { type SimulateOptions, simulate } from "./simulate/simulate.js";
